#pragma once

#include "sweep/centers.hpp"

#include <deque>

namespace infgmres {

// Solves directly for the targets at which the pieces have failed, if that can help and is
// affordable. It first finds out whether an output that fails everywhere is simply zero.
class Rescue {
public:
  // `spent` is what the sweep has cost so far.
  Rescue(Run &run, Band &band, Centers &centers, const Prices &prices, double spent);

  [[nodiscard]] Index left() const { return std::ssize(queue_) + (scouting_ ? 1 : 0); }
  void advance();

private:
  void find_suspects(std::span<const Index> failed);
  void end_scouting();
  void choose();

  Run &run_;
  Band &band_;
  Centers &centers_;
  Prices prices_;
  double spent_;
  std::deque<Complex> queue_;
  bool scouting_ = false;
  std::vector<char> suspects_; // the outputs that may be zero at every mu
};

} // namespace infgmres
