#include "inner/iterative/amg/k_cycle.hpp"

#include "linalg/sparse_rows.hpp"

namespace infgmres::amg {
namespace {

constexpr Index coarsest_rows = 200;
constexpr Index most_dense_rows = 1000; // for a level that does not coarsen
// A level must have at most this share of the entries of the one above, and the work on it, over
// all its visits, must fall by this factor too. That bounds memory and work by geometric series.
constexpr double decay = 0.8;

// Interpolation by constants doubles the energy of a smooth vector, and so halves its correction.
// A factor above 1/2 gives most of that back, and never makes an error grow.
constexpr double coarse_weight = 0.75;

// Weights a Galerkin product, and takes negative row sums out of its diagonal. That leaves the
// Laplacian of a Helmholtz operator: the two Krylov steps fail on a level that is indefinite.
template <class T> void make_coarse_operator(SparseMatrix &matrix, Team &team) {
  const SparseRows<T> rows(matrix);
  T *values = as<T>(matrix.values.data());
  team.split(matrix.rows(), matrix.pattern->entries(), [&](Index begin, Index end, int) {
    for (Index i = begin; i < end; ++i) {
      double sum = 0;
      for (Index entry = rows.offsets[i]; entry < rows.offsets[i + 1]; ++entry) {
        values[entry] *= coarse_weight;
        sum += std::real(values[entry]);
      }
      values[rows.seek(i, i)] -= std::min(sum, 0.0);
    }
  });
}

} // namespace

template <class T> KCycle<T>::KCycle(const SparseMatrix &matrix, bool hermitian, Team &team) {
  SparseMatrix coarse;
  auto affordable_entries = static_cast<double>(matrix.pattern->entries());
  for (const SparseMatrix *current = &matrix;; current = &coarse) {
    const Index n = current->rows(), entries = current->pattern->entries();
    if (n <= coarsest_rows && (coarsest_ = DenseLu<T>::factorize(*current))) {
      return;
    }
    const RowBlocks blocks = blocks_for(*current->pattern, team);
    Aggregates aggregates = aggregate<T>(*current, hermitian, blocks);
    SparseMatrix next = galerkin_product<T>(*current, aggregates, team);
    const bool last =
        n <= coarsest_rows || next.rows() == 0 || next.pattern->entries() > decay * entries;
    if (last && next.rows() > 0 && n <= most_dense_rows &&
        (coarsest_ = DenseLu<T>::factorize(*current))) {
      return;
    }
    if (last) {
      std::ranges::fill(aggregates.of, none);
    }
    const Index coarse_n = last ? 0 : next.rows();
    const bool two_steps = current != &matrix && 2.0 * entries <= affordable_entries;
    levels_.push_back({Smoother<T>(*current, blocks), std::move(aggregates.of), Buffer<T>(coarse_n),
                       Buffer<T>(coarse_n + 1, T{}), Buffer<T>(two_steps ? n : 0),
                       Buffer<T>(two_steps ? n : 0)});
    if (last) {
      return;
    }
    affordable_entries *= two_steps ? decay / 2 : decay;
    coarse = std::move(next);
    make_coarse_operator<T>(coarse, team);
  }
}

template <class T> void KCycle<T>::apply(const T *r, T *z) { cycle(0, r, z); }

template <class T> void KCycle<T>::cycle(std::size_t depth, const T *r, T *x) {
  if (depth == levels_.size()) {
    if (coarsest_) {
      coarsest_->solve(r, x);
    }
    return;
  }
  Level &level = levels_[depth];
  T *coarse_x = level.coarse_x.data() + 1;
  level.smoother.sweep_forward(r, x);
  level.smoother.restrict_residual(x, level.aggregate_of.data(), level.coarse_r.data());
  solve_level(depth + 1, level.coarse_r.data(), coarse_x);
  level.smoother.sweep_backward(level.aggregate_of.data(), coarse_x, x);
}

// The x in the span of two cycles' results c and d whose residual is orthogonal to both.
template <class T> void KCycle<T>::solve_level(std::size_t depth, T *r, T *x) {
  T *c = x;
  cycle(depth, r, c);
  if (depth == levels_.size() || levels_[depth].second.empty()) {
    return;
  }
  Smoother<T> &matrix = levels_[depth].smoother;
  T *v = levels_[depth].product.data(), *d = levels_[depth].second.data();

  // v = A c,  r -= alpha v
  const auto [c_v, c_r] = matrix.template multiply<2>(c, [=](Index i, T product, auto &sums) {
    v[i] = product;
    sums[0] += inner(c[i], product);
    sums[1] += inner(c[i], r[i]);
  });
  const T alpha = c_r / c_v;
  if (!is_finite(alpha)) {
    return;
  }
  matrix.blocks().each([=](Index i) { r[i] -= times(alpha, v[i]); });

  // w = A d,  x = alpha c + beta (d - gamma c)
  cycle(depth, r, d);
  const auto [c_w, d_w, d_v, d_r] = matrix.template multiply<4>(d, [=](Index i, T w, auto &sums) {
    sums[0] += inner(c[i], w);
    sums[1] += inner(d[i], w);
    sums[2] += inner(d[i], v[i]);
    sums[3] += inner(d[i], r[i]);
  });
  const T gamma = c_w / c_v, pivot = d_w - gamma * d_v;
  const T beta = std::abs(pivot) > 1e-10 * std::abs(d_w) ? d_r / pivot : T{};
  matrix.blocks().each([=, weight = alpha - beta * gamma](Index i) {
    x[i] = times(weight, c[i]) + times(beta, d[i]);
  });
}

template <class T> Index KCycle<T>::bytes() const {
  Index total = coarsest_ ? coarsest_->bytes() : 0;
  for (const Level &level : levels_) {
    total += level.smoother.bytes() + bytes_of(level.aggregate_of) + 2 * bytes_of(level.coarse_x) +
             2 * bytes_of(level.second);
  }
  return total;
}

template class KCycle<double>;
template class KCycle<Complex>;

} // namespace infgmres::amg
