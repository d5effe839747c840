// How a front lies in memory. Its rows are cut into tiles of one cache line: 8 real or 4 complex
// rows. A tile is stored column by column, as far as the diagonal, and the tiles follow each other.
// This is the order in which both the products and the substitutions read it, so nothing is packed.
#pragma once

#include "base/types.hpp"

#include <algorithm>

namespace infgmres::ldlt {

inline constexpr Index line = 8; // doubles
template <class T> inline constexpr Index tile_rows = line / width(is_complex<T>);

template <class T> constexpr Index tiles_for(Index rows) {
  return (rows + tile_rows<T> - 1) / tile_rows<T>;
}

struct Range {
  Index begin;
  Index end;

  [[nodiscard]] Index size() const { return end - begin; }
};

// The part of a lower triangle from row and column `origin` on, in at most `columns` columns.
template <class T> struct Trapezoid {
  static constexpr Index height = tile_rows<T>;

  T *data = nullptr;
  Index origin = 0; // a multiple of the height
  Index columns = 0;

  // The lines that come before a tile.
  [[nodiscard]] Index lines_before(Index tile) const {
    const auto before = static_cast<std::size_t>(tile) - static_cast<std::size_t>(origin) / height;
    const auto growing = std::min(before, static_cast<std::size_t>(columns) / height);
    return static_cast<Index>(growing * (growing + 1) * (height / 2) +
                              (before - growing) * columns);
  }
  [[nodiscard]] Index doubles(Index rows) const { return line * lines_before(tiles_for<T>(rows)); }

  [[nodiscard]] T *at(Index tile, Index column) const {
    return data + (lines_before(tile) + column - origin) * height;
  }
  T &operator()(Index row, Index column) const {
    const auto place = static_cast<std::size_t>(row);
    return at(static_cast<Index>(place / height), column)[place % height];
  }
};

// A symmetric matrix of 1 x 1 and 2 x 2 blocks. `below` is zero but in the first column of a 2 x 2.
template <class T> struct BlockDiagonal {
  T *diagonal = nullptr;
  T *below = nullptr;
};

template <class T> double *doubles_of(T *numbers) { return reinterpret_cast<double *>(numbers); }
template <class T> const double *doubles_of(const T *numbers) {
  return reinterpret_cast<const double *>(numbers);
}

} // namespace infgmres::ldlt
