#include "destinations.hpp"

#include "formats/read.hpp"
#include "library.hpp"
#include "model.hpp"
#include "platform/files.hpp"

#include <cerrno>
#include <cstring>
#include <filesystem>

namespace cli {
namespace {

namespace fs = std::filesystem;

bool is_destination(const Argument &argument) {
  return argument.flag == "--solutions" || argument.flag == "--plot" ||
         argument.flag == "--touchstone" || argument.flag == "--modes" ||
         argument.flag == "--mode-shapes" || argument.flag.starts_with("--save");
}

// The file that the argument reads or writes, or an empty path.
fs::path named_file(const Argument &argument) {
  if (argument.flag == "--term" || argument.flag == "--rhs") {
    return formats::Location(split_term(argument).source).path;
  }
  if (argument.flag == "--table") {
    return formats::Location(argument.value.substr(argument.value.find('=') + 1)).path;
  }
  const bool is_file = is_destination(argument) || argument.flag == "--output-vectors" ||
                       argument.flag == "--mu-file" || argument.flag == "--dofs";
  return is_file ? formats::Location(argument.value).path : "";
}

bool same_file(const fs::path &a, const fs::path &b) {
  std::error_code error;
  const auto resolved = [&](const fs::path &path) {
    return fs::weakly_canonical(fs::absolute(path, error), error);
  };
  return !b.empty() && resolved(a) == resolved(b) && !error;
}

void check_writable(const Argument &destination) {
  const fs::path path = destination.value;
  std::error_code ignored;
  if (fs::is_directory(path, ignored)) {
    fail(destination.text(), ": this is a folder");
  }
  if (fs::is_regular_file(path, ignored) && fs::equivalent(path, "/dev/stdout", ignored)) {
    fail(destination.text(), " would overwrite the CSV on standard output");
  }
  const fs::path folder = path.has_parent_path() ? path.parent_path() : ".";
  if (!platform::may_write((fs::exists(path, ignored) ? path : folder).string())) {
    const char *cause = std::strerror(errno);
    fail(destination.text(), ": cannot write there: ", cause);
  }
}

} // namespace

void check_destinations(const Arguments &arguments) {
  for (const Argument &destination : arguments.given) {
    if (!is_destination(destination)) {
      continue;
    }
    check_writable(destination);
    if (same_file(destination.value, arguments.solution_file)) {
      fail(destination.text(), " would overwrite the saved solution");
    }
    for (const Argument &other : arguments.given) {
      if (&other != &destination && same_file(destination.value, named_file(other))) {
        fail(destination.text(), " would overwrite the file of ", other.text());
      }
    }
  }
}

} // namespace cli
