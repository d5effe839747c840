#include "faults/heap.hpp"

#include <SuiteSparse_config.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <new>

namespace faults::heap {
namespace {

std::atomic<std::int64_t> live = 0;
std::atomic<std::int64_t> left = 0;
std::atomic<std::int64_t> refused_to_suitesparse = 0;
std::atomic<bool> short_of_memory = false;
std::atomic<bool> short_for_good = false;
thread_local bool exempt = false;

bool refuse() {
  if (!short_of_memory || exempt) {
    return false;
  }
  const std::int64_t before = left--;
  return before == 0 || (before < 0 && short_for_good);
}

bool refuse_suitesparse() {
  const bool refusal = refuse();
  refused_to_suitesparse += refusal ? 1 : 0;
  return refusal;
}

void *counted(void *block) {
  live += block != nullptr ? 1 : 0;
  return block;
}

void release(void *block) {
  live -= block != nullptr ? 1 : 0;
  std::free(block);
}

void *try_new(std::size_t bytes) {
  return refuse() ? nullptr : counted(std::malloc(std::max<std::size_t>(bytes, 1)));
}

void *new_or_throw(std::size_t bytes) {
  void *block = try_new(bytes);
  return block != nullptr ? block : throw std::bad_alloc();
}

void *hooked_malloc(std::size_t bytes) {
  return refuse_suitesparse() ? nullptr : counted(std::malloc(bytes));
}

void *hooked_calloc(std::size_t count, std::size_t size) {
  return refuse_suitesparse() ? nullptr : counted(std::calloc(count, size));
}

void *hooked_realloc(void *block, std::size_t bytes) {
  if (block == nullptr) {
    return hooked_malloc(bytes);
  }
  return refuse_suitesparse() ? nullptr : std::realloc(block, bytes);
}

[[maybe_unused]] const bool hooked = [] {
#if SUITESPARSE_MAIN_VERSION >= 7
  SuiteSparse_config_malloc_func_set(hooked_malloc);
  SuiteSparse_config_calloc_func_set(hooked_calloc);
  SuiteSparse_config_realloc_func_set(hooked_realloc);
  SuiteSparse_config_free_func_set(release);
#else
  SuiteSparse_config.malloc_func = hooked_malloc;
  SuiteSparse_config.calloc_func = hooked_calloc;
  SuiteSparse_config.realloc_func = hooked_realloc;
  SuiteSparse_config.free_func = release;
#endif
  return true;
}();

} // namespace

std::int64_t live_blocks() { return live; }
bool refused() { return left < 0; }
std::int64_t suitesparse_refusals() { return refused_to_suitesparse; }

Shortage::Shortage(std::int64_t granted, bool lasting) {
  left = granted;
  short_for_good = lasting;
  short_of_memory = true;
}

Shortage::~Shortage() { short_of_memory = false; }

Exemption::Exemption() { exempt = true; }
Exemption::~Exemption() { exempt = false; }

} // namespace faults::heap

// A sanitizer brings its own of each form, so none can be left to forward to the others.
using faults::heap::new_or_throw;
using faults::heap::release;
using faults::heap::try_new;

void *operator new(std::size_t bytes) { return new_or_throw(bytes); }
void *operator new[](std::size_t bytes) { return new_or_throw(bytes); }
void *operator new(std::size_t bytes, const std::nothrow_t &) noexcept { return try_new(bytes); }
void *operator new[](std::size_t bytes, const std::nothrow_t &) noexcept { return try_new(bytes); }
void operator delete(void *block) noexcept { release(block); }
void operator delete[](void *block) noexcept { release(block); }
void operator delete(void *block, std::size_t) noexcept { release(block); }
void operator delete[](void *block, std::size_t) noexcept { release(block); }
void operator delete(void *block, const std::nothrow_t &) noexcept { release(block); }
void operator delete[](void *block, const std::nothrow_t &) noexcept { release(block); }
