#include "linalg/tall_matrix.hpp"

#include "linalg/blas.hpp"
#include "linalg/blas_threads.hpp"

namespace infgmres {
namespace {

// A block of the matrix and a block of the product fit the second-level cache together.
constexpr Index block_rows = 1024;
constexpr Index block_columns = 32;

// y as the right factor of a real or complex product. A real matrix times a complex y is a real
// product with each column of y split in two.
Buffer<double> right_factor(const SmallMatrix &y, bool complex, bool split) {
  const auto *numbers = reinterpret_cast<const double *>(y.all().data());
  Buffer<double> factor(y.all().size() * width(complex || split));
  if (!split) {
    convert(numbers, true, std::ssize(y.all()), factor.data(), complex);
    return factor;
  }
  for (Index j = 0; j < y.columns(); ++j) {
    for (Index i = 0; i < y.rows(); ++i) {
      factor[i + 2 * j * y.rows()] = y(i, j).real();
      factor[i + (2 * j + 1) * y.rows()] = y(i, j).imag();
    }
  }
  return factor;
}

void interleave(const double *parts, Index height, double *target) {
  for (Index i = 0; i < height; ++i) {
    target[2 * i] = parts[i];
    target[2 * i + 1] = parts[height + i];
  }
}

} // namespace

TallMatrix::TallMatrix(const SmallMatrix &entries, bool complex)
    : TallMatrix(entries.rows(), complex) {
  for (Index j = 0; j < entries.columns(); ++j) {
    convert(reinterpret_cast<const double *>(entries.column(j).data()), true, rows_, next_column(),
            complex);
    keep_next_column();
  }
}

double *TallMatrix::next_column() {
  if (columns_ == std::ssize(panels_) * panel_columns) {
    panels_.push_back(std::make_shared<Buffer<double>>(panel_columns * rows_ * width(complex_)));
  }
  return address(columns_);
}

TallMatrix TallMatrix::first_columns(Index count) const {
  TallMatrix first = *this;
  first.columns_ = count;
  return first;
}

TallMatrix TallMatrix::as_complex() const {
  TallMatrix promoted(rows_, true);
  for (Index j = 0; j < columns_; ++j) {
    convert(address(j), complex_, rows_, promoted.next_column(), true);
    promoted.keep_next_column();
  }
  return promoted;
}

void TallMatrix::pack(Index first_row, Index height, Index count, double *block,
                      bool block_complex) const {
  for (Index j = 0; j < count; ++j) {
    convert(address(j) + first_row * width(complex_), complex_, height,
            block + j * height * width(block_complex), block_complex);
  }
}

void TallMatrix::multiply(const SmallMatrix &y, double *product, bool product_complex,
                          Team &team) const {
  const Index rank = y.rows();
  if (rank == 0) {
    std::fill_n(product, rows_ * y.columns() * width(product_complex), 0.0);
    return;
  }
  const bool direct = product_complex == complex_;
  const bool split = product_complex && !complex_;
  const Index parts = split ? 2 : 1;
  const Buffer<double> factor = right_factor(y, complex_, split);
  const Index blocks = (rows_ + block_rows - 1) / block_rows;
  const Index most_rows = std::min(rows_, block_rows);

  const auto multiply_blocks = [&]<class T>(Index first_block, Index last_block) {
    Buffer<double> block(most_rows * rank * width(complex_));
    Buffer<double> staging(direct ? 0 : 2 * most_rows * std::min(block_columns, y.columns()));
    for (Index row = first_block * block_rows; row < last_block * block_rows; row += block_rows) {
      const Index height = std::min(block_rows, rows_ - row);
      pack(row, height, rank, block.data(), complex_);
      for (Index first = 0; first < y.columns(); first += block_columns) {
        const Index count = std::min(block_columns, y.columns() - first);
        double *target = product + (row + first * rows_) * width(product_complex);
        blas::gemm(CblasNoTrans, height, count * parts, rank, as<T>(block.data()), height,
                   as<T>(factor.data()) + first * parts * rank, rank, 0.0,
                   as<T>(direct ? target : staging.data()), direct ? rows_ : height);
        for (Index j = 0; j < count && !direct; ++j) {
          if (split) {
            interleave(&staging[2 * j * height], height, target + 2 * j * rows_);
          } else {
            convert(&staging[2 * j * height], true, height, target + j * rows_, false);
          }
        }
      }
    }
  };
  const BlasThreads serial;
  team.split(blocks, rows_ * rank * y.columns() / 8, [&](Index begin, Index end, int) {
    with_scalar(complex_, [&]<class T>() { multiply_blocks.template operator()<T>(begin, end); });
  });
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
    pack(row, height, columns_, block.data(), complex);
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
