#pragma once

#include "base/buffer.hpp"
#include "linalg/simd.hpp"
#include "linalg/team.hpp"

#include <algorithm>
#include <array>
#include <span>
#include <vector>

namespace infgmres {

// conj(a) b, one term of an inner product.
template <class T> T inner(T a, T b) { return times(conjugate(a), b); }

// In bytes. Sparse rows take so many instructions that the processor does not look far enough ahead
// by itself.
inline constexpr Index sparse_lookahead = 2048;

// The copy of the body lets the compiler keep what it captured in registers.
namespace loops {

template <class Body> void for_rows(Index begin, Index end, Body body) {
  for (Index i = begin; i < end; ++i) {
    body(i);
  }
}

template <class Body> void for_rows_backward(Index begin, Index end, Body body) {
  for (Index i = end - 1; i >= begin; --i) {
    body(i);
  }
}

template <class Sums, class Body> Sums sum_rows(Index begin, Index end, Body body) {
  Sums sums{};
  for (Index i = begin; i < end; ++i) {
    body(i, sums);
  }
  return Sums(sums);
}

// In four interleaved sums so that the additions overlap.
template <class T> T dot(Index count, const T *x, const T *y) {
  std::array<T, 4> sums{};
  Index i = 0;
  for (; i + 4 <= count; i += 4) {
    for (int lane = 0; lane < 4; ++lane) {
      sums[lane] += inner(x[i + lane], y[i + lane]);
    }
  }
  for (; i < count; ++i) {
    sums[0] += inner(x[i], y[i]);
  }
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

} // namespace loops

// Runs body(i) for begin <= i < end.
template <class Body> void for_rows(Index begin, Index end, const Body &body) {
  vectorized<loops::for_rows<Body>>(begin, end, body);
}

template <class Body> void for_rows_backward(Index begin, Index end, const Body &body) {
  vectorized<loops::for_rows_backward<Body>>(begin, end, body);
}

// Runs body(i, sums) in order, on an array of sums that starts at zero.
template <class Sums, class Body> Sums sum_rows(Index begin, Index end, const Body &body) {
  return vectorized<loops::sum_rows<Sums, Body>>(begin, end, body);
}

// x^H y
template <class T> T dot(Index count, const T *x, const T *y) {
  return vectorized<loops::dot<T>>(count, x, y);
}

// Rows 0..n in equal contiguous blocks, which a team works on at once. Sums are taken block by
// block and then in order, so they depend on the number of blocks alone.
class RowBlocks {
public:
  static constexpr Index most_sums = 32;

  RowBlocks(Team &team, Index rows, int count)
      : team_(&team), rows_(rows), count_(count), partial_sums_(count * most_sums) {}

  [[nodiscard]] Team &team() const { return *team_; }
  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] int count() const { return count_; }
  [[nodiscard]] Index start(int block) const { return rows_ * block / count_; }

  // task(begin, end, block) for each block. The team may have shrunk since the blocks were cut.
  template <class Task> void run(const Task &task) const {
    const int members = std::min(count_, team_->size());
    team_->run(members, [&](int member) {
      for (int block = member; block < count_; block += members) {
        task(start(block), start(block + 1), block);
      }
    });
  }

  // body(i) for each row.
  template <class Body> void each(const Body &body) const {
    run([&](Index begin, Index end, int) { for_rows(begin, end, body); });
  }

  // task(begin, end, block) returns an array of at most most_sums numbers; these are added up.
  template <class Task> auto sum_blocks(const Task &task) {
    using Sums = decltype(task(0, 0, 0));
    static_assert(std::tuple_size_v<Sums> <= most_sums);
    run([&](Index begin, Index end, int block) {
      std::ranges::copy(task(begin, end, block), &partial_sums_[block * most_sums]);
    });
    Sums totals{};
    for (int block = 0; block < count_; ++block) {
      for (std::size_t k = 0; k < totals.size(); ++k) {
        totals[k] += narrow<typename Sums::value_type>(partial_sums_[block * most_sums + k]);
      }
    }
    return totals;
  }

  // body(i, sums) for each row, which adds to `count` sums of type T.
  template <class T, std::size_t count, class Body> std::array<T, count> sum(const Body &body) {
    return sum_blocks([&](Index begin, Index end, int) {
      return sum_rows<std::array<T, count>>(begin, end, body);
    });
  }

private:
  Team *team_;
  Index rows_;
  int count_;
  std::vector<Complex> partial_sums_;
};

} // namespace infgmres
