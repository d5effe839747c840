#include "faults/exact_solution.hpp"

#include <algorithm>

namespace faults {
namespace {

long double size_of(Wide x) { return std::abs(x.real()) + std::abs(x.imag()); }

// With room for the fill of row exchanges.
class WideBand {
public:
  WideBand(const BandProblem &problem, Complex mu)
      : n(problem.size()), reach(problem.terms.front().matrix.reach), values_(n * (3 * reach + 1)) {
    for (const BandProblem::Term &term : problem.terms) {
      const Wide f = term.f.value(mu);
      term.matrix.for_each_place(
          [&](Index i, Index j) { (*this)(i, j) += f * Wide(term.matrix(i, j)); });
    }
  }

  Wide &operator()(Index i, Index j) { return values_[i * 3 * reach + reach + j]; }
  [[nodiscard]] Index first(Index i) const { return std::max<Index>(i - reach, 0); }
  [[nodiscard]] Index last(Index i, Index widths) const {
    return std::min(i + widths * reach, n - 1);
  }

  Index n;
  Index reach;

private:
  std::vector<Wide> values_;
};

// Rows are scaled for the choice of pivots, by the size of their summands in A x.
std::vector<Wide> eliminate(WideBand a, std::vector<Wide> b, const std::vector<Wide> &guess) {
  std::vector<long double> sizes(a.n);
  for (Index i = 0; i < a.n; ++i) {
    for (Index j = a.first(i); j <= a.last(i, 1); ++j) {
      sizes[i] += size_of(a(i, j)) * (size_of(guess[j]) + 1e-2000L);
    }
  }
  for (Index k = 0; k < a.n; ++k) {
    Index pivot = k;
    for (Index i = k + 1; i <= a.last(k, 1); ++i) {
      pivot = size_of(a(i, k)) / sizes[i] > size_of(a(pivot, k)) / sizes[pivot] ? i : pivot;
    }
    for (Index j = k; j <= a.last(k, 2); ++j) {
      std::swap(a(k, j), a(pivot, j));
    }
    std::swap(b[k], b[pivot]);
    std::swap(sizes[k], sizes[pivot]);
    for (Index i = k + 1; i <= a.last(k, 1); ++i) {
      const Wide factor = a(i, k) / a(k, k);
      for (Index j = k + 1; j <= a.last(k, 2); ++j) {
        a(i, j) -= factor * a(k, j);
      }
      b[i] -= factor * b[k];
    }
  }
  for (Index k = a.n - 1; k >= 0; --k) {
    for (Index j = k + 1; j <= a.last(k, 2); ++j) {
      b[k] -= a(k, j) * b[j];
    }
    b[k] /= a(k, k);
  }
  return b;
}

} // namespace

ExactSolution exact_solution(const BandProblem &problem, Complex mu, Index column) {
  WideBand a(problem, mu);
  std::vector<Wide> b(a.n);
  for (const BandProblem::Load &load : problem.loads) {
    const Wide g = load.g.value(mu);
    for (Index i = 0; i < a.n; ++i) {
      b[i] += g * Wide(load.vectors(i, column));
    }
  }
  const std::vector<Wide> guess = eliminate(a, b, std::vector<Wide>(a.n, 1));
  const std::vector<Wide> x = eliminate(a, b, guess);
  for (Index i = 0; i < a.n; ++i) {
    for (Index j = a.first(i); j <= a.last(i, 1); ++j) {
      b[i] -= a(i, j) * x[j];
    }
  }
  return {x, eliminate(a, b, guess)};
}

} // namespace faults
