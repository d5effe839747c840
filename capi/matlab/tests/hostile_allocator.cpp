// Replaces malloc and operator new for the whole process, as hosts with a tuned allocator do. Each
// block carries a mark, and freeing a block of another allocator aborts.
#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <new>

extern "C" {
void *__libc_memalign(size_t alignment, size_t size);
void __libc_free(void *block);
}

namespace {

constexpr uint64_t malloc_mark = 0x6d616c6c6f630001;
constexpr uint64_t new_mark = 0x6e65770000000001;

// The mark comes last, where glibc keeps a block's size, so that its free rejects these blocks too.
struct Header {
  void *start;
  size_t size;
  uint64_t mark;
};

Header *header_of(void *block) { return static_cast<Header *>(block) - 1; }

void *allocate(size_t size, size_t alignment, uint64_t mark) {
  const size_t offset = std::max<size_t>(alignment, 32);
  auto *start = static_cast<char *>(__libc_memalign(offset, offset + size));
  if (start == nullptr) {
    std::abort();
  }
  *header_of(start + offset) = {start, size, mark};
  return start + offset;
}

void deallocate(void *block, uint64_t mark) {
  if (block == nullptr) {
    return;
  }
  if (header_of(block)->mark != mark) {
    std::fputs("the host's allocator was given a foreign block\n", stderr);
    std::abort();
  }
  header_of(block)->mark = 0;
  __libc_free(header_of(block)->start);
}

} // namespace

extern "C" {

void *malloc(size_t size) noexcept { return allocate(size, 0, malloc_mark); }

void free(void *block) noexcept { deallocate(block, malloc_mark); }

void *calloc(size_t count, size_t size) noexcept {
  return std::memset(allocate(count * size, 0, malloc_mark), 0, count * size);
}

void *realloc(void *block, size_t size) noexcept {
  void *moved = allocate(size, 0, malloc_mark);
  if (block != nullptr) {
    std::memcpy(moved, block, std::min(size, header_of(block)->size));
    deallocate(block, malloc_mark);
  }
  return moved;
}

void *aligned_alloc(size_t alignment, size_t size) noexcept {
  return allocate(size, alignment, malloc_mark);
}

void *memalign(size_t alignment, size_t size) noexcept { return aligned_alloc(alignment, size); }

int posix_memalign(void **block, size_t alignment, size_t size) noexcept {
  *block = aligned_alloc(alignment, size);
  return 0;
}
}

void *operator new(size_t size) { return allocate(size, 0, new_mark); }

void operator delete(void *block) noexcept { deallocate(block, new_mark); }

void operator delete(void *block, size_t) noexcept { deallocate(block, new_mark); }
