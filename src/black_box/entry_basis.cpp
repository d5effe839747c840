#include "black_box/entry_basis.hpp"

#include <algorithm>

namespace infgmres::black_box {
namespace {

constexpr Index entries_in_cache = 2048;

} // namespace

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
    double entry = vector[pivots_[k]];
    for (Index l = 0; l < k; ++l) {
      entry -= coordinates[l] * members_[l][pivots_[k]];
    }
    coordinates.push_back(entry / members_[k][pivots_[k]]);
  }
  for (Index first = 0; first < length(); first += entries_in_cache) {
    const Index end = std::min(first + entries_in_cache, length());
    for (Index k = 0; k < rank(); ++k) {
      const double coordinate = coordinates[k];
      for (Index i = first; coordinate != 0 && i < end; ++i) {
        vector[i] -= coordinate * members_[k][i];
      }
    }
  }
  return coordinates;
}

std::vector<Buffer<double>> EntryBasis::take_mixtures(const EntryBasis &mixtures) {
  Buffer<double> old(rank() * entries_in_cache);
  for (Index first = 0; mixtures.rank() < rank() && first < length(); first += entries_in_cache) {
    const Index count = std::min(entries_in_cache, length() - first);
    for (Index k = 0; k < rank(); ++k) {
      std::copy_n(&members_[k][first], count, &old[k * count]);
    }
    for (Index t = 0; t < mixtures.rank(); ++t) {
      double *mixed = &members_[t][first];
      std::fill_n(mixed, count, 0.0);
      for (Index k = 0; k < rank(); ++k) {
        const double share = mixtures.member(t)[k];
        for (Index i = 0; i < count; ++i) {
          mixed[i] += share * old[k * count + i];
        }
      }
    }
  }
  members_.resize(mixtures.rank());
  return std::exchange(members_, {});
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
