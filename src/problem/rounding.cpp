#include "problem/rounding.hpp"

#include "linalg/sparse_rows.hpp"

namespace infgmres {
namespace {

// The sum of squares_i |x_i|^2.
template <class T> double weighted_squares(const double *squares, const T *x, Index count) {
  std::array<double, 8> sums{};
  Index i = 0;
  for (; i + 8 <= count; i += 8) {
    for (Index lane = 0; lane < 8; ++lane) {
      sums[lane] += squares[i + lane] * abs_squared(x[i + lane]);
    }
  }
  for (; i < count; ++i) {
    sums[0] += squares[i] * abs_squared(x[i]);
  }
  return ((sums[0] + sums[4]) + (sums[1] + sums[5])) + ((sums[2] + sums[6]) + (sums[3] + sums[7]));
}

} // namespace

ProductRounding::ProductRounding(const Problem &problem, const Buffer<double> &weights, Team &team)
    : problem_(problem), weights_(weights), terms_(problem.terms().size()) {
  team.deal(std::ssize(terms_), problem.stored_entries(), [&](Index k, int) {
    const SparseMatrix *matrix = problem.terms()[k].matrix.get();
    if (matrix == nullptr) {
      return;
    }
    with_scalar(matrix->complex, [&]<class T>() {
      const auto each_entry = [&, rows = SparseRows<T>(*matrix)](const auto &visit) {
        for (Index row = 0; row < problem.rows(); ++row) {
          const double weight = weights.empty() ? 1 : weights[row];
          rows.each(row, [&](Index column, T value) { visit(column, weight * value); });
        }
      };
      ColumnSquares &term = terms_[k];
      const auto add_up = [&](double unit) {
        term.unit = unit;
        term.sums.assign(problem.rows(), 0.0);
        each_entry([sums = term.sums.data(), factor = 1 / unit](Index column, T value) {
          sums[column] += abs_squared(factor * value);
        });
      };
      add_up(1);
      if (std::abs(std::log2(std::ranges::max(term.sums))) > 400) {
        double largest = std::numeric_limits<double>::min();
        each_entry([&](Index, T value) { largest = std::max(largest, magnitude(value)); });
        add_up(largest);
      }
    });
  });
}

std::vector<double> ProductRounding::of(std::span<const VectorView> x, Operators &operators,
                                        Machine &machine) const {
  const Index terms = std::ssize(terms_);
  std::vector<double> sizes(x.size() * terms);
  const Index count = std::ssize(sizes);
  machine.team.deal(count, count * problem_.rows() / 4, [&](Index item, int) {
    const ColumnSquares &term = terms_[item % terms];
    const VectorView vector = x[item / terms];
    sizes[item] = epsilon * term.unit * std::sqrt(with_scalar(vector.complex, [&]<class T>() {
                    return vectorized<weighted_squares<T>>(term.sums.data(), as<T>(vector.data),
                                                           std::ssize(term.sums));
                  }));
  });
  for (Index item = 0; item < count; ++item) {
    const Index k = item % terms;
    if (!problem_.terms()[k].matrix) {
      sizes[item] = epsilon * operators.size_of_summands(k, x[item / terms], weights_);
    }
    if (!is_finite(sizes[item] / epsilon)) {
      fail(INFGMRES_ERROR_LIMIT, "products with term ", k + 1,
           " overflow double precision; scale the problem down");
    }
  }
  return sizes;
}

Index ProductRounding::bytes() const {
  Index total = 0;
  for (const ColumnSquares &term : terms_) {
    total += bytes_of(term.sums);
  }
  return total;
}

} // namespace infgmres
