#include "storage/storage.hpp"

#include "platform/files.hpp"
#include "storage/file_format.hpp"
#include "storage/join.hpp"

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

// As a path, the name is UTF-8 on Windows too.
std::ifstream open_for_reading(const fs::path &path) {
  return std::ifstream(path, std::ios::binary);
}

std::string name_beside(const std::string &path, Index first_row) {
  return join(path, ".row", first_row);
}

// What a link points to is replaced, not the link. Unlike fs::canonical, this needs no file there.
std::string behind_links(const std::string &path) {
  constexpr int most_links = 40; // as in Linux
  fs::path target = path;
  std::error_code error;
  for (int links = 0; fs::is_symlink(target, error); ++links) {
    target = target.parent_path() / fs::read_symlink(target, error);
    if (error || links == most_links) {
      fail_on("follow the link", path, error ? error.default_error_condition().value() : ELOOP);
    }
  }
  return target.string();
}

// The first row of the file, if that holds a part of that run.
std::optional<Index> first_row_of_part(const std::string &path, std::uint64_t run) {
  try {
    std::ifstream stream = open_for_reading(path);
    const PartHeader header = read_part_header(stream, path);
    return header.run_id == run ? std::optional(header.first_row) : std::nullopt;
  } catch (const Error &) {
    return std::nullopt;
  }
}

// A file that takes the place of another only when it is whole.
class Replacement {
public:
  explicit Replacement(const std::string &path) : name_(path), target_(behind_links(path)) {
    std::error_code ignored;
    const fs::file_status old = fs::status(target_, ignored);
    if (fs::exists(old) && !fs::is_regular_file(old)) {
      fail(INFGMRES_ERROR_FILE, "cannot write \"", path, "\": it is not a regular file");
    }
    if (fs::exists(old)) {
      // A process that saves another part may have just moved the old file away.
      check(platform::may_write(target_) || errno == ENOENT);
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
      std::remove(temporary_.c_str()); // fs::remove would allocate, and so might throw
    }
  }

  void write(const char *bytes, std::size_t count) {
    check(std::fwrite(bytes, 1, count, file_) == count);
  }

  void commit() {
    close();
    move_to(target_);
  }

  // Processes that save their parts to one name do not talk to each other. The first to link its
  // file to the name keeps it, and the others go beside it. So no step may replace a file unseen.
  void commit_part(std::uint64_t run, Index first_row) {
    close();
    const std::string aside = temporary_ + "-old";
    for (std::error_code error; fs::create_hard_link(temporary_, target_, error), error;) {
      if (error != std::errc::file_exists) {
        // Without links, any part may end up under the name, so each also keeps a copy.
        fs::copy_file(temporary_, name_beside(target_, first_row),
                      fs::copy_options::overwrite_existing, error);
        errno = error.default_error_condition().value();
        check(!error);
        return move_to(target_);
      }
      if (const std::optional<Index> other = first_row_of_part(target_, run)) {
        return move_to(*other == first_row ? target_ : name_beside(target_, first_row));
      }
      if (!platform::replace_file(target_, aside)) {
        check(errno == ENOENT);
      } else if (const std::optional<Index> other = first_row_of_part(aside, run)) {
        check(platform::replace_file(aside, name_beside(target_, *other)));
      } else {
        fs::remove(aside, error);
      }
    }
  }

private:
  void close() {
    check(platform::flush_to_disk(file_));
    check(std::fclose(std::exchange(file_, nullptr)) == 0);
    if (std::error_code ignored; permissions_) {
      fs::permissions(temporary_, *permissions_, ignored);
    }
  }

  void move_to(const std::string &path) {
    check(platform::replace_file(temporary_, path));
    committed_ = true;
  }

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

Solution load_file(const std::string &path, const Definitions &functions) {
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (error) {
    fail_on("read", path, error.default_error_condition().value());
  }
  if (!fs::is_regular_file(status)) {
    fail(INFGMRES_ERROR_FILE, "cannot read \"", path, "\": it is not a regular file");
  }
  std::ifstream stream = open_for_reading(path);
  if (!stream) {
    fail_on("read", path, errno);
  }
  return read_solution(stream, join("\"", path, "\""), functions);
}

} // namespace

void save_solution(const Solution &solution, const std::string &path) {
  Replacement file(path);
  write_solution(solution, [&](const char *bytes, std::size_t count) { file.write(bytes, count); });
  const Distribution &own = solution.distribution;
  if (own.is_part()) {
    file.commit_part(run_id(solution), saved_first_row(own));
  } else {
    file.commit();
  }
}

void check_can_save(const std::string &path) { const Replacement file(path); }

void save_text(std::string_view text, const std::string &path) {
  Replacement file(path);
  file.write(text.data(), text.size());
  file.commit();
}

Solution load_solution(const std::string &path, const Definitions &functions) {
  Solution named = load_file(path, functions);
  const Distribution own = named.distribution;
  if (!own.is_part()) {
    return named;
  }
  const std::uint64_t run = run_id(named);
  std::vector<Solution> parts;
  const std::string target = behind_links(path);
  for (Index row = 0; row < own.global_rows; row += parts.back().distribution.rows) {
    const std::string name = name_beside(target, row);
    if (row != own.first_row && first_row_of_part(name, run) != row) {
      return named;
    }
    parts.push_back(row == own.first_row ? named : load_file(name, functions));
  }
  return join_solutions(std::move(parts));
}

} // namespace infgmres
