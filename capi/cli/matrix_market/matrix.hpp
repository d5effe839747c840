#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace matrix_market {

// The most entries that dense() fills in with zeros for a sparse file.
inline constexpr std::int64_t max_dense_entries = std::int64_t{1} << 31;

// The entries of a file, counted from 0, with both triangles of a symmetric matrix. Duplicates are
// kept, and stand for their sum. Its memory follows the file's length, not the sizes it claims.
struct Matrix {
  std::int64_t rows = 0;
  std::int64_t columns = 0;
  bool complex = false;
  std::vector<std::int32_t> row_indices;
  std::vector<std::int32_t> column_indices;
  std::vector<double> values; // (real, imaginary) pairs if complex

  std::string name;
  std::int64_t size_line = 0;

  [[nodiscard]] std::int64_t entries() const { return std::ssize(row_indices); }
  [[nodiscard]] std::string shape() const; // "3 x 4"

  void transpose();

  // Throws an Error that points at the line with the sizes.
  [[noreturn]] void refuse(const std::string &cause) const;
};

// Counted from 0. Within a row the entries keep the file's order, duplicates included.
struct CompressedRows {
  std::vector<std::int64_t> offsets;
  std::vector<std::int64_t> indices;
  std::vector<double> values;
};

// These two take memory by the claimed sizes, so check those first.
CompressedRows compressed_rows(const Matrix &matrix);
std::vector<double> dense(const Matrix &matrix); // column-major

} // namespace matrix_market
