#include "linalg/transpose.hpp"

#include <algorithm>
#include <numeric>

namespace infgmres {

std::shared_ptr<const SparseMatrix> transpose(const SparseMatrix &matrix) {
  const Pattern &from = *matrix.pattern;
  auto to = std::make_shared<Pattern>();
  to->offsets.assign(from.offsets.size(), 0);
  to->columns.resize(from.entries());
  for (const Index column : from.columns) {
    ++to->offsets[column + 1];
  }
  std::partial_sum(to->offsets.begin(), to->offsets.end(), to->offsets.begin());
  Buffer<Index> next = to->offsets;
  Buffer<double> values(matrix.values.size());
  const Index parts = width(matrix.complex);
  for (Index row = 0; row < from.rows(); ++row) {
    for (Index entry = from.offsets[row]; entry < from.offsets[row + 1]; ++entry) {
      const Index place = next[from.columns[entry]]++;
      to->columns[place] = static_cast<std::int32_t>(row);
      std::copy_n(&matrix.values[entry * parts], parts, &values[place * parts]);
    }
  }
  return std::make_shared<SparseMatrix>(
      SparseMatrix{*to == from ? matrix.pattern : to, std::move(values), matrix.complex});
}

} // namespace infgmres
