#include "linalg/tall_matrix.hpp"

#include "linalg/blas.hpp"
#include "linalg/blas_threads.hpp"

namespace infgmres {
namespace {

// Blocks of both factors fit the second-level cache together.
constexpr Index block_rows = 1024;

} // namespace

TallMatrix::TallMatrix(const SmallMatrix &entries, bool complex)
    : TallMatrix(entries.rows(), complex) {
  for (Index j = 0; j < entries.columns(); ++j) {
    convert(reinterpret_cast<const double *>(entries.column(j).data()), true, rows_, next_column(),
            complex);
    keep_next_column();
  }
}

double *TallMatrix::next_column(Index ahead) {
  while (columns_ + ahead >= std::ssize(panels_) * panel_columns) {
    panels_.push_back(std::make_shared<Buffer<double>>(panel_columns * rows_ * width(complex_)));
  }
  return address(columns_ + ahead);
}

TallMatrix TallMatrix::first_columns(Index count) const {
  TallMatrix first = *this;
  first.columns_ = count;
  return first;
}

SmallMatrix TallMatrix::entries() const {
  SmallMatrix all(rows_, columns_);
  for (Index j = 0; j < columns_; ++j) {
    convert(address(j), complex_, rows_, reinterpret_cast<double *>(all.column(j).data()), true);
  }
  return all;
}

LongColumns TallMatrix::addresses() const {
  LongColumns all{std::vector<const double *>(columns_), rows_, complex_};
  for (Index j = 0; j < columns_; ++j) {
    all.starts[j] = address(j);
  }
  return all;
}

void TallMatrix::multiply(const SmallMatrix &y, double *product, bool product_complex,
                          Team &team) const {
  std::vector<StridedColumn> targets(y.columns());
  for (Index j = 0; j < y.columns(); ++j) {
    targets[j].start = product + j * rows_ * width(product_complex);
  }
  multiply_in_tiles(addresses(), y, targets, product_complex, team);
}

SmallMatrix TallMatrix::left_product(const double *c, Index count, bool c_complex) const {
  SmallMatrix result(count, columns_);
  if (result.all().empty()) {
    return result;
  }
  const bool complex = complex_ || c_complex;
  const Index most_numbers = std::min(rows_, block_rows) * width(complex);
  Buffer<double> sum(count * columns_ * width(complex), 0.0);
  Buffer<double> block(most_numbers * columns_);
  Buffer<double> c_block(most_numbers * count);
  const BlasThreads serial;
  for (Index row = 0; row < rows_; row += block_rows) {
    const Index height = std::min(block_rows, rows_ - row);
    for (Index j = 0; j < columns_; ++j) {
      convert(address(j) + row * width(complex_), complex_, height,
              &block[j * height * width(complex)], complex);
    }
    for (Index j = 0; j < count; ++j) {
      convert(c + (row + j * rows_) * width(c_complex), c_complex, height,
              &c_block[j * height * width(complex)], complex);
    }
    with_scalar(complex, [&]<class T>() {
      blas::gemm(CblasTrans, count, columns_, height, as<T>(c_block.data()), height,
                 as<T>(block.data()), height, 1.0, as<T>(sum.data()), count);
    });
  }
  convert(sum.data(), complex, count * columns_, reinterpret_cast<double *>(result.all().data()),
          true);
  return result;
}

} // namespace infgmres
