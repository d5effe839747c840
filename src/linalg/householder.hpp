#pragma once

#include "base/buffer.hpp"
#include "linalg/split_vector.hpp"
#include "linalg/team.hpp"

namespace infgmres {

// The factor Q of a QR factorization that grows by a column at a time. Columns may grow longer as
// they come, and a reflector is only as long as its column was, so a staircase matrix costs a
// fraction of a full one. LAPACK has neither feature. Vectors are complex exactly if Q is.
class Householder {
public:
  explicit Householder(bool complex = false) : complex_(complex) {}

  [[nodiscard]] bool complex() const { return complex_; }
  [[nodiscard]] Index size() const { return std::ssize(reflectors_); }
  [[nodiscard]] Index bytes() const { return bytes_of(pool_); }

  // w = Q^H w, by the reflectors from `first` on. w is at least as long as every column so far.
  void reduce(std::span<SplitVector> vectors, Index first = 0) const {
    reflect(vectors, first, size());
  }
  void reduce(SplitVector &w, Index first = 0) const { reduce(std::span(&w, 1), first); }
  void reduce(std::span<SplitVector> vectors, Team &team) const {
    reduce(vectors, reduce_by_groups(vectors, team));
  }
  // By all but the last few reflectors, and returns how many it took. Going on from there gives the
  // same bits as starting later, even if Q has grown meanwhile.
  Index reduce_by_groups(std::span<SplitVector> vectors, Team &team) const;

  // Turns a reduced vector into a column of R. If its part outside the range of Q is larger than
  // `negligible`, Q gains a reflector and the result is true. Either way it ends up size() long.
  bool triangularize(SplitVector &w, double negligible);

  // Triangularizes reduced vectors, always the one whose part outside the range of Q is the largest
  // multiple of what is negligible for it, while that is above 1. Returns those, in that order.
  std::vector<Index> pivot(std::span<SplitVector> vectors, std::span<const double> negligible,
                           Index most);

  void truncate(Index size);
  void reserve(Index reflectors, Index mean_length);

  // I - v v^H, where v is zero outside [begin, end), and is stored from pool[offset] on.
  struct Reflector {
    Index offset;
    Index begin;
    Index end;
  };

private:
  [[nodiscard]] Index group_size() const;
  void reflect(std::span<SplitVector> vectors, Index first, Index last) const;
  void reflect_singly(std::span<SplitVector> vectors, Index first, Index last) const;
  double *add_reflector(Index rows);

  bool complex_;
  std::vector<Reflector> reflectors_;
  Buffer<double> pool_;
};

} // namespace infgmres
