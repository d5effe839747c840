// All arithmetic is real. A complex tile is read as a real one with twice the rows, and
// a b = a Re(b) + i a Im(b) is put together when the sums leave the registers.
#include "inner/direct/ldlt/dense_front.hpp"
#include "inner/direct/ldlt/registers.hpp"

namespace infgmres::ldlt {
namespace {

// One tile of U^T D stays in the first-level cache, and a block of L in the second.
constexpr Index most_pivots = 160;
constexpr Index lines_in_block = 24 * most_pivots;
constexpr Index most_vectors = 3;

INFGMRES_BEGIN_INLINED

template <class T, Index Width> struct Update {
  using R = Registers<Width>;
  using Vector = typename R::Vector;
  static constexpr Index height = tile_rows<T>;
  static constexpr Index parts = width(is_complex<T>);
  static constexpr Index per_line = line / Width;
  static constexpr Index sums_across = Width == 8 ? 8 : 4;

  const DenseFront<T> &front;
  const Trapezoid<T> &target;
  Range pivots;
  bool has_pairs;
  bool fresh;

  // One tile of U^T D.
  void weigh(Index tile, double *weighted) const {
    const double *l = doubles_of(front.mirror.at(tile, pivots.begin));
    const T *diagonal = front.d.diagonal + pivots.begin, *below = front.d.below + pivots.begin;
    const Index count = pivots.size();
    for (Index k = 0; k < count; ++k) {
      for (Index i = k * line; i < (k + 1) * line; i += Width) {
        Vector sum{}, x;
        R::load(x, l + i);
        R::add_product(sum, x, diagonal[k]);
        R::store(weighted + i, sum);
      }
    }
    for (Index k = 0; has_pairs && k < count; ++k) {
      const bool opens = below[k] != T{};
      if (opens || (pivots.begin + k > 0 && below[k - 1] != T{})) {
        for (Index i = k * line; i < (k + 1) * line; i += Width) {
          Vector sum, x;
          R::load(sum, weighted + i);
          R::load(x, l + i + (opens ? line : -line));
          R::add_product(sum, x, below[opens ? k : k - 1]);
          R::store(weighted + i, sum);
        }
      }
    }
    for (Index i = 1; front.pivoting.hermitian && i < count * line; i += 2) {
      weighted[i] = -weighted[i];
    }
  }

  // Count vectors of rows, from the `first` on, times the columns from `column` on. Meanwhile it
  // asks for the tile that will be weighed next.
  template <Index Count>
  void multiply(Index first, const double *weighted, const double *soon, Index column,
                Range wanted) const {
    const double *l[Count];
    double *c[Count];
    unrolled<Count>([&]<Index I>() {
      const Index tile = (first + I) / per_line, place = (first + I) % per_line * Width;
      l[I] = doubles_of(front.panel.at(tile, pivots.begin)) + place;
      c[I] = doubles_of(target.at(tile, column)) + place;
      unrolled<sums_across / parts>([&]<Index J>() { prefetch(c[I], 8 * line * J); });
    });
    Vector sums[sums_across][Count];
    unrolled<sums_across * Count>([&]<Index I>() { sums[I / Count][I % Count] = Vector{}; });
    for (Index k = 0, end = pivots.size() * line; k < end; k += line) {
      Vector x[Count];
      unrolled<Count>([&]<Index I>() {
        R::load(x[I], l[I] + k);
        if (I % per_line == 0) {
          prefetch(l[I] + k, 512);
        }
      });
      prefetch(soon + k, 0);
      unrolled<sums_across * Count>(
          [&]<Index I>() { sums[I / Count][I % Count] += x[I % Count] * weighted[k + I / Count]; });
    }
    unrolled<sums_across / parts>([&]<Index J>() {
      if (column + J < wanted.begin || column + J >= wanted.end) {
        return;
      }
      unrolled<Count>([&]<Index I>() {
        Vector x{};
        if (!fresh) {
          R::load(x, c[I] + J * line);
        }
        x -= sums[J * parts][I];
        if constexpr (is_complex<T>) {
          Vector turned;
          R::turn(turned, sums[2 * J + 1][I]);
          x -= turned;
        }
        R::store(c[I] + J * line, x);
      });
    });
  }

  void apply(Range tiles, Range columns) const {
    alignas(64) double weighted[most_pivots * line];
    const Index last = std::min(tiles.end, tiles_for<T>(columns.end));
    for (Index across = columns.begin / height; across < last; ++across) {
      weigh(across, weighted);
      const Index end = tiles.end * per_line;
      const double *next =
          doubles_of(front.mirror.at(std::min(across + 1, last - 1), pivots.begin));
      for (Index first = std::max(across, tiles.begin) * per_line; first < end;
           first += most_vectors) {
        const double *soon = first + most_vectors >= end ? next : weighted;
        for (Index part = 0; part < line; part += sums_across) {
          with_count<most_vectors>(std::min(most_vectors, end - first), [&]<Index Count>() {
            multiply<Count>(first, weighted + part, soon, across * height + part / parts, columns);
          });
        }
      }
    }
  }
};

INFGMRES_END_INLINED

} // namespace

template <class T>
void subtract_pivots(const DenseFront<T> &front, Range pivots, const Trapezoid<T> &target,
                     Range columns, bool fresh) {
  const Range tiles{columns.begin / tile_rows<T>, tiles_for<T>(front.rows)};
  const Index most_tiles =
      lines_in_block / std::clamp<Index>(pivots.size(), 40, most_pivots) / 3 * 3;
  const bool has_pairs = std::any_of(front.d.below + pivots.begin, front.d.below + pivots.end,
                                     [](T number) { return number != T{}; });
  const Index block =
      front.team == nullptr
          ? most_tiles
          : std::clamp<Index>(tiles.size() / (12 * front.team->size()) * 3, 6, most_tiles);
  const Index passes = std::max<Index>(1, (pivots.size() + most_pivots - 1) / most_pivots);
  const Index work = tiles.size() * columns.size() * pivots.size();
  // The lowest rows are the longest, and go first.
  share(front.team, (tiles.size() + block - 1) / block, work, [&](Index item) {
    const Index end = tiles.end - item * block;
    with_registers(front.pivoting.instructions, [&]<Index Width>() {
      for (Index pass = 0, begin = pivots.begin; pass < passes; ++pass) {
        const Index next =
            pass + 1 == passes ? pivots.end : pivots.begin + pivots.size() * (pass + 1) / passes;
        Update<T, Width>{front, target, {begin, next}, has_pairs, fresh && pass == 0}.apply(
            {std::max(tiles.begin, end - block), end}, columns);
        begin = next;
      }
    });
  });
}

template void subtract_pivots(const DenseFront<double> &, Range, const Trapezoid<double> &, Range,
                              bool);
template void subtract_pivots(const DenseFront<Complex> &, Range, const Trapezoid<Complex> &, Range,
                              bool);

} // namespace infgmres::ldlt
