#pragma once

#include "base/buffer.hpp"

#include <algorithm>
#include <span>
#include <vector>

namespace infgmres {

// Numbers whose count does not grow with n are always complex. On real data their imaginary parts
// stay exactly zero, and long vectors stay real.
using SmallVector = std::vector<Complex>;

inline bool has_imaginary_part(std::span<const Complex> numbers) {
  return std::ranges::any_of(numbers, [](Complex x) { return x.imag() != 0; });
}

inline bool all_finite(std::span<const Complex> numbers) {
  return std::ranges::all_of(numbers, [](Complex x) { return is_finite(x); });
}

// The 2-norm, without overflow or underflow. NaN if an entry is.
double euclidean_norm(std::span<const double> numbers);
inline double euclidean_norm(std::span<const Complex> numbers) {
  return euclidean_norm(
      std::span(reinterpret_cast<const double *>(numbers.data()), 2 * numbers.size()));
}

// y += factor x, on the length of x.
inline void add_multiple(Complex factor, std::span<const Complex> x, std::span<Complex> y) {
  for (std::size_t i = 0; i < x.size(); ++i) {
    y[i] += times(factor, x[i]);
  }
}

// A part of a SmallMatrix.
struct SmallView {
  const Complex *data;
  Index rows;
  Index columns;
  Index stride;
};

// Column-major, and zero at first.
class SmallMatrix {
public:
  SmallMatrix() = default;
  SmallMatrix(Index rows, Index columns) : rows_(rows), columns_(columns), data_(rows * columns) {}
  explicit SmallMatrix(SmallView entries) : SmallMatrix(entries.rows, entries.columns) {
    assign(0, 0, entries);
  }

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index columns() const { return columns_; }
  Complex &operator()(Index row, Index column) { return data_[row + column * rows_]; }
  Complex operator()(Index row, Index column) const { return data_[row + column * rows_]; }
  std::span<Complex> column(Index j) { return all().subspan(j * rows_, rows_); }
  [[nodiscard]] std::span<const Complex> column(Index j) const {
    return all().subspan(j * rows_, rows_);
  }
  std::span<Complex> all() { return data_; }
  [[nodiscard]] std::span<const Complex> all() const { return data_; }

  [[nodiscard]] SmallView part(Index row, Index rows, Index column, Index columns) const {
    return {data_.data() + (data_.empty() ? 0 : row + column * rows_), rows, columns, rows_};
  }
  [[nodiscard]] SmallView top(Index rows) const { return part(0, rows, 0, columns_); }
  operator SmallView() const { return top(rows_); }

  // Overwrites the part that starts at that place.
  void assign(Index row, Index column, SmallView entries);
  // A copy with zeros below and on the right.
  [[nodiscard]] SmallMatrix enlarged(Index rows, Index columns) const;

private:
  Index rows_ = 0;
  Index columns_ = 0;
  Buffer<Complex> data_; // for its huge pages; a Complex starts as zero
};

std::vector<double> column_norms(const SmallMatrix &matrix);

} // namespace infgmres
