#include "solution/storage.hpp"

#include "solution/file_format.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <utility>

namespace infgmres {
namespace {

[[noreturn]] void fail_on(const char *action, const std::string &path, int code) {
  fail(code == ENOMEM ? INFGMRES_ERROR_OUT_OF_MEMORY : INFGMRES_ERROR_FILE, "cannot ", action,
       " \"", path, "\": ", std::generic_category().message(code));
}

// A file that takes the place of another only when it is whole.
class Replacement {
public:
  explicit Replacement(const std::string &path) : name_(path), target_(path) {
    struct stat old {};
    const bool exists = stat(path.c_str(), &old) == 0;
    if (exists && !S_ISREG(old.st_mode)) {
      fail(INFGMRES_ERROR_FILE, "cannot write \"", path, "\": it is not a regular file");
    }
    if (exists) {
      check(access(path.c_str(), W_OK) == 0);
      // Replace what a link points to, not the link.
      std::error_code error;
      target_ = std::filesystem::canonical(path, error).string();
      errno = error.value();
      check(!error);
    }
    for (int attempt = 0; file_ == nullptr; ++attempt) {
      temporary_ = join(target_, ".", getpid(), "-", attempt, ".tmp");
      file_ = std::fopen(temporary_.c_str(), "wbxe");
      check(file_ != nullptr || (errno == EEXIST && attempt < 1000));
    }
    if (exists) {
      fchmod(fileno(file_), old.st_mode & 0777U);
    }
  }
  Replacement(const Replacement &) = delete;
  Replacement &operator=(const Replacement &) = delete;

  ~Replacement() {
    if (file_ != nullptr) {
      std::fclose(file_);
    }
    if (!committed_) {
      std::remove(temporary_.c_str());
    }
  }

  void write(const char *bytes, std::size_t count) {
    check(std::fwrite(bytes, 1, count, file_) == count);
  }

  void commit() {
    check(std::fflush(file_) == 0 && fsync(fileno(file_)) == 0);
    check(std::fclose(std::exchange(file_, nullptr)) == 0);
    check(std::rename(temporary_.c_str(), target_.c_str()) == 0);
    committed_ = true;
  }

private:
  void check(bool succeeded) const {
    if (!succeeded) {
      fail_on("write", name_, errno);
    }
  }

  std::string name_;
  std::string target_;
  std::string temporary_;
  std::FILE *file_ = nullptr;
  bool committed_ = false;
};

} // namespace

void save_solution(const Solution &solution, const std::string &path) {
  Replacement file(path);
  write_solution(solution, [&](const char *bytes, std::size_t count) { file.write(bytes, count); });
  file.commit();
}

Solution load_solution(const std::string &path, const Definitions &functions) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) {
    fail_on("read", path, errno);
  }
  if (!S_ISREG(status.st_mode)) {
    fail(INFGMRES_ERROR_FILE, "cannot read \"", path, "\": it is not a regular file");
  }
  std::ifstream stream(path, std::ios::binary);
  if (!stream) {
    fail_on("read", path, errno);
  }
  return read_solution(stream, join("\"", path, "\""), functions);
}

} // namespace infgmres
