#pragma once

#include "base/buffer.hpp"

#include <span>

namespace infgmres::black_box {

// A basis for real vectors by empirical interpolation: each member is what the earlier ones left of
// some vector, and its largest entry gives its coordinate. Unlike an orthogonal basis, this keeps
// small entries accurate. Sizes are largest entries, times their weights; members have sizes from 1
// to 2.
class EntryBasis {
public:
  explicit EntryBasis(Buffer<double> weights = {}) : weights_(std::move(weights)) {}

  [[nodiscard]] Index rank() const { return std::ssize(members_); }
  [[nodiscard]] Index length() const { return std::ssize(weights_); }
  [[nodiscard]] const Buffer<double> &member(Index k) const { return members_[k]; }
  [[nodiscard]] double weight(Index entry) const { return weights_[entry]; }
  [[nodiscard]] double size_of(const Buffer<double> &vector) const;

  // Returns the coordinates of the vector, and leaves in it what they do not account for.
  std::vector<double> reduce(Buffer<double> &vector) const;
  // Makes such a rest, which is not zero, a member, and returns its coordinate.
  double append(Buffer<double> rest);

  // Gives up the members, mixed as those of the other basis say, or as they are if it has as many.
  std::vector<Buffer<double>> take_mixtures(const EntryBasis &mixtures);

  // Makes room for more entries, which are zero so far. Entry i moves to places[i].
  void spread(std::span<const Index> places, Buffer<double> weights);

private:
  [[nodiscard]] Index largest_entry(const Buffer<double> &vector) const;

  Buffer<double> weights_;
  std::vector<Buffer<double>> members_;
  std::vector<Index> pivots_;
};

} // namespace infgmres::black_box
