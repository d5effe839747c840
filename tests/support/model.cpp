#include "support/model.hpp"

#include <algorithm>
#include <limits>

namespace support {
namespace {

Dense sum_at(const std::vector<Summand> &summands, Complex mu) {
  Dense sum(summands.front().matrix.rows, summands.front().matrix.columns);
  for (const Summand &summand : summands) {
    sum = std::move(sum) + summand.value(mu) * summand.matrix;
  }
  return sum;
}

Problem with_loads(const Model &model) {
  Problem problem = Problem::of_size(model.size());
  for (const Summand &load : model.loads) {
    checked(infgmres_problem_add_rhs_term(problem, load.text.c_str(), load.matrix.columns,
                                          doubles(load.matrix.values), INFGMRES_COMPLEX));
  }
  return problem;
}

bool is_complex(const Dense &matrix) {
  return std::ranges::any_of(matrix.values, [](Complex value) { return value.imag() != 0; });
}

int apply_dense(void *context, const double *x, double *y) {
  const Dense &matrix = *static_cast<const Dense *>(context);
  const bool complex = is_complex(matrix);
  Vector input(matrix.columns);
  for (Index i = 0; i < matrix.columns; ++i) {
    input[i] = complex ? Complex(x[2 * i], x[2 * i + 1]) : x[i];
  }
  for (const Complex value : matrix *input) {
    *y++ = value.real();
    if (complex) {
      *y++ = value.imag();
    }
  }
  return 0;
}

template <class Measure>
double worst_of(const Solution &solution, const Vector &mu, const Measure &measure) {
  const Dense x = solution.evaluate(mu).x;
  const Index columns = solution.get("columns");
  double worst = 0;
  for (Index j = 0; j < x.columns; ++j) {
    const double value = measure(mu[j / columns], x.column(j), j % columns);
    worst = std::isnan(value) ? std::numeric_limits<double>::infinity() : std::max(worst, value);
  }
  return worst;
}

} // namespace

Summand constant(Dense matrix) {
  return {"1", [](Complex) { return 1.0; }, std::move(matrix)};
}

Summand linear(Dense matrix) {
  return {"mu", [](Complex mu) { return mu; }, std::move(matrix)};
}

Summand minus_mu_squared(Dense matrix) {
  return {"-mu^2", [](Complex mu) { return -mu * mu; }, std::move(matrix)};
}

Dense Model::a(Complex mu) const { return sum_at(terms, mu); }

Dense Model::b(Complex mu) const { return sum_at(loads, mu); }

Vector Model::solve(Complex mu, Index column) const {
  return support::solve(a(mu), b(mu).column(column));
}

double Model::residual(Complex mu, const Vector &x, Index column) const {
  return relative_error(a(mu) * x, b(mu).column(column));
}

double Model::worst_residual(const Solution &solution, const Vector &mu) const {
  return worst_of(solution, mu, [&](Complex at, const Vector &x, Index column) {
    return residual(at, x, column);
  });
}

double Model::worst_error(const Solution &solution, const Vector &mu) const {
  return worst_of(solution, mu, [&](Complex at, const Vector &x, Index column) {
    return relative_error(x, solve(at, column));
  });
}

Problem Model::problem() const {
  Problem problem = with_loads(*this);
  for (const Summand &term : terms) {
    problem.add_term(term.text, term.matrix);
  }
  return problem;
}

Problem Model::matrix_free_problem() const {
  Problem problem = with_loads(*this);
  for (const Summand &term : terms) {
    checked(infgmres_problem_add_operator(problem, term.text.c_str(), apply_dense,
                                          const_cast<Dense *>(&term.matrix),
                                          is_complex(term.matrix) ? INFGMRES_COMPLEX : 0));
  }
  return problem;
}

Model vibrating_string(Index n, double damping, Index columns) {
  std::mt19937 generator(7);
  const auto stiffness = static_cast<double>((n + 1) * (n + 1));
  Model model{{constant(stiffness * tridiagonal(n, -1, 2, -1)), minus_mu_squared(identity(n))},
              {constant(random_dense(n, columns, false, generator))}};
  if (damping != 0) {
    model.terms.push_back(
        {"1i*mu", [](Complex mu) { return Complex(0, 1) * mu; }, damping * identity(n)});
  }
  return model;
}

} // namespace support
