// A change dC of term k changes an output by -f_k w^T dC x. With w = W y_w and x = U y_x, the sum
// over all mu is W S U^T for a small S, so the work of size n does not grow with their number.
#include "adjoint/gradient.hpp"

#include "linalg/blas_threads.hpp"

#include <array>

namespace infgmres {
namespace {

constexpr Index gradient_chunk = 32; // columns of U

// Sums by key, in the order in which the keys came, so that no address decides the rounding.
template <class Key> class Sums {
public:
  // Adds factor a b.
  void add(const Key &key, Complex factor, const SmallMatrix &a, const SmallMatrix &b) {
    const auto [place, fresh] = places_.emplace(key, all.size());
    SmallMatrix &sum = (fresh ? all.emplace_back(key, SmallMatrix()) : all[place->second]).second;
    if (a.rows() > sum.rows() || b.columns() > sum.columns()) {
      sum = sum.enlarged(std::max(sum.rows(), a.rows()), std::max(sum.columns(), b.columns()));
    }
    if (!a.all().empty() && !b.all().empty()) {
      add_product(factor, a, b, sum);
    }
  }

  std::vector<std::pair<Key, SmallMatrix>> all;

private:
  std::map<Key, std::size_t> places_;
};

// y_w weights, at one mu.
SmallMatrix weighted(const CoordinatePair &pair, const Weights &weights) {
  const Index outputs = pair.w.y.columns();
  const Index columns = pair.x.y.columns();
  return product(pair.w.y,
                 {weights.values + pair.place * outputs * columns, outputs, columns, outputs});
}

// u y, with the entries of each row side by side.
void multiply_by_rows(const LongColumns &u, const SmallMatrix &y, bool complex,
                      Buffer<double> &result, Team &team) {
  result.resize(u.rows * y.columns() * width(complex));
  std::vector<StridedColumn> targets;
  targets.reserve(y.columns());
  for (Index j = 0; j < y.columns(); ++j) {
    targets.push_back({result.data() + j * width(complex), y.columns()});
  }
  multiply_in_tiles(u, y, targets, complex, team);
}

// gradient(i, j) += left(i, :) right(j, :)^T
template <class T>
void add_at(const Places &places, Index n, const Complex *left, const T *right, Index count,
            Complex *gradient, Team &team) {
  const auto offset = [&](Index line) { return places.offsets[line] - places.base; };
  team.split(n, offset(n) * count, [&](Index begin, Index end, int) {
    for (Index line = begin; line < end; ++line) {
      for (Index entry = offset(line); entry < offset(line + 1); ++entry) {
        const Index other = places.indices[entry] - places.base;
        const Complex *w = left + (places.by_columns ? other : line) * count;
        const T *x = right + (places.by_columns ? line : other) * count;
        std::array<Complex, 4> sums{};
        Index l = 0;
        for (; l + 4 <= count; l += 4) {
          for (Index lane = 0; lane < 4; ++lane) {
            sums[lane] += times(x[l + lane], w[l + lane]);
          }
        }
        for (; l < count; ++l) {
          sums[0] += times(x[l], w[l]);
        }
        gradient[entry] += (sums[0] + sums[1]) + (sums[2] + sums[3]);
      }
    }
  });
}

int threads_of(const Adjoint &adjoint) {
  return adjoint.x.threads != 0 ? adjoint.x.threads : available_threads();
}

} // namespace

Outcome term_gradient(const Adjoint &adjoint, Index term, const Weights &weights,
                      const Places &places, Complex *gradient) {
  Team team(threads_of(adjoint));
  Sums<std::pair<const TallMatrix *, const TallMatrix *>> sums;
  Outcome outcome = for_each_pair(adjoint, weights.mu, team, [&](const CoordinatePair &pair) {
    const BlasThreads serial;
    sums.add({pair.w.basis, pair.x.basis}, -pair.values.terms[term], weighted(pair, weights),
             transposed(pair.x.y));
  });

  const Index n = adjoint.x.distribution.rows;
  std::fill_n(gradient, places.offsets[n] - places.base, 0);
  Buffer<double> left;
  Buffer<double> right;
  for (const auto &[bases, s] : sums.all) {
    const LongColumns w = bases.first->addresses();
    const LongColumns u = bases.second->addresses();
    for (Index first = 0; first < s.columns() && s.rows() > 0; first += gradient_chunk) {
      const Index count = std::min(gradient_chunk, s.columns() - first);
      const auto start = u.starts.begin() + first;
      multiply_by_rows(w, SmallMatrix(s.part(0, s.rows(), first, count)), true, left, team);
      multiply_by_rows({{start, start + count}, n, u.complex}, identity_matrix(count), u.complex,
                       right, team);
      with_scalar(u.complex, [&]<class T>() {
        add_at(places, n, as<Complex>(left.data()), as<T>(right.data()), count, gradient, team);
      });
    }
  }
  return outcome;
}

Outcome rhs_gradient(const Adjoint &adjoint, Index term, const Weights &weights,
                     Complex *gradient) {
  Team team(threads_of(adjoint));
  const Index columns = adjoint.x.columns;
  const SmallMatrix identity = identity_matrix(columns);
  Sums<const TallMatrix *> sums;
  Outcome outcome = for_each_pair(adjoint, weights.mu, team, [&](const CoordinatePair &pair) {
    const BlasThreads serial;
    sums.add(pair.w.basis, pair.values.loads[term], weighted(pair, weights), identity);
  });

  SmallMatrix part(adjoint.x.distribution.rows, columns);
  const std::span whole(gradient, part.all().size());
  std::ranges::fill(whole, 0);
  for (const auto &[basis, s] : sums.all) {
    basis->multiply(s, reinterpret_cast<double *>(part.all().data()), true, team);
    add_multiple(1, part.all(), whole);
  }
  return outcome;
}

} // namespace infgmres
