// INFGMRES_FUZZ_FORMAT names the parser that gets the input. For gzip, it is whichever the content
// calls for.
#include "formats/dofs.hpp"
#include "formats/read.hpp"
#include "formats/readers.hpp"
#include "formats/triangle.hpp"
#include "require.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>

namespace formats {
namespace {

void check(Export part) {
  Notes notes;
  Matrix &matrix = part.matrix;
  if (matrix.rows == matrix.columns) {
    complete(part, std::nullopt, "input", notes);
  }
  require(std::ssize(matrix.values) == (matrix.complex ? 2 : 1) * matrix.entries(),
          "each entry has a value");
  require(std::ranges::all_of(matrix.values, [](double x) { return std::isfinite(x); }),
          "values are finite");
  require(part.labels.empty() || std::ssize(part.labels) == matrix.rows, "each row has a label");
  for (int64_t k = 0; k < matrix.entries(); ++k) {
    require(matrix.row_indices[k] >= 0 && matrix.row_indices[k] < matrix.rows &&
                matrix.column_indices[k] >= 0 && matrix.column_indices[k] < matrix.columns,
            "indices are in range");
  }
}

// Version 7.3 is HDF5, whose parser is no part of this project.
bool is_hdf5(std::string_view bytes) {
  return is_mat(bytes) && (bytes[124] == 2 || bytes[125] == 2);
}

void read_parts(std::string_view format, const std::string &bytes, LineReader &lines,
                Parts &parts) {
  Notes notes;
  if (format == "dmig") {
    read_dmig(lines, parts, notes);
  } else if (format == "harwell_boeing") {
    read_harwell_boeing(lines, parts);
  } else if (format == "output4_binary") {
    read_binary_output4(bytes, parts);
  } else if (format == "output4") {
    read_output4(lines, parts);
  } else if (format == "npy") {
    read_npy(bytes, parts);
  } else if (format == "npz") {
    read_npz(bytes, parts);
  } else if (format == "petsc" && is_petsc(bytes)) {
    read_petsc(bytes, parts.wanted().empty() ? "" : "quad", parts, notes);
  } else if (format == "mat" && is_mat(bytes) && !is_hdf5(bytes)) {
    read_mat(bytes, parts);
  }
}

void parse(std::string_view format, const std::string &bytes, const Request &request) {
  if (lower_case(bytes).find("include") != std::string::npos) {
    return; // it would read other files
  }
  std::istringstream stream(bytes);
  LineReader lines(stream, "input");
  Notes notes;
  if (format == "gzip") {
    if (Input input(*stream.rdbuf(), "input"); !is_hdf5(input.head())) {
      check(read(input, request, notes));
    }
  } else if (format == "table") {
    const Table table = read_table(lines, request.part, notes);
    check(request.role == Request::Role::term ? term_from_table(table, notes)
                                              : vectors_from_table(table, request.rows, notes));
  } else if (format == "abaqus") {
    check(read_abaqus_keywords(lines));
  } else if (format == "dofs") {
    require(!read_dofs(lines).empty(), "there are labels");
  } else {
    Parts parts("input", request);
    read_parts(format, bytes, lines, parts);
    check(parts.choose());
  }
}

} // namespace
} // namespace formats

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size) {
  using Role = formats::Request::Role;
  static const char *const format = std::getenv("INFGMRES_FUZZ_FORMAT");
  for (const formats::Request &request : {formats::Request{Role::term, "", 0},
                                          {Role::vectors, "", 4},
                                          {Role::vectors, "2", 4},
                                          {Role::list, "f,3", 0}}) {
    try {
      formats::parse(format == nullptr ? "gzip" : format, std::string(data, data + size), request);
    } catch (const formats::Error &error) {
      require(std::string_view(error.what()).starts_with("input:"), "an error names the file");
    }
  }
  return 0;
}
