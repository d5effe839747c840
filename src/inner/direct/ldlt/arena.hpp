#pragma once

#include "base/buffer.hpp"
#include "inner/direct/ldlt/tiles.hpp"

#include <functional>

namespace infgmres::ldlt {

// A stack of memory in whole cache lines. What it has handed out never moves, and it keeps its
// pages for the next factorization, since touching new ones takes as long as a small front does.
class Arena {
public:
  // The size that it will probably reach, in doubles.
  void expect(Index doubles) { expected_ = doubles; }

  double *take(Index doubles) {
    doubles = whole_lines(doubles);
    while (current_ < chunks_.size() && used_ + doubles > chunks_[current_].size()) {
      ++current_;
      used_ = 0;
    }
    if (current_ == chunks_.size()) {
      const Index held = bytes() / 8;
      chunks_.emplace_back(std::max({doubles, expected_ - held, held / 4, least_chunk}));
    }
    used_ += doubles;
    return chunks_[current_].start() + used_ - doubles;
  }

  // Takes back all from that place on.
  void rewind(const double *place) {
    while (!chunks_[current_].holds(place)) {
      --current_;
    }
    used_ = whole_lines(place - chunks_[current_].start());
  }

  void clear() { used_ = 0, current_ = 0; }
  void release() { *this = {}; }

  [[nodiscard]] Index bytes() const {
    Index total = 0;
    for (const Chunk &chunk : chunks_) {
      total += 8 * chunk.size();
    }
    return total;
  }

private:
  static constexpr Index least_chunk = 512;

  static Index whole_lines(Index doubles) { return (doubles + line - 1) / line * line; }

  class Chunk {
  public:
    explicit Chunk(Index doubles) : memory_(doubles + line) {}

    [[nodiscard]] Index size() const { return std::ssize(memory_) - line; }
    double *start() {
      return memory_.data() + (0 - reinterpret_cast<std::uintptr_t>(memory_.data()) / 8) % line;
    }
    bool holds(const double *place) {
      return std::less_equal<>()(start(), place) && std::less_equal<>()(place, start() + size());
    }

  private:
    Buffer<double> memory_;
  };

  std::vector<Chunk> chunks_;
  std::size_t current_ = 0;
  Index used_ = 0;
  Index expected_ = 0;
};

} // namespace infgmres::ldlt
