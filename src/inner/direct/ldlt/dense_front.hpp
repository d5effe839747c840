// The arithmetic on one front.
#pragma once

#include "inner/direct/ldlt/tiles.hpp"
#include "linalg/tile_product.hpp"

namespace infgmres::ldlt {

struct Pivoting {
  // No entry of L exceeds 1 / threshold, which is at most 1 / 4. Zero asks for a definite matrix:
  // the pivots are taken in order, and must be positive.
  double threshold = 0;
  bool hermitian = false; // L D L^H, for a definite matrix only
  Instructions instructions = best_instructions();
  // If not, the factors are L D U with a diagonal D, and the threshold bounds L alone.
  bool symmetric = true;
};

struct PivotRecord {
  double smallest = infinity;
  double largest = 0;
  bool positive = true; // for a real D

  void add(const PivotRecord &other) {
    smallest = std::min(smallest, other.smallest);
    largest = std::max(largest, other.largest);
    positive = positive && other.positive;
  }
};

template <class T> struct DenseFront {
  Trapezoid<T> panel;   // the columns that are fully summed, which become L without its diagonal
  Trapezoid<T> mirror;  // the same of the transpose, which become U^T; the panel if symmetric
  Index rows;           //
  std::int32_t *labels; // of the rows, and swapped along with them
  std::int32_t *mirror_labels; // of the columns
  BlockDiagonal<T> d;
  BlockDiagonal<T> inverse; // of d
  T *scratch;               // two columns of whole tiles
  const Pivoting &pivoting;
  Team *team; // null if the caller works alone

  [[nodiscard]] DenseFront transposed() const {
    return {mirror, panel, rows, mirror_labels, labels, d, inverse, scratch, pivoting, team};
  }
};

// Calls task(item) for each item of [0, count), with the team's help if there is one.
template <class Task> void share(Team *team, Index count, Index work, const Task &task) {
  if (team != nullptr && count > 1 && team->members_for(work) > 1) {
    team->deal(count, work, [&](Index item, int) { task(item); });
    return;
  }
  for (Index item = 0; item < count; ++item) {
    task(item);
  }
}

// Eliminates all the columns of the panel that have a stable pivot, and returns their number. They
// come first then, and the other columns hold their Schur complement. The `leading` columns of a
// symmetric front go before the others, as far as they can.
template <class T>
Index eliminate(const DenseFront<T> &front, PivotRecord &record, Index leading = 0);

// target -= L D U in those columns of the target, for those pivots. A fresh target counts as
// zero.
template <class T>
void subtract_pivots(const DenseFront<T> &front, Range pivots, const Trapezoid<T> &target,
                     Range columns, bool fresh);

} // namespace infgmres::ldlt
