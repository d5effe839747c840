#include "destinations.hpp"

#include "formats/read.hpp"
#include "library.hpp"
#include "model.hpp"
#include "platform/files.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <filesystem>

namespace cli {
namespace {

namespace fs = std::filesystem;

struct Destination {
  std::string_view flag;
  std::string_view extension; // of what it writes, if other programs know that
  std::string_view content;
};

constexpr std::array destinations{
    Destination{"--solutions", ".mtx", "Matrix Market"},
    Destination{"--mode-shapes", ".mtx", "Matrix Market"},
    Destination{"--modes", ".csv", "CSV"},
    Destination{"--save-dofs", ".csv", "CSV"},
    Destination{"--save", ".sol", "a solution for infgmres eval"},
    Destination{"--save-outputs", ".sol", "a solution for infgmres eval"},
    Destination{"--checkpoint", ".sol", "a solution for infgmres eval"},
    Destination{"--touchstone", ".sNp", "Touchstone"},
    Destination{"--spice", ".cir", "a SPICE subcircuit"},
    Destination{"--plot", "", ""}}; // which checks its own name

// Each promises a format. Others, such as .dat or .out, promise none.
constexpr std::string_view known_extensions =
    ".bdf .bz2 .cgns .csv .exo .frd .gz .h5 .hdf5 .html .jld2 .jpg .json .mat .med .msh .mtx .nc "
    ".npy .npz .odb .ods .op2 .op4 .parquet .pch .pdf .pickle .pkl .png .pvd .pvtu .rst .svg .uff "
    ".unv .vtk .vtp .vtu .xdmf .xls .xlsx .xmf .xml .xz .yaml .zip .zst";

bool is_destination(const Argument &argument) {
  return std::ranges::count(destinations, argument.flag, &Destination::flag) > 0;
}

void check_extension(const Argument &argument) {
  const Destination &kind = *std::ranges::find(destinations, argument.flag, &Destination::flag);
  const std::string ending = formats::lower_case(fs::path(argument.value).extension().string());
  if (!kind.content.empty() && ending != kind.extension &&
      std::ranges::count(formats::split(known_extensions, ' '), ending) > 0) {
    fail(argument.text(), ": this flag writes ", kind.content, ", not ", ending,
         "; end the name in ", kind.extension);
  }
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
                       argument.flag == "--mu-file" || argument.flag == "--dofs" ||
                       argument.flag == "--quadratic" || argument.flag == "--designs";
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
    const auto is_it = [&](const std::string &file) { return same_file(destination.value, file); };
    if (is_it(arguments.solution_file) ||
        std::ranges::any_of(arguments.more_solution_files, is_it)) {
      fail(destination.text(), " would overwrite the saved solution");
    }
    for (const Argument &other : arguments.given) {
      if (&other != &destination && same_file(destination.value, named_file(other))) {
        fail(destination.text(), " would overwrite the file of ", other.text());
      }
    }
    check_extension(destination);
  }
}

} // namespace cli
