#pragma once

#include "linalg/tile_product.hpp"
#include "linalg/vector.hpp"

#include <memory>

namespace infgmres {

// A matrix of long columns, kept in panels so that it grows without being copied. A copy shares the
// panels, and is not affected when the original grows; only the original may grow.
class TallMatrix {
public:
  static constexpr Index panel_columns = 8;

  TallMatrix() = default;
  TallMatrix(Index rows, bool complex) : rows_(rows), complex_(complex) {}
  TallMatrix(const SmallMatrix &entries, bool complex);

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index columns() const { return columns_; }
  [[nodiscard]] bool complex() const { return complex_; }
  [[nodiscard]] Index column_bytes() const { return rows_ * width(complex_) * Index{8}; }

  // The columns of one panel follow each other in memory.
  [[nodiscard]] VectorView column(Index j) const { return {address(j), rows_, complex_}; }
  [[nodiscard]] LongColumns addresses() const;

  // Room for a further column, `ahead` places after the next. It counts once it is kept.
  double *next_column(Index ahead = 0);
  void keep_next_column() { ++columns_; }

  [[nodiscard]] TallMatrix first_columns(Index count) const;
  [[nodiscard]] SmallMatrix entries() const;

  // product = (first y.rows() columns) y, column-major. A real product is the real part. The bits
  // do not depend on the size of the team.
  void multiply(const SmallMatrix &y, double *product, bool product_complex, Team &team) const;

  // c^T (this), for the rows x count array c.
  [[nodiscard]] SmallMatrix left_product(const double *c, Index count, bool c_complex) const;

private:
  [[nodiscard]] double *address(Index j) const {
    return panels_[j / panel_columns]->data() + (j % panel_columns) * rows_ * width(complex_);
  }

  Index rows_ = 0;
  Index columns_ = 0;
  bool complex_ = false;
  std::vector<std::shared_ptr<Buffer<double>>> panels_;
};

} // namespace infgmres
