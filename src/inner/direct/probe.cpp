#include "inner/direct/probe.hpp"

#include "linalg/sparse_rows.hpp"

namespace infgmres {
namespace {

// Between 1 and 2 in size, of either sign.
double pseudo_random(Index i) {
  std::uint64_t bits = (static_cast<std::uint64_t>(i) + 1) * 0x9e3779b97f4a7c15;
  bits = (bits ^ bits >> 32) * 0xd6e8feb86659fd93;
  const double number = static_cast<double>(static_cast<std::int64_t>(bits)) * 0x1p-63;
  return number + std::copysign(1.0, number);
}

template <class T> Probe probe(ldlt::Factors &factors, const SparseMatrix &matrix, Team &team) {
  const Index n = matrix.rows();
  const Buffer<double> &scales = factors.scales.rows;
  const auto rhs = [&](Index i) { return pseudo_random(i) / scales[i]; };
  Buffer<double> solution(n * width(matrix.complex));
  T *x = as<T>(solution.data());
  for (Index i = 0; i < n; ++i) {
    x[i] = rhs(i);
  }
  solve(factors, solution.data(), solution.data(), 1, matrix.complex, team);

  struct Sums {
    double residual = 0, size = 0, worst = 0;
  };
  std::vector<Sums> of_member(team.size());
  const SparseRows<T> a(matrix);
  team.split(n, a.offsets[n], [&](Index begin, Index end, int member) {
    Sums sums;
    for (Index i = begin; i < end; ++i) {
      T r = rhs(i);
      double size = magnitude(r);
      a.each(i, [&](Index j, T value) {
        const T term = times(value, x[j]);
        r -= term;
        size += magnitude(term);
      });
      sums.residual += abs_squared(scales[i] * r);
      sums.size += abs_squared(scales[i] * size);
      sums.worst = std::max(sums.worst, magnitude(r) / size);
    }
    of_member[member] = sums;
  });
  Sums total;
  for (const Sums &sums : of_member) {
    total = {total.residual + sums.residual, total.size + sums.size,
             std::max(total.worst, sums.worst)};
  }
  return {is_finite(total.size) ? std::sqrt(total.residual / total.size) : infinity, total.worst};
}

} // namespace

Probe probe(ldlt::Factors &factors, const SparseMatrix &matrix, Team &team) {
  return with_scalar(matrix.complex, [&]<class T>() { return probe<T>(factors, matrix, team); });
}

} // namespace infgmres
