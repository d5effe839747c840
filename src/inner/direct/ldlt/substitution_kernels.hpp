// Substitution with one tile of L. The right-hand sides of a row lie side by side and fill the
// registers, and the entries of L are read one by one, in the order in which they are stored.
#pragma once

#include "inner/direct/ldlt/registers.hpp"
#include "inner/direct/ldlt/tiles.hpp"

namespace infgmres::ldlt {

INFGMRES_BEGIN_INLINED

// Count registers of each row of the work array.
template <class T, Index Width, Index Count> struct Strip {
  using R = Registers<Width>;
  using Vector = typename R::Vector;
  static constexpr Index height = tile_rows<T>;
  static constexpr Index parts = width(is_complex<T>);

  double *work;
  Index stride; // doubles from row to row

  struct Tile {
    const double *l;           // its first column that takes part
    const std::int32_t *slots; // of its rows
    Index first_slot;          // of the pivot of that column
    Index columns;             // to the left of the diagonal block
    Index pivots;              // in the diagonal block, which follows them
    Index ahead;               // bytes to the memory that will be needed soon
  };

  // Its rows -= L x, for the x of its columns.
  void forward(const Tile &tile) const {
    Vector sums[line][Count];
    unrolled<line * Count>([&]<Index I>() { sums[I / Count][I % Count] = Vector{}; });
    const double *l = tile.l;
    const double *x = work + tile.first_slot * stride;
    for (const double *end = l + tile.columns * line; l != end; l += line, x += stride) {
      prefetch(l, tile.ahead);
      Vector known[Count];
      unrolled<Count>([&]<Index V>() { R::load(known[V], x + V * Width); });
      unrolled<line * Count>(
          [&]<Index I>() { sums[I / Count][I % Count] += known[I % Count] * l[I / Count]; });
    }
    unrolled<height>([&]<Index Row>() {
      double *row = work + tile.slots[Row] * stride;
      Vector result[Count];
      unrolled<Count>([&]<Index V>() {
        R::load(result[V], row + V * Width);
        result[V] -= sums[Row * parts][V];
        if constexpr (is_complex<T>) {
          Vector turned;
          R::turn(turned, sums[2 * Row + 1][V]);
          result[V] -= turned;
        }
        R::store(row + V * Width, result[V]);
      });
      if (Row < tile.pivots) {
        prefetch(l + Row * line, tile.ahead);
        unrolled<(line - (Row + 1) * parts) * Count>([&]<Index I>() {
          constexpr Index entry = (Row + 1) * parts + I / Count;
          sums[entry][I % Count] += result[I % Count] * l[Row * line + entry];
        });
      }
    });
  }

  // The x of its columns -= L^T times its rows.
  void backward(const Tile &tile) const {
    Vector known[line][Count]; // each row and, if complex, i times it
    const double *l = tile.l + tile.columns * line;
    unrolled<height>([&]<Index Step>() {
      constexpr Index here = height - 1 - Step;
      double *row = work + tile.slots[here] * stride;
      unrolled<Count>([&]<Index V>() { R::load(known[here * parts][V], row + V * Width); });
      if (here < tile.pivots) {
        prefetch(l + here * line, -tile.ahead);
        unrolled<Step * parts * Count>([&]<Index I>() {
          constexpr Index entry = line - 1 - I / Count;
          known[here * parts][I % Count] -= known[entry][I % Count] * l[here * line + entry];
        });
        unrolled<Count>([&]<Index V>() { R::store(row + V * Width, known[here * parts][V]); });
      }
      if constexpr (is_complex<T>) {
        unrolled<Count>([&]<Index V>() { R::turn(known[2 * here + 1][V], known[2 * here][V]); });
      }
    });
    for (double *x = work + (tile.first_slot + tile.columns) * stride; l != tile.l;) {
      l -= line;
      x -= stride;
      prefetch(l, -tile.ahead);
      Vector result[Count];
      unrolled<Count>([&]<Index V>() { R::load(result[V], x + V * Width); });
      unrolled<line * Count>(
          [&]<Index I>() { result[I % Count] -= known[I / Count][I % Count] * l[I / Count]; });
      unrolled<Count>([&]<Index V>() { R::store(x + V * Width, result[V]); });
    }
  }
};

INFGMRES_END_INLINED

} // namespace infgmres::ldlt
