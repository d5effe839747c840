#include "black_box/entry_basis.hpp"

namespace infgmres::black_box {

Index EntryBasis::largest_entry(const Buffer<double> &vector) const {
  Index place = 0;
  double largest = 0;
  for (Index i = 0; i < length(); ++i) {
    if (const double size = std::abs(vector[i]) * weights_[i]; size > largest) {
      largest = size;
      place = i;
    }
  }
  return place;
}

double EntryBasis::size_of(const Buffer<double> &vector) const {
  const Index place = largest_entry(vector);
  return length() == 0 ? 0 : std::abs(vector[place]) * weights_[place];
}

std::vector<double> EntryBasis::reduce(Buffer<double> &vector) const {
  std::vector<double> coordinates;
  for (Index k = 0; k < rank(); ++k) {
    const Buffer<double> &member = members_[k];
    const double coordinate = coordinates.emplace_back(vector[pivots_[k]] / member[pivots_[k]]);
    for (Index i = 0; coordinate != 0 && i < length(); ++i) {
      vector[i] -= coordinate * member[i];
    }
  }
  return coordinates;
}

double EntryBasis::append(Buffer<double> rest) {
  const Index pivot = largest_entry(rest);
  const double coordinate = std::ldexp(1, std::ilogb(rest[pivot] * weights_[pivot]));
  for (double &entry : rest) {
    entry /= coordinate;
  }
  members_.push_back(std::move(rest));
  pivots_.push_back(pivot);
  return coordinate;
}

void EntryBasis::spread(std::span<const Index> places, Buffer<double> weights) {
  for (Index k = 0; k < rank(); ++k) {
    Buffer<double> longer(weights.size(), 0.0);
    for (Index i = 0; i < length(); ++i) {
      longer[places[i]] = members_[k][i];
    }
    members_[k] = std::move(longer);
    pivots_[k] = places[pivots_[k]];
  }
  weights_ = std::move(weights);
}

} // namespace infgmres::black_box
