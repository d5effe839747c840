#pragma once

#include "base/types.hpp"

#include <cstddef>
#include <new>
#include <utility>
#include <vector>

namespace infgmres {

// Asks the system to back a long array with huge pages, which makes its first touch cheaper.
void prefer_huge_pages(void *memory, std::size_t bytes) noexcept;

// Leaves new doubles and integers unset, so that memory is first touched by the code that fills it.
template <class T> struct UnsetAllocator {
  using value_type = T;

  UnsetAllocator() = default;
  template <class Other> explicit UnsetAllocator(const UnsetAllocator<Other> & /*other*/) {}

  T *allocate(std::size_t count) {
    T *memory = std::allocator<T>().allocate(count);
    prefer_huge_pages(memory, count * sizeof(T));
    return memory;
  }
  void deallocate(T *memory, std::size_t count) { std::allocator<T>().deallocate(memory, count); }
  template <class Item> void construct(Item *place) { ::new (static_cast<void *>(place)) Item; }
  bool operator==(const UnsetAllocator &) const = default;
};

// The container for arrays of size n. Buffer<double>(n) is unset; Buffer<double>(n, 0.0) is zero.
template <class T> using Buffer = std::vector<T, UnsetAllocator<T>>;

template <class Container> Index bytes_of(const Container &items) {
  return static_cast<Index>(items.size() * sizeof(typename Container::value_type));
}

} // namespace infgmres
