#pragma once

#include "base/types.hpp"

#include <algorithm>
#include <bit>
#include <span>
#include <vector>

namespace infgmres::amg {

// Sums values by column. It hashes, so that a thread's memory follows the longest row and not n.
template <class T> class RowAccumulator {
public:
  struct Item {
    std::int32_t column;
    std::uint32_t slot;
    T value;
  };

  // Starts a row that receives at most that many values.
  void start(Index most) {
    for (const Item &item : items()) {
      places_[item.slot] = unused;
    }
    count_ = 0;
    if (most > std::ssize(items_)) {
      items_.resize(std::bit_ceil(static_cast<std::size_t>(std::clamp<Index>(most, 64, 1 << 30))));
      places_.assign(2 * items_.size(), unused);
    }
  }

  void add(std::int32_t column, T value) {
    const std::size_t mask = places_.size() - 1;
    std::size_t slot = (static_cast<std::uint64_t>(column) * 0x9e3779b97f4a7c15U >> 32) & mask;
    for (; places_[slot] != unused; slot = (slot + 1) & mask) {
      if (Item &item = items_[places_[slot]]; item.column == column) {
        item.value += value;
        return;
      }
    }
    places_[slot] = static_cast<std::int32_t>(count_);
    items_[count_++] = {column, static_cast<std::uint32_t>(slot), value};
  }

  // In order of arrival. They may be reordered once the row is complete.
  std::span<Item> items() { return {items_.data(), count_}; }

private:
  static constexpr std::int32_t unused = -1;

  std::vector<Item> items_;
  std::vector<std::int32_t> places_;
  std::size_t count_ = 0;
};

} // namespace infgmres::amg
