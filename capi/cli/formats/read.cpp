#include "formats/read.hpp"

#include "formats/readers.hpp"
#include "matrix_market/reader.hpp"

#include <algorithm>
#include <array>
#include <filesystem>
#include <sstream>

namespace formats {
namespace {

namespace fs = std::filesystem;
using namespace std::string_view_literals;

enum class Format {
  mat,
  npy,
  npz,
  petsc,
  matrix_market,
  abaqus,
  dmig,
  harwell_boeing,
  output4,
  binary_output4,
  table
};

struct Foreign {
  std::string_view start;
  std::string_view advice;
};

constexpr std::string_view unpack = "compressed, but not by gzip; unpack it first";
constexpr std::string_view output2 = "an OP2 file of Nastran; export DMIG or OUTPUT4";
constexpr std::array foreign_formats{
    Foreign{"BZh", unpack},
    Foreign{"\xfd\x37zXZ", unpack},
    Foreign{"\x28\xb5\x2f\xfd", unpack},
    Foreign{"7z\xbc\xaf", unpack},
    Foreign{"\x1f\x8b", "compressed twice; unpack it first"},
    Foreign{"\x89HDF", "HDF5, but no MAT file; read it with h5py, and write it with "
                       "scipy.io.mmwrite. In Octave, use save -v7"},
    Foreign{"MATLAB 5.0 MAT-file", "a MAT file that is cut short or damaged"},
    Foreign{"MATLAB 7.3 MAT-file", "a MAT file that is cut short or damaged"},
    Foreign{"\xd0\xcf\x11\xe0", "an Excel workbook; save it as CSV"},
    Foreign{"\x04\0\0\0"sv, output2},
    Foreign{"\0\0\0\x04"sv, output2},
    Foreign{"\x64\0\0\0\0\0\0"sv, "a binary file of Ansys; export it with HBMAT or *EXPORT"},
    Foreign{"\x80\x04\x95", "a Python pickle; write it with scipy.sparse.save_npz"},
    Foreign{"\x80\x05\x95", "a Python pickle; write it with scipy.sparse.save_npz"},
    Foreign{"Octave-1-", "in Octave's own format; use save -v7"},
    Foreign{"Mat Object:", "a PETSc matrix as text; write it with -mat_view binary:FILE"},
    Foreign{"<?xml", "XML; convert it to Matrix Market or CSV"}};

bool is_binary(std::string_view line) {
  return std::ranges::any_of(line, [](char c) { return static_cast<unsigned char>(c) < '\t'; });
}

std::vector<std::string> first_lines(const Input &input) {
  constexpr size_t most = 2000;
  std::istringstream head{std::string(input.head())};
  LineReader lines(head, input.name());
  std::vector<std::string> found;
  while (found.size() < most && lines.advance()) {
    found.emplace_back(lines.line());
  }
  return found;
}

Format recognize_text(const std::vector<std::string> &lines, const std::string &name) {
  const auto is_comment = [](const std::string &line) { return line[0] == '%' || line[0] == '#'; };
  const auto content = std::ranges::find_if_not(lines, is_comment);
  for (auto line = lines.begin(); line != lines.end() && line <= content; ++line) {
    if (matrix_market::is_banner(*line)) {
      return Format::matrix_market;
    }
  }
  // One full variable in Octave's text is a table under comments. More than that is not.
  const auto count = [&](std::string_view start) {
    return std::ranges::count_if(lines, [&](auto &line) { return line.starts_with(start); });
  };
  if (count("# type: ") > 1 || count("# type: sparse") + count("# type: diagonal") > 0 ||
      count("# base, limit, increment") > 0) {
    throw Error(name, 0, "the file is in Octave's own format; use save -v7");
  }
  if (content == lines.end()) {
    return Format::table;
  }
  if (is_binary(*content)) {
    throw Error(name, 0,
                "the file is binary, in no known format; convert it to Matrix Market. The "
                "manual's page files.md has a recipe for each program");
  }
  // The first line of a Harwell-Boeing file is a title, which may start with any word.
  if (std::any_of(lines.begin() + 1, lines.end(), is_nastran_line)) {
    return Format::dmig;
  }
  for (size_t k = 1; k < std::min<size_t>(lines.size(), 4); ++k) {
    if (is_harwell_boeing_type(lines[k])) {
      return Format::harwell_boeing;
    }
  }
  if (is_output4_header(lines[0])) {
    return Format::output4;
  }
  const std::string first = lower_case(lines[0]);
  if (first[0] == '$' || first.starts_with("begin ") || is_nastran_line(first)) {
    return Format::dmig;
  }
  return first[0] == '*' ? Format::abaqus : Format::table;
}

Format recognize(const Input &input) {
  const std::string_view head = input.head();
  if (head.starts_with("\x93NUMPY")) {
    return Format::npy;
  }
  if (head.starts_with("PK\3\4")) {
    return Format::npz;
  }
  if (is_petsc(head)) {
    return Format::petsc;
  }
  if (is_binary_output4(head)) {
    return Format::binary_output4;
  }
  if (is_mat(head)) {
    return Format::mat;
  }
  for (const Foreign &format : foreign_formats) {
    if (head.starts_with(format.start)) {
      throw Error(input.name(), 0, join("the file is ", format.advice));
    }
  }
  return recognize_text(first_lines(input), input.name());
}

Export from_table(LineReader &lines, const Request &request, Notes &notes) {
  const Table table = read_table(lines, request.part, notes);
  if (request.role == Request::Role::term ||
      (request.role == Request::Role::any && request.part.empty() && could_be_term(table))) {
    note_abrupt_end(lines, notes);
    Export term = term_from_table(table, notes);
    const std::string name = lower_case(lines.name());
    for (const char *ending : {".sti", ".mas", ".sti.gz", ".mas.gz"}) {
      term.storage = name.ends_with(ending) ? Storage::half : term.storage; // CalculiX
    }
    return term;
  }
  // Columns that the user chose hold values, whatever they look like.
  const bool as_they_stand = request.role == Request::Role::list || !request.part.empty();
  return as_they_stand ? columns_from_table(table) : vectors_from_table(table, request.rows, notes);
}

} // namespace

void note_abrupt_end(const LineReader &lines, Notes &notes) {
  if (lines.ends_abruptly()) {
    notes.push_back(join(lines.name(), ":", lines.line_number(),
                         ": the last line has no line end; ",
                         "check that the file was not cut short"));
  }
}

Location::Location(const std::string &text) : path(text) {
  for (size_t slash = 0; (slash = text.find('/', slash + 1)) != std::string::npos;) {
    std::error_code ignored;
    const fs::file_status status = fs::status(text.substr(0, slash), ignored);
    if (fs::exists(status) && !fs::is_directory(status)) {
      path = text.substr(0, slash);
      part = text.substr(slash + 1);
      return;
    }
  }
}

bool Location::exists() const {
  std::error_code ignored;
  return fs::exists(path, ignored);
}

File::File(const std::string &path)
    : bytes_(matrix_market::open_input(path)), input_(*bytes_.rdbuf(), path) {}

bool is_table(const Input &input) { return recognize(input) == Format::table; }

Export read(Input &input, const Request &request, Notes &notes) try {
  const Format format = recognize(input);
  Request named = request;
  if (format == Format::mat) {
    std::ranges::replace(named.part, '/', '.');
  }
  const std::string precision = format == Format::petsc ? take_precision(named.part) : "";
  Parts parts(input.name(), named);
  LineReader lines(input.stream(), input.name());
  switch (format) {
  case Format::table:
    return from_table(lines, request, notes);
  case Format::matrix_market: {
    Export part;
    part.matrix = matrix_market::read(input.stream(), input.name());
    parts.add(std::move(part));
    break;
  }
  case Format::abaqus:
    parts.add(read_abaqus_keywords(lines));
    note_abrupt_end(lines, notes);
    break;
  case Format::dmig:
    read_dmig(lines, parts, notes);
    break;
  case Format::harwell_boeing:
    read_harwell_boeing(lines, parts);
    break;
  case Format::output4:
    read_output4(lines, parts);
    break;
  case Format::binary_output4:
    read_binary_output4(input.read_all(), parts);
    break;
  case Format::mat:
    read_mat(input.read_all(), parts);
    break;
  case Format::npy:
    read_npy(input.read_all(), parts);
    break;
  case Format::npz:
    read_npz(input.read_all(), parts);
    break;
  case Format::petsc:
    read_petsc(input.read_all(), precision, parts, notes);
    break;
  }
  Export chosen = parts.choose();
  if (chosen.part.empty() && !request.part.empty()) {
    parts.fail("the file has no named parts; leave out /", request.part);
  }
  return chosen;
} catch (const std::bad_alloc &) {
  throw Error(input.name(), 0, "out of memory while reading this file");
}

} // namespace formats
