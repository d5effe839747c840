#include "platform/process.hpp"

#include <algorithm>
#include <csignal>
#include <cstdlib>

#if defined(_WIN32)
#include <windows.h>

extern "C" IMAGE_DOS_HEADER __ImageBase; // the linker puts it at the start of each module
#else
#include <dlfcn.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>
#endif

#if defined(__linux__)
#include <sys/auxv.h>
#endif

namespace platform {

#if defined(_WIN32)

// Windows binds each import to one DLL, so only those that this module imports can answer its
// calls. The process may well hold other copies of OpenBLAS, such as NumPy's.
void *find_symbol(const char *name) {
  const char *start = reinterpret_cast<const char *>(&__ImageBase);
  const auto *headers = reinterpret_cast<const IMAGE_NT_HEADERS *>(start + __ImageBase.e_lfanew);
  const auto *entry = reinterpret_cast<const IMAGE_IMPORT_DESCRIPTOR *>(
      start + headers->OptionalHeader.DataDirectory[IMAGE_DIRECTORY_ENTRY_IMPORT].VirtualAddress);
  for (; entry->Name != 0; ++entry) {
    const HMODULE library = GetModuleHandleA(start + entry->Name);
    if (const FARPROC symbol = library == nullptr ? nullptr : GetProcAddress(library, name)) {
      return reinterpret_cast<void *>(symbol);
    }
  }
  return nullptr;
}

bool after_fork(void (* /*handler*/)()) { return true; }
std::optional<std::size_t> address_space_limit() { return std::nullopt; }
bool has_address_space(std::size_t /*bytes*/) { return true; }
void ignore_write_signals() {}

#else

void *find_symbol(const char *name) {
  void *symbol = dlsym(RTLD_DEFAULT, name);
  dlerror(); // or the host would take a miss for an error of its own
  return symbol;
}

bool after_fork(void (*handler)()) { return pthread_atfork(nullptr, nullptr, handler) == 0; }

std::optional<std::size_t> address_space_limit() {
  rlim_t least = RLIM_INFINITY;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0) {
      least = std::min(least, limit.rlim_cur);
    }
  }
  return least == RLIM_INFINITY ? std::nullopt : std::optional<std::size_t>(least);
}

bool has_address_space(std::size_t bytes) {
  void *trial = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return trial != MAP_FAILED && munmap(trial, bytes) == 0; // NOLINT(performance-no-int-to-ptr)
}

void ignore_write_signals() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

#endif

#if defined(__linux__)
void restart_with(const char *variable, const char *value, char **arguments) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  const auto *program = reinterpret_cast<const char *>(getauxval(AT_EXECFN));
  if (program != nullptr && std::getenv(variable) == nullptr && setenv(variable, value, 0) == 0) {
    execv(program, arguments);
  }
}
#else
void restart_with(const char * /*variable*/, const char * /*value*/, char ** /*arguments*/) {}
#endif

} // namespace platform
