#pragma once

#include "base/types.hpp"

#include <utility>
#include <vector>

namespace infgmres {

// The shortest z under linear constraints that come one at a time, by the dual method of Goldfarb
// and Idnani (1983). The caller holds a BlasThreads.
class ShortestVector {
public:
  // normal . z >= bound, with a normal of length 1.
  struct Constraint {
    std::vector<double> normal;
    double bound;
  };

  explicit ShortestVector(Index size) : z_(size) {}

  [[nodiscard]] const std::vector<double> &z() const { return z_; }
  [[nodiscard]] double violation(const Constraint &constraint) const;
  // About how many there were since the last call.
  double take_operations() { return std::exchange(operations_, 0); }

  // Equalities come first. An inequality may let go of earlier ones, which must then be imposed
  // again if z violates them. False if it contradicts those that hold z.
  bool impose(const Constraint &constraint, bool equality);

private:
  // Removes the part along the active normals, and returns its coordinates in q.
  std::vector<double> reduce(std::vector<double> &normal) const;
  void release(Index place);

  std::vector<double> z_;
  // The active normals are Q R.
  std::vector<double> q_;
  std::vector<std::vector<double>> r_; // by columns
  std::vector<double> multipliers_;
  Index equalities_ = 0;
  double operations_ = 0;
};

} // namespace infgmres
