// Threshold pivoting after Duff and Reid. Pivots are found in blocks. Within a block, a candidate
// column is brought up to date in a copy, so one that fails has changed nothing. A symmetric
// front swaps rows and columns alike, and may pair two pivots. Any other may swap rows alone.
#include "inner/direct/ldlt/dense_front.hpp"
#include "inner/direct/ldlt/registers.hpp"
#include "linalg/sparse_rows.hpp"

#include <cstring>

namespace infgmres::ldlt {
namespace {

constexpr Index block_pivots = 32;

// In a scaled matrix this is zero, and its square would underflow.
constexpr double negligible = 1e-140;

// The diagonal gives way to a row whose entry is this many times as large, and saves a swap if not.
constexpr double worth_a_swap = 4;

double reciprocal(double x) { return 1 / x; }
Complex reciprocal(Complex x) { return std::conj(x) * (1 / abs_squared(x)); }

struct Progress {
  Index done = 0;
  Index candidate = 0; // goes round the columns that are left
  Index failures = 0;  // since the last pivot
  Index end = 0;       // of the candidates
};

INFGMRES_BEGIN_INLINED

template <class T, Index Width> class Block {
public:
  Block(const DenseFront<T> &front, Progress &progress, PivotRecord &record)
      : front_(front), a_(front.panel), mirror_(front.mirror), tiles_(tiles_for<T>(front.rows)),
        first_(progress.done), progress_(progress), record_(record) {}

  void eliminate() {
    auto &[done, candidate, failures, end] = progress_;
    while (done - first_ < block_pivots && failures < end - done) {
      candidate = candidate < done || candidate >= end ? done : candidate;
      const bool found = try_column(candidate++);
      failures = found ? 0 : front_.pivoting.threshold == 0 ? a_.columns : failures + 1;
    }
  }

private:
  using R = Registers<Width>;
  using Vector = typename R::Vector;
  static constexpr Index height = tile_rows<T>;
  static constexpr Index per_line = line / Width;

  bool try_column(Index c) {
    T *x = front_.scratch;
    fetch(a_, mirror_, c, x);
    if (!front_.pivoting.symmetric) {
      return try_any_row(c, x);
    }
    const T pivot = std::exchange(x[c], T{});
    const double threshold = front_.pivoting.threshold;
    if (threshold == 0) {
      return std::real(pivot) > negligible && take_one(c, std::real(pivot), x);
    }
    // The 2-norm is quick to find, and mostly settles it.
    const double bound = abs_squared(pivot) / (threshold * threshold);
    if (magnitude(pivot) > negligible &&
        (sum_of_squares(x) <= bound || abs_squared(x[largest(x, front_.rows)]) <= bound)) {
      return take_one(c, pivot, x);
    }
    const Index partner = largest(x, progress_.end);
    return magnitude(x[partner]) > negligible && try_pair(c, partner, pivot, x);
  }

  bool take_one(Index c, T pivot, T *x) {
    const Index k = progress_.done++;
    if (c != k) {
      swap(k, c);
      std::swap(x[k], x[c]);
    }
    const T inverse = reciprocal(pivot);
    set_pivot(k, pivot, {}, inverse, {});
    store(a_, k, [&](Vector &sum, Index place) { add(sum, x, place, inverse); });
    const double size = std::sqrt(abs_squared(pivot));
    record_.add({size, size, std::real(pivot) > 0});
    return true;
  }

  // The pivot of column c may lie in any row that is fully summed.
  bool try_any_row(Index c, T *x) {
    const double all = sum_of_squares(x), threshold = front_.pivoting.threshold;
    const double rival = worth_a_swap * worth_a_swap * abs_squared(x[c]);
    const Index best = all <= rival ? c : largest(x, a_.columns);
    const Index r = abs_squared(x[best]) > rival ? best : c;
    const T pivot = x[r];
    const double bound = abs_squared(pivot) / (threshold * threshold);
    if (!(magnitude(pivot) > negligible &&
          (all <= bound || abs_squared(x[largest(x, front_.rows)]) <= bound))) {
      return false;
    }
    if (r != c) {
      swap_rows(std::min(r, c), std::max(r, c));
      x[r] = x[c];
    }
    const Index k = progress_.done;
    T *y = x + tiles_ * height;
    fetch(mirror_, a_, c, y);
    y[c] = y[k];
    x[c] = y[k] = T{};
    take_one(c, pivot, x);
    const T inverse = front_.inverse.diagonal[k];
    store(mirror_, k, [&](Vector &sum, Index place) { add(sum, y, place, inverse); });
    return true;
  }

  // The pivot [p b; b q] has the inverse [u v; v w].
  bool try_pair(Index c, Index r, T p, T *x) {
    T *y = x + tiles_ * height;
    fetch(a_, a_, r, y);
    const T b = std::exchange(x[r], T{}), q = std::exchange(y[r], T{});
    y[c] = T{};
    const T over_b = reciprocal(b), p_b = times(p, over_b), q_b = times(q, over_b);
    const T determinant = times(p_b, q_b) - 1.0; // over b^2
    // If that cancels, p or q is as large as b, and will do alone.
    if (!(abs_squared(determinant) >= 0.25)) {
      return false;
    }
    const T v = -times(reciprocal(determinant), over_b), u = -times(q_b, v), w = -times(p_b, v);
    const auto size = [](T number) { return std::sqrt(abs_squared(number)); };
    const double x_size = size(x[largest(x, front_.rows)]);
    const double y_size = size(y[largest(y, front_.rows)]);
    const double bound = 1 / front_.pivoting.threshold;
    if (!(size(u) * x_size + size(v) * y_size <= bound &&
          size(v) * x_size + size(w) * y_size <= bound && size(v) > 0)) {
      return false;
    }
    const Index k = progress_.done;
    for (const auto &[to, from] : {std::pair(k, c), {k + 1, r == k ? c : r}}) {
      if (to != from) {
        swap(to, from);
        std::swap(x[to], x[from]);
        std::swap(y[to], y[from]);
      }
    }
    set_pivot(k, p, b, u, v);
    set_pivot(k + 1, q, {}, w, {});
    store(a_, k, [&](Vector &sum, Index place) { add(sum, x, place, u), add(sum, y, place, v); });
    store(a_, k + 1,
          [&](Vector &sum, Index place) { add(sum, x, place, v), add(sum, y, place, w); });
    progress_.done += 2;
    record_.add({1 / std::max({size(u), size(v), size(w)}), std::max({size(p), size(b), size(q)}),
                 std::real(p) > 0 && std::real(determinant) > 0});
    return true;
  }

  // Column c of the Schur complement, with zeros in the rows that are done. With the two sides
  // exchanged, it is row c.
  void fetch(const Trapezoid<T> &side, const Trapezoid<T> &other, Index c, T *x) const {
    const Index done = progress_.done, top = done / height;
    for (Index tile = c / height; tile < tiles_; ++tile) {
      std::memcpy(doubles_of(x + tile * height), side.at(tile, c), line * sizeof(double));
    }
    if (c != done) {
      std::fill(x + top * height, x + done, T{});
      for (Index i = done; i < c; ++i) {
        x[i] = other(c, i);
      }
    }
    if (done > first_) {
      subtract_block(side, &other(c, first_), x);
    }
    std::fill(x + top * height, x + done, T{});
  }

  // x -= L D row^T, over the pivots of this block.
  void subtract_block(const Trapezoid<T> &side, const T *row, T *x) const {
    const Index count = progress_.done - first_;
    const T *diagonal = front_.d.diagonal + first_, *below = front_.d.below + first_;
    double storage[(block_pivots + 1) * width(is_complex<T>)];
    T *weights = as<T>(storage);
    for (Index k = 0; k < count; ++k) {
      weights[k] = times(diagonal[k], row[k * height]);
      if (k > 0 && below[k - 1] != T{}) {
        weights[k - 1] += times(below[k - 1], row[k * height]);
        weights[k] += times(below[k - 1], row[(k - 1) * height]);
      }
      weights[k] = front_.pivoting.hermitian ? conjugate(weights[k]) : weights[k];
    }
    const Index end = tiles_ * per_line;
    for (Index first = progress_.done / height * per_line; first < end; first += 4) {
      with_count<4>(std::min<Index>(4, end - first), [&]<Index Count>() {
        subtract_rows<Count>(side, first, weights, count, doubles_of(x) + first * Width);
      });
    }
  }

  template <Index Count>
  void subtract_rows(const Trapezoid<T> &side, Index first, const T *weights, Index count,
                     double *x) const {
    const double *l[Count];
    Vector real[Count], imag[Count];
    unrolled<Count>([&]<Index I>() {
      l[I] = doubles_of(side.at((first + I) / per_line, first_)) + (first + I) % per_line * Width;
      real[I] = imag[I] = Vector{};
    });
    for (Index k = 0; k < count; ++k) {
      unrolled<Count>([&]<Index I>() {
        Vector entries;
        R::load(entries, l[I] + k * line);
        real[I] += entries * std::real(weights[k]);
        if constexpr (is_complex<T>) {
          imag[I] += entries * weights[k].imag();
        }
      });
    }
    unrolled<Count>([&]<Index I>() {
      Vector result;
      R::load(result, x + I * Width);
      result -= real[I];
      if constexpr (is_complex<T>) {
        R::turn(real[I], imag[I]);
        result -= real[I];
      }
      R::store(x + I * Width, result);
    });
  }

  double sum_of_squares(const T *x) const {
    Vector sums{};
    for (Index place = progress_.done / height * line; place < tiles_ * line; place += Width) {
      Vector entries;
      R::load(entries, doubles_of(x) + place);
      sums += entries * entries;
    }
    double sum = 0;
    unrolled<Width>([&]<Index I>() { sum += sums[I]; });
    return sum;
  }

  // The place of the largest entry before `end`.
  Index largest(const T *x, Index end) const {
    Index place = progress_.done;
    double size = 0;
    for (Index i = place; i < end; ++i) {
      if (abs_squared(x[i]) > size) {
        size = abs_squared(x[i]);
        place = i;
      }
    }
    return place;
  }

  static void add(Vector &sum, const T *x, Index place, const T &factor) {
    Vector entries;
    R::load(entries, doubles_of(x) + place);
    R::add_product(sum, entries, factor);
  }

  // Column k of that side is what terms(sum, place) adds up.
  template <class Terms> void store(const Trapezoid<T> &side, Index k, const Terms &terms) const {
    for (Index tile = k / height; tile < tiles_; ++tile) {
      double *l = doubles_of(side.at(tile, k));
      for (Index i = 0; i < line; i += Width) {
        Vector sum{};
        terms(sum, tile * line + i);
        R::store(l + i, sum);
      }
    }
  }

  void set_pivot(Index k, T diagonal, T below, T inverse_diagonal, T inverse_below) const {
    front_.d.diagonal[k] = diagonal;
    front_.d.below[k] = below;
    front_.inverse.diagonal[k] = inverse_diagonal;
    front_.inverse.below[k] = inverse_below;
  }

  // Swaps rows and columns k < c.
  void swap(Index k, Index c) const {
    std::swap(a_(k, k), a_(c, c));
    swap_on_side(a_, mirror_, front_.labels, k, c);
    if (!front_.pivoting.symmetric) {
      swap_on_side(mirror_, a_, front_.mirror_labels, k, c);
      std::swap(a_(c, k), mirror_(c, k));
    }
  }

  void swap_on_side(const Trapezoid<T> &side, const Trapezoid<T> &other, std::int32_t *labels,
                    Index k, Index c) const {
    std::swap(labels[k], labels[c]);
    swap_left(side, k, c);
    T *across = &other(c, 0);
    for (Index i = k + 1; i < c; ++i) {
      std::swap(side(i, k), across[i * height]);
    }
    swap_below(side, k, c);
  }

  // Swaps rows k < c alone. The diagonal is kept in the panel, and not in its mirror.
  void swap_rows(Index k, Index c) const {
    std::swap(front_.labels[k], front_.labels[c]);
    swap_left(a_, k, c);
    T *lower = &a_(c, 0);
    std::swap(a_(k, k), lower[k * height]);
    for (Index j = k + 1; j <= c; ++j) {
      std::swap(mirror_(j, k), lower[j * height]);
    }
    swap_below(mirror_, k, c);
  }

  // Rows k < c, left of column k.
  static void swap_left(const Trapezoid<T> &side, Index k, Index c) {
    T *upper = &side(k, 0), *lower = &side(c, 0);
    for (Index j = 0; j < k; ++j) {
      std::swap(upper[j * height], lower[j * height]);
    }
  }

  // Columns k < c, below row c.
  void swap_below(const Trapezoid<T> &side, Index k, Index c) const {
    for (Index i = c + 1; i < tiles_for<T>(c + 1) * height; ++i) {
      std::swap(side(i, k), side(i, c));
    }
    for (Index tile = tiles_for<T>(c + 1); tile < tiles_; ++tile) {
      std::swap_ranges(side.at(tile, k), side.at(tile, k) + height, side.at(tile, c));
    }
  }

  const DenseFront<T> &front_;
  const Trapezoid<T> a_;
  const Trapezoid<T> mirror_;
  const Index tiles_;
  const Index first_;
  Progress &progress_;
  PivotRecord &record_;
};

INFGMRES_END_INLINED

} // namespace

template <class T> Index eliminate(const DenseFront<T> &front, PivotRecord &record, Index leading) {
  const Index columns = front.panel.columns;
  Progress progress{.end = leading};
  while (progress.end < columns || progress.failures < columns - progress.done) {
    if (progress.failures >= progress.end - progress.done) {
      progress = {progress.done, progress.done, 0, columns};
    }
    const Index first = progress.done;
    with_registers(front.pivoting.instructions,
                   [&]<Index Width>() { Block<T, Width>(front, progress, record).eliminate(); });
    if (first < progress.done && progress.done < columns) {
      const Range pivots{first, progress.done}, rest{progress.done, columns};
      subtract_pivots(front, pivots, front.panel, rest, false);
      if (!front.pivoting.symmetric) {
        subtract_pivots(front.transposed(), pivots, front.mirror, rest, false);
      }
    }
  }
  return progress.done;
}

template Index eliminate(const DenseFront<double> &, PivotRecord &, Index);
template Index eliminate(const DenseFront<Complex> &, PivotRecord &, Index);

} // namespace infgmres::ldlt
