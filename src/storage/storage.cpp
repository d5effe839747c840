#include "storage/storage.hpp"

#include "platform/files.hpp"
#include "storage/file_format.hpp"

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <utility>

namespace infgmres {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail_on(const char *action, const std::string &path, int code) {
  fail(code == ENOMEM ? INFGMRES_ERROR_OUT_OF_MEMORY : INFGMRES_ERROR_FILE, "cannot ", action,
       " \"", path, "\": ", std::generic_category().message(code));
}

// A file that takes the place of another only when it is whole.
class Replacement {
public:
  explicit Replacement(const std::string &path) : name_(path), target_(path) {
    std::error_code error;
    const fs::file_status old = fs::status(path, error);
    if (fs::exists(old) && !fs::is_regular_file(old)) {
      fail(INFGMRES_ERROR_FILE, "cannot write \"", path, "\": it is not a regular file");
    }
    if (fs::exists(old)) {
      check(platform::may_write(path));
      // Replace what a link points to, not the link.
      target_ = fs::canonical(path, error).string();
      errno = error.default_error_condition().value();
      check(!error);
      permissions_ = old.permissions() & fs::perms::all;
    }
    file_ = platform::create_numbered(target_ + ".tmp", temporary_, permissions_.has_value());
    check(file_ != nullptr);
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
    check(platform::flush_to_disk(file_));
    check(std::fclose(std::exchange(file_, nullptr)) == 0);
    if (std::error_code ignored; permissions_) {
      fs::permissions(temporary_, *permissions_, ignored);
    }
    check(platform::replace_file(temporary_, target_));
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
  std::optional<fs::perms> permissions_; // of the file that it replaces
  std::FILE *file_ = nullptr;
  bool committed_ = false;
};

} // namespace

void save_solution(const Solution &solution, const std::string &path) {
  Replacement file(path);
  write_solution(solution, [&](const char *bytes, std::size_t count) { file.write(bytes, count); });
  file.commit();
}

void save_text(std::string_view text, const std::string &path) {
  Replacement file(path);
  file.write(text.data(), text.size());
  file.commit();
}

Solution load_solution(const std::string &path, const Definitions &functions) {
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (error) {
    fail_on("read", path, error.default_error_condition().value());
  }
  if (!fs::is_regular_file(status)) {
    fail(INFGMRES_ERROR_FILE, "cannot read \"", path, "\": it is not a regular file");
  }
  std::ifstream stream(path, std::ios::binary);
  if (!stream) {
    fail_on("read", path, errno);
  }
  return read_solution(stream, join("\"", path, "\""), functions);
}

} // namespace infgmres
