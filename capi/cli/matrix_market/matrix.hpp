#pragma once

#include <complex>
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

  [[nodiscard]] std::complex<double> value(std::int64_t entry) const {
    return complex ? std::complex(values[2 * entry], values[2 * entry + 1]) : values[entry];
  }

  // The caller has checked the indices.
  void append(std::int64_t row, std::int64_t column, std::complex<double> number) {
    row_indices.push_back(static_cast<std::int32_t>(row));
    column_indices.push_back(static_cast<std::int32_t>(column));
    values.push_back(number.real());
    if (complex) {
      values.push_back(number.imag());
    }
  }

  void reserve(std::int64_t count);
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

// These take memory by the claimed sizes, so check those first.
CompressedRows compressed_rows(const Matrix &matrix);
CompressedRows compressed_columns(Matrix matrix);
std::vector<double> dense(const Matrix &matrix); // column-major

} // namespace matrix_market
