#include "linalg/sketch.hpp"

#include <array>

namespace infgmres {
namespace {

constexpr Index rows_per_vector = 4;
constexpr Index chunk_rows = 512;

} // namespace

Index sketch_rows_for(Index rank, Index least_rows, const Distribution &distribution) {
  Index rows = least_rows;
  while (rows < rows_per_vector * rank) {
    rows *= 2;
  }
  return rows < distribution.global_rows ? rows : 0;
}

Sketches::Sketches(Index sketch_rows, bool complex, Index count, const Distribution &distribution,
                   Machine &machine)
    : machine_(machine), first_row_(distribution.first_row), identity_(sketch_rows == 0),
      complex_(complex), rows_(identity_ ? distribution.global_rows : sketch_rows), count_(count),
      theta_(rows_, complex_),
      stride_(identity_ ? rows_ * width(complex_) : theta_.unfolded_size()),
      shares_(machine.team.size()) {
  shares_[0].resize(count_ * stride_);
}

void Sketches::add(Index first_vector, Index vectors, Index first_row, Index rows,
                   const double *values, int member) {
  shares_[member].resize(count_ * stride_);
  double *sketches = shares_[member].data() + first_vector * stride_;
  if (!identity_) {
    theta_.add_products(first_row_ + first_row, rows, vectors, values, sketches);
    return;
  }
  const Index parts = width(complex_);
  for (Index j = 0; j < vectors; ++j) {
    std::copy_n(values + j * rows * parts, rows * parts,
                sketches + j * stride_ + (first_row_ + first_row) * parts);
  }
}

void Sketches::add(Index vector, VectorView values, const Buffer<double> &weights, int member,
                   Index first_row) {
  if (weights.empty() && values.complex == complex_) {
    add(vector, 1, first_row, values.rows, values.data, member);
    return;
  }
  std::array<double, 2 * chunk_rows> chunk;
  const Index parts = width(complex_);
  for (Index first = 0; first < values.rows; first += chunk_rows) {
    const Index rows = std::min(chunk_rows, values.rows - first);
    convert(values.data + first * width(values.complex), values.complex, rows, chunk.data(),
            complex_);
    for (Index i = 0; i < rows && !weights.empty(); ++i) {
      for (Index part = 0; part < parts; ++part) {
        chunk[i * parts + part] *= weights[first_row + first + i];
      }
    }
    add(vector, 1, first_row + first, rows, chunk.data(), member);
  }
}

std::vector<SplitVector> Sketches::sum() {
  std::vector<double> &sums = shares_[0];
  for (std::size_t member = 1; member < shares_.size(); ++member) {
    std::ranges::transform(shares_[member], sums, sums.begin(), std::plus());
  }
  if (!identity_) {
    theta_.fold(count_, sums.data());
  }
  const Index doubles = rows_ * width(complex_);
  machine_.communicator.sum(std::span(sums).first(count_ * doubles));
  std::vector<SplitVector> vectors(count_, SplitVector(rows_, complex_));
  for (Index j = 0; j < count_; ++j) {
    const double *sketch = &sums[j * doubles];
    for (Index i = 0; i < rows_; ++i) {
      vectors[j].set(i, complex_ ? as<Complex>(sketch)[i] : sketch[i]);
    }
  }
  return vectors;
}

} // namespace infgmres
