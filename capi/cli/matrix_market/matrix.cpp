#include "matrix_market/matrix.hpp"

#include "matrix_market/error.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace matrix_market {

using std::int64_t;

std::string Matrix::shape() const { return join(rows, " x ", columns); }

void Matrix::reserve(int64_t count) {
  row_indices.reserve(count);
  column_indices.reserve(count);
  values.reserve(complex ? 2 * count : count);
}

void Matrix::transpose() {
  std::swap(rows, columns);
  row_indices.swap(column_indices);
}

void Matrix::refuse(const std::string &cause) const { throw Error(name, size_line, cause); }

CompressedRows compressed_rows(const Matrix &matrix) {
  const int64_t width = matrix.complex ? 2 : 1;
  CompressedRows result{std::vector<int64_t>(matrix.rows + 1),
                        std::vector<int64_t>(matrix.entries()),
                        std::vector<double>(matrix.values.size())};
  for (const int64_t row : matrix.row_indices) {
    ++result.offsets[row];
  }
  // Each offset starts at the end of its row, and moves to the start as the row fills.
  std::partial_sum(result.offsets.begin(), result.offsets.end(), result.offsets.begin());
  for (int64_t k = matrix.entries() - 1; k >= 0; --k) {
    const int64_t place = --result.offsets[matrix.row_indices[k]];
    result.indices[place] = matrix.column_indices[k];
    std::copy_n(&matrix.values[width * k], width, &result.values[width * place]);
  }
  return result;
}

CompressedRows compressed_columns(Matrix matrix) {
  matrix.transpose();
  return compressed_rows(matrix);
}

std::vector<double> dense(const Matrix &matrix) {
  const int64_t width = matrix.complex ? 2 : 1;
  if (matrix.rows * matrix.columns > std::max(max_dense_entries, matrix.entries())) {
    matrix.refuse(join("a dense array of ", matrix.shape(), " is past the limit of ",
                       max_dense_entries, " entries"));
  }
  std::vector<double> result(width * matrix.rows * matrix.columns);
  for (int64_t k = 0; k < matrix.entries(); ++k) {
    const int64_t place = matrix.row_indices[k] + matrix.rows * matrix.column_indices[k];
    for (int64_t part = 0; part < width; ++part) {
      result[width * place + part] += matrix.values[width * k + part];
    }
  }
  return result;
}

} // namespace matrix_market
