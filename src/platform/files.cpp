#include "platform/files.hpp"

#include <fcntl.h>

#include <cerrno>
#include <filesystem>

#if defined(_WIN32)
#include <io.h>
#include <process.h>
#include <sys/stat.h>
#else
#include <unistd.h>
#endif

namespace platform {
namespace {

#if defined(_WIN32)
constexpr int write_access = 2;
int open_new(const char *name, bool /*owner_only*/) {
  return _open(name, _O_WRONLY | _O_CREAT | _O_EXCL | _O_BINARY | _O_NOINHERIT,
               _S_IREAD | _S_IWRITE);
}
int fsync(int descriptor) { return _commit(descriptor); }
#else
constexpr int write_access = W_OK;
int open_new(const char *name, bool owner_only) {
  return open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, owner_only ? 0600 : 0666);
}
#endif

} // namespace

bool may_write(const std::string &path) { return access(path.c_str(), write_access) == 0; }

std::FILE *create_numbered(const std::string &stem, std::string &name, bool owner_only) {
  constexpr int attempts = 1000;
  for (int attempt = 0; attempt < attempts; ++attempt) {
    std::string candidate = stem + std::to_string(getpid()) + "-" + std::to_string(attempt);
    const int descriptor = open_new(candidate.c_str(), owner_only);
    if (descriptor < 0 && errno == EEXIST) {
      continue;
    }
    std::FILE *file = descriptor < 0 ? nullptr : fdopen(descriptor, "wb");
    if (file != nullptr) {
      name = std::move(candidate);
    } else if (descriptor >= 0) {
      close(descriptor);
      std::remove(candidate.c_str());
      errno = ENOMEM;
    }
    return file;
  }
  return nullptr;
}

bool flush_to_disk(std::FILE *file) { return std::fflush(file) == 0 && fsync(fileno(file)) == 0; }

bool replace_file(const std::string &from, const std::string &to) {
  std::error_code error;
  std::filesystem::rename(from, to, error);
  errno = error.default_error_condition().value();
  return !error;
}

bool is_terminal(std::FILE *file) { return isatty(fileno(file)) != 0; }

} // namespace platform
