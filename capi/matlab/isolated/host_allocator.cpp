// Exempts the allocator from RTLD_DEEPBIND. Where the host replaces malloc, libc's strdup uses the
// replacement, and a deep-bound dependency (libgfortran does it) would hand the result to libc's
// own free. These definitions come first in the deep search order, and lead back to the host's.
#include <dlfcn.h>
#include <malloc.h>

#include <cstdlib>

namespace {

// RTLD_DEFAULT would search in this module's order, and find the function itself.
template <class Function> Function *find(const char *name) {
  return reinterpret_cast<Function *>(dlsym(dlopen(nullptr, RTLD_LAZY), name));
}

struct Allocator {
  void *(*malloc)(size_t) = find<void *(size_t)>("malloc");
  void *(*calloc)(size_t, size_t) = find<void *(size_t, size_t)>("calloc");
  void *(*realloc)(void *, size_t) = find<void *(void *, size_t)>("realloc");
  void *(*memalign)(size_t, size_t) = find<void *(size_t, size_t)>("memalign");
  void *(*aligned_alloc)(size_t, size_t) = find<void *(size_t, size_t)>("aligned_alloc");
  int (*posix_memalign)(void **, size_t,
                        size_t) = find<int(void **, size_t, size_t)>("posix_memalign");
  void *(*valloc)(size_t) = find<void *(size_t)>("valloc");
  size_t (*usable_size)(void *) = find<size_t(void *)>("malloc_usable_size");
  void (*free)(void *) = find<void(void *)>("free");
};

// The dependencies allocate before this module's constructors run.
const Allocator &host() {
  static const Allocator allocator;
  return allocator;
}

} // namespace

extern "C" {
void *malloc(size_t size) noexcept { return host().malloc(size); }
void *calloc(size_t count, size_t size) noexcept { return host().calloc(count, size); }
void *realloc(void *block, size_t size) noexcept { return host().realloc(block, size); }
void *memalign(size_t alignment, size_t size) noexcept { return host().memalign(alignment, size); }
void *aligned_alloc(size_t alignment, size_t size) noexcept {
  return host().aligned_alloc(alignment, size);
}
int posix_memalign(void **block, size_t alignment, size_t size) noexcept {
  return host().posix_memalign(block, alignment, size);
}
void *valloc(size_t size) noexcept { return host().valloc(size); }
size_t malloc_usable_size(void *block) noexcept { return host().usable_size(block); }
void free(void *block) noexcept { host().free(block); }
}
