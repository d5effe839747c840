#include "black_box/dense_solver.hpp"

#include "black_box/residual.hpp"
#include "linalg/blas_threads.hpp"
#include "linalg/orthonormal.hpp"
#include "problem/operators.hpp"

namespace infgmres::black_box {
namespace {

// A step is bound by memory, and takes as long for this many loads as for one. An LU takes as long
// as a step for every so many rows.
constexpr Index loads_in_a_pass = 4;
constexpr Index rows_per_step = 40;
constexpr Index least_steps = 20; // with fewer, a try would mostly be lost
constexpr Index steps_to_know_the_rate = 5;
constexpr Index most_starting_vectors = 12;
// Of each row: about what partial pivoting leaves.
constexpr double backward_error = 64 * epsilon;

// A(mu) x = b(mu)
class DenseSystem {
public:
  DenseSystem(const Problem &frozen, Complex mu, int threads)
      : problem_(frozen), values_(frozen.formulas().at(mu)),
        machine_(frozen.distribution(), threads), operators_(frozen, machine_),
        loads_(frozen.rows(), frozen.columns()) {
    add_residual(1, frozen, std::ssize(frozen.terms()), 0, mu, {}, loads_);
  }

  [[nodiscard]] const SmallMatrix &loads() const { return loads_; }

  SmallMatrix image(const SmallMatrix &x) {
    SmallVector rows(x.all().size());
    for (Index place = 0; place < std::ssize(rows); ++place) {
      rows[place] = x(place / x.columns(), place % x.columns());
    }
    SmallMatrix y(x.rows(), x.columns());
    operators_.add_combination(
        values_.terms, 1, {reinterpret_cast<double *>(rows.data()), x.columns(), x.columns(), true},
        reinterpret_cast<double *>(y.all().data()));
    return y;
  }

  SmallMatrix residual(const SmallMatrix &x) {
    SmallMatrix r = loads_;
    add_multiple(-1, image(x).all(), r.all());
    return r;
  }

  [[nodiscard]] SmallMatrix transposed() const {
    SmallMatrix sum(problem_.rows(), problem_.rows());
    for (Index row = 0; row < sum.rows(); ++row) {
      each_entry(row, [&](Index column, Complex value) { sum(column, row) += value; });
    }
    return sum;
  }

  // Whether |r| <= backward_error (|A| |x| + |b|) in each row, which no choice of units changes.
  [[nodiscard]] bool is_rounding(const SmallMatrix &r, const SmallMatrix &x) const {
    const auto size = [](Complex z) { return std::abs(z.real()) + std::abs(z.imag()); };
    for (Index place = 0; place < std::ssize(r.all()); ++place) {
      const std::span<const Complex> own = x.column(place / r.rows());
      double sum = size(loads_.all()[place]);
      each_entry(place % r.rows(),
                 [&](Index column, Complex value) { sum += size(value) * size(own[column]); });
      if (!(size(r.all()[place]) <= backward_error * sum)) {
        return false;
      }
    }
    return true;
  }

private:
  template <class Visit> void each_entry(Index row, const Visit &visit) const {
    for (std::size_t k = 0; k < values_.terms.size(); ++k) {
      const SparseMatrix &term = *problem_.terms()[k].matrix;
      const Pattern &pattern = *term.pattern;
      with_scalar(term.complex, [&]<class T>() {
        for (Index entry = pattern.offsets[row]; entry < pattern.offsets[row + 1]; ++entry) {
          visit(pattern.columns[entry], times(values_.terms[k], as<T>(term.values.data())[entry]));
        }
      });
    }
  }

  const Problem &problem_;
  Coefficients values_;
  Machine machine_;
  Operators operators_;
  SmallMatrix loads_;
};

// Galerkin's condition for M^-1 A on orthonormal vectors V, where M is A at another mu.
class Iteration {
public:
  Iteration(DenseSystem &system, const DenseLu &factors)
      : system_(system), factors_(factors), vectors_(system.loads().rows(), 0), images_(vectors_) {}

  void extend(const SmallMatrix &block) {
    const Index first = vectors_.columns();
    for (Index j = 0; j < block.columns(); ++j) {
      SmallMatrix column(block.part(0, block.rows(), j, 1));
      const double whole = euclidean_norm(column.all());
      remove_part_in(vectors_, column);
      if (const double rest = euclidean_norm(column.all()); rest > 16 * epsilon * whole) {
        std::ranges::for_each(column.all(), [rest](Complex &entry) { entry /= rest; });
        append(vectors_, column);
      }
    }
    if (const Index count = vectors_.columns() - first; count > 0) {
      SmallMatrix images = system_.image(SmallMatrix(vectors_.part(0, block.rows(), first, count)));
      factors_.solve_transposed(images);
      append(images_, images);
    }
  }

  // To that share of each column of x. Nothing if it would take more than those steps.
  std::optional<SmallMatrix> solve(SmallMatrix rhs, double share, Index most_steps) {
    factors_.solve_transposed(rhs);
    double at_first = 0;
    for (Index step = 0; step <= most_steps; ++step) {
      SmallMatrix y = adjoint_product(vectors_, rhs);
      DenseLu(adjoint_product(vectors_, images_)).solve(y);
      SmallMatrix rest = rhs;
      add_product(-1, images_, y, rest);
      double digits = 0; // to go
      for (Index j = 0; j < y.columns(); ++j) {
        const double size = std::max(euclidean_norm(y.column(j)), euclidean_norm(rhs.column(j)));
        digits = std::max(digits, std::log10(euclidean_norm(rest.column(j)) / (share * size)));
      }
      if (digits == 0) {
        return product(vectors_, y);
      }
      at_first = step == 0 ? digits : at_first;
      // The rate mostly rises as the steps go on, so this allows for twice that so far.
      if (step >= steps_to_know_the_rate &&
          digits * static_cast<double>(step) >
              2 * (at_first - digits) * static_cast<double>(most_steps - step)) {
        break;
      }
      extend(rest);
    }
    return std::nullopt;
  }

private:
  static void append(SmallMatrix &matrix, const SmallMatrix &more) {
    matrix = matrix.enlarged(more.rows(), matrix.columns() + more.columns());
    matrix.assign(0, matrix.columns() - more.columns(), more);
  }

  DenseSystem &system_;
  const DenseLu &factors_;
  SmallMatrix vectors_;
  SmallMatrix images_; // M^-1 A V
};

std::optional<DenseSolver::Solved> iterate(DenseSystem &system, const DenseLu &factors,
                                           const SmallMatrix &start, Index most_steps) {
  Iteration iteration(system, factors);
  iteration.extend(start);
  const std::optional<SmallMatrix> x = iteration.solve(system.loads(), backward_error, most_steps);
  if (!x) {
    return std::nullopt;
  }
  const SmallMatrix r = system.residual(*x);
  const std::optional<SmallMatrix> correction =
      system.is_rounding(r, *x) ? iteration.solve(r, 0.3, most_steps) : std::nullopt;
  return correction ? std::optional(DenseSolver::Solved{*x, *correction}) : std::nullopt;
}

} // namespace

const DenseSolver::Solved *DenseSolver::find(Complex mu) const {
  const auto known = solved_.find(mu);
  return known == solved_.end() ? nullptr : &known->second;
}

SmallMatrix DenseSolver::nearest_solutions(Complex mu) const {
  std::vector<std::pair<double, const SmallMatrix *>> all;
  all.reserve(solved_.size());
  for (const auto &[place, solved] : solved_) {
    all.emplace_back(std::abs(place - mu), &solved.x);
  }
  std::ranges::stable_sort(all, {}, [](const auto &each) { return each.first; });
  const SmallMatrix &one = *all.front().second;
  const Index count = std::min<Index>(most_starting_vectors, std::ssize(all));
  SmallMatrix vectors(one.rows(), count * one.columns());
  for (Index i = 0; i < count; ++i) {
    vectors.assign(0, i * one.columns(), *all[i].second);
  }
  return vectors;
}

const DenseSolver::Solved &DenseSolver::solve(const Problem &frozen, Complex mu, int threads) {
  DenseSystem system(frozen, mu, threads);
  const Index passes = (frozen.columns() + loads_in_a_pass - 1) / loads_in_a_pass;
  const Index most_steps = frozen.rows() / (rows_per_step * passes);
  if (factors_ && !solved_.empty() && most_steps >= least_steps) {
    const BlasThreads serial;
    if (std::optional<Solved> found =
            iterate(system, *factors_, nearest_solutions(mu), most_steps)) {
      return solved_[mu] = std::move(*found);
    }
  }
  factors_.reset();
  Solved result{system.loads(), {}};
  {
    const BlasThreads blas(threads);
    factors_.emplace(system.transposed());
    ++factorizations_;
    factors_->solve_transposed(result.x);
  }
  result.correction = system.residual(result.x);
  const BlasThreads serial;
  factors_->solve_transposed(result.correction);
  return solved_[mu] = std::move(result);
}

} // namespace infgmres::black_box
