#include "inner/direct/scaling.hpp"

#include "linalg/sparse_rows.hpp"

namespace infgmres {
namespace {

// Bunch's rule: size_i = max(sqrt|a_ii|, |a_ij| / size_j over the earlier j).
template <class T>
Buffer<double> sizes_of_pivots(const SparseMatrix &matrix, std::span<const std::int32_t> order,
                               Team &team) {
  const SparseRows<T> a(matrix);
  const Index n = matrix.rows();
  Buffer<double> sizes(n);
  team.split(n, 8 * n, [&](Index begin, Index end, int) {
    for (Index i = begin; i < end; ++i) {
      sizes[i] = std::sqrt(magnitude(a.diagonal(i)));
    }
  });
  // Most rows are ruled by their diagonal, and can be settled in any order.
  Buffer<std::int8_t> settled(n);
  team.split(n, a.offsets[n], [&](Index begin, Index end, int) {
    for (Index i = begin; i < end; ++i) {
      const double bound = 2 * sizes[i];
      bool ruled = bound > 0;
      a.each(i, [&](Index j, T value) { ruled &= magnitude(value) <= bound * sizes[j]; });
      settled[i] = ruled ? 1 : 0;
    }
  });
  const auto settle = [&](Index i) {
    double size = sizes[i];
    a.each(i, [&](Index j, T value) {
      size = std::max(size, settled[j] != 0 ? magnitude(value) / sizes[j] : 0);
    });
    sizes[i] = size;
    settled[i] = size > 0 ? 1 : 0;
    return size > 0;
  };
  Buffer<std::int32_t> open;
  for (const std::int32_t i : order) {
    if (settled[i] == 0 && !settle(i)) {
      open.push_back(i);
    }
  }
  // Zeros on the diagonal that come before all their neighbors take their sizes from later ones. In
  // a part without any diagonal, the first size is free.
  Buffer<std::int32_t> reached;
  for (const bool free : {false, true}) {
    for (const std::int32_t start : open) {
      if (settled[start] == 0) {
        sizes[start] = free ? 1 : 0;
        reached.assign(settle(start) ? 1 : 0, start);
      }
      while (!reached.empty()) {
        const Index i = reached.back();
        reached.pop_back();
        a.each(i, [&](std::int32_t j, T) {
          if (settled[j] == 0 && settle(j)) {
            reached.push_back(j);
          }
        });
      }
    }
  }
  return sizes;
}

} // namespace

Buffer<double> scales_of_pivots(const SparseMatrix &matrix, std::span<const std::int32_t> order,
                                Team &team) {
  Buffer<double> scales = with_scalar(
      matrix.complex, [&]<class T>() { return sizes_of_pivots<T>(matrix, order, team); });
  for (double &scale : scales) {
    scale = power_of_two(-exponent_of(scale));
  }
  return scales;
}

} // namespace infgmres
