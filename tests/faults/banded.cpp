#include "faults/banded.hpp"

#include "../../src/linalg/lapacke.hpp"

#include <algorithm>
#include <limits>

namespace faults {
namespace {

Complex read(const double *x, Index i, bool complex) {
  return complex ? Complex(x[2 * i], x[2 * i + 1]) : x[i];
}

void add(double *x, Index i, bool complex, Complex value) {
  x[complex ? 2 * i : i] += value.real();
  if (complex) {
    x[2 * i + 1] += value.imag();
  }
}

long double length(const std::vector<Wide> &x) {
  long double squares = 0;
  for (const Wide value : x) {
    squares += value.real() * value.real() + value.imag() * value.imag();
  }
  return std::sqrt(squares);
}

} // namespace

const char *name_of(Inner inner) {
  return std::array{"auto", "lu", "cholesky", "bicgstab", "amg", "callback", "matrix_free"}
      [static_cast<std::size_t>(inner)];
}

const char *option_for(Inner inner) { return inner < Inner::callback ? name_of(inner) : "auto"; }

Compressed::Compressed(const Band &band) : offsets(band.n + 1) {
  band.for_each_place([&](Index i, Index j) {
    if (band(i, j) != 0.0) {
      indices.push_back(j);
      values.push_back(band(i, j));
    }
    offsets[i + 1] = std::ssize(indices);
  });
}

bool BandProblem::Term::complex() const {
  return std::ranges::any_of(matrix.values, [](Complex value) { return value.imag() != 0; });
}

std::vector<double> BandProblem::residuals(const Vector &mu, const Dense &x) const {
  std::vector<double> result;
  for (Index place = 0; place < x.columns; ++place) {
    const Wide at = mu[place / columns()];
    std::vector<Wide> r(size());
    for (const Load &load : loads) {
      const Wide g = load.g.value(at);
      for (Index i = 0; i < size(); ++i) {
        r[i] += g * Wide(load.vectors(i, place % columns()));
      }
    }
    const long double b_length = length(r);
    for (const Term &term : terms) {
      const Wide f = term.f.value(at);
      term.matrix.for_each_place([&](Index i, Index j) {
        if (term.matrix(i, j) != 0.0) {
          r[i] -= f * Wide(term.matrix(i, j)) * Wide(x(j, place));
        }
      });
    }
    const auto relative = static_cast<double>(length(r) / (b_length == 0 ? 1 : b_length));
    result.push_back(std::isnan(relative) ? std::numeric_limits<double>::infinity() : relative);
  }
  return result;
}

double BandProblem::worst_residual(const Solution &solution, const Vector &mu) const {
  return std::ranges::max(residuals(mu, solution.evaluate(mu).x));
}

Problem BandProblem::problem(Inner inner) const {
  Problem result = Problem::of_size(size());
  for (const Term &term : terms) {
    if (inner == Inner::matrix_free) {
      checked(infgmres_problem_add_operator(result, term.f.text, apply, const_cast<Term *>(&term),
                                            term.complex() ? INFGMRES_COMPLEX : 0));
    } else {
      const Compressed rows(term.matrix);
      checked(infgmres_problem_add_term(result, term.f.text, rows.offsets.data(),
                                        rows.indices.data(), doubles(rows.values),
                                        INFGMRES_COMPLEX));
    }
  }
  for (const Load &load : loads) {
    checked(infgmres_problem_add_rhs_term(result, load.g.text, columns(),
                                          doubles(load.vectors.values), INFGMRES_COMPLEX));
  }
  return result;
}

Solver BandProblem::solver(Inner inner, const std::string &options) const {
  Solver result(problem(inner), std::string("inner=") + option_for(inner) + " " + options);
  if (inner == Inner::callback) {
    checked(infgmres_solver_set_inner_callback(result, solve, const_cast<BandProblem *>(this)));
  }
  return result;
}

int BandProblem::apply(void *term, const double *x, double *y) {
  const Band &matrix = static_cast<const Term *>(term)->matrix;
  const bool complex = static_cast<const Term *>(term)->complex();
  std::fill_n(y, matrix.n * (complex ? 2 : 1), 0.0);
  matrix.for_each_place(
      [&](Index i, Index j) { add(y, i, complex, matrix(i, j) * read(x, j, complex)); });
  return 0;
}

int BandProblem::solve(void *problem, const double *sigma, double /*tolerance*/, const double *rhs,
                       double *x, int64_t * /*iterations*/, int flags) {
  const auto &self = *static_cast<const BandProblem *>(problem);
  const Index n = self.size();
  const Index reach = self.terms.front().matrix.reach;
  Dense packed(3 * reach + 1, n);
  for (const Term &term : self.terms) {
    const Complex f(term.f.value(Wide(sigma[0], sigma[1])));
    term.matrix.for_each_place(
        [&](Index i, Index j) { packed(2 * reach + i - j, j) += f * term.matrix(i, j); });
  }
  Vector b(n);
  for (Index i = 0; i < n; ++i) {
    b[i] = read(rhs, i, flags != 0);
  }
  std::vector<lapack_int> pivots(n);
  // At a zero pivot x stays zero, which the library sees as a solve that did not converge.
  if (LAPACKE_zgbsv_work(LAPACK_COL_MAJOR, n, reach, reach, 1, packed.values.data(), packed.rows,
                         pivots.data(), b.data(), n) == 0) {
    for (Index i = 0; i < n; ++i) {
      add(x, i, flags != 0, b[i]);
    }
  }
  return 0;
}

BandProblem delay_problem(Index n, Index reach, Index columns) {
  Band stiffness(n, reach);
  Band mass(n, reach);
  Band delayed(n, reach);
  stiffness.for_each_place([&](Index i, Index j) {
    stiffness(i, j) = i == j ? 3.5 : -1.0 / static_cast<double>(reach);
    mass(i, i) = 0.5 + 0.4 * std::sin(i);
    delayed(i, i) = 0.4 * std::cos(3 * i);
  });
  std::mt19937 generator(11);
  return {{{one, stiffness}, {minus_mu, mass}, {decay, delayed}},
          {{one, random_dense(n, columns, false, generator)}}};
}

} // namespace faults
