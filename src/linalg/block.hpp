#pragma once

#include "linalg/vector.hpp"

namespace infgmres {

// A few long vectors in one array, one after the other or interleaved.
class Block {
public:
  // Leaves the contents unset. It allocates only to grow, and then on all processes together: one
  // that failed alone would leave the others waiting.
  void reshape(Index rows, Index columns, bool complex, Communicator &communicator) {
    if (columns * width(complex) > room_) {
      room_ = 0;
      storage_ = Buffer<double>();
      communicator.agree_on(
          [&] { storage_.resize(std::max<Index>(rows, 1) * columns * width(complex)); });
      room_ = columns * width(complex);
    }
    rows_ = rows;
    columns_ = columns;
    complex_ = complex;
  }

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index columns() const { return columns_; }
  [[nodiscard]] bool complex() const { return complex_; }
  [[nodiscard]] Index bytes() const { return bytes_of(storage_); }
  double *data() { return storage_.data(); }

  double *column(Index j) { return data() + j * rows_ * width(complex_); }
  [[nodiscard]] VectorView view(Index j) const {
    return {storage_.data() + j * rows_ * width(complex_), rows_, complex_};
  }

  void set_zero() { std::fill(column(0), column(columns_), 0.0); }
  void scale(Index j, double factor) {
    if (factor != 1) {
      std::for_each(column(j), column(j + 1), [factor](double &value) { value *= factor; });
    }
  }

private:
  Buffer<double> storage_;
  Index room_ = 0; // in doubles for each row
  Index rows_ = 0;
  Index columns_ = 0;
  bool complex_ = false;
};

} // namespace infgmres
