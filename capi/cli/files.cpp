#include "files.hpp"

#include "matrix_market/reader.hpp"

#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <utility>

namespace cli {
namespace {

namespace fs = std::filesystem;
using matrix_market::Matrix;

constexpr int64_t max_loads = 10'000;
constexpr int64_t max_outputs = 1'000'000;

bool path_exists(const fs::path &path) {
  std::error_code ignored;
  return fs::exists(path, ignored);
}

struct Term {
  std::string path;
  std::optional<std::string> coefficient;
};

// An expression has no colon, so the last one ends the path. Where the expression is optional, the
// files that exist decide.
Term split_term(const Argument &argument) {
  const std::string &text = argument.value;
  const std::size_t colon = text.rfind(':');
  const bool splits =
      colon != std::string::npos && (path_exists(text.substr(0, colon)) || !path_exists(text));
  if (argument.flag == "--rhs" && (!splits || path_exists(text))) {
    return {text, std::nullopt};
  }
  if (!splits) {
    fail(argument.text(), ": the coefficient is missing; write FILE:EXPR, such as ", text, ":1");
  }
  return {text.substr(0, colon), text.substr(colon + 1)};
}

// Vectors of length n, which a file holds as columns, or as one row.
Matrix read_vectors(const std::string &path, int64_t n, int64_t max_columns) {
  Matrix vectors = matrix_market::read(path);
  if (vectors.rows == 1 && vectors.columns == n) {
    vectors.transpose();
  }
  if (vectors.rows != n || vectors.columns == 0) {
    vectors.refuse(join("the size is ", vectors.shape(), ", but vectors of length ", n,
                        " are needed, one a column"));
  }
  if (vectors.columns > max_columns) {
    vectors.refuse(join(vectors.columns, " columns are past the limit of ", max_columns));
  }
  return vectors;
}

std::vector<Matrix> read_matrices(const std::vector<Argument> &terms) {
  std::vector<Matrix> matrices;
  int64_t entries = 0;
  for (const Argument &term : terms) {
    const Matrix &matrix = matrices.emplace_back(matrix_market::read(split_term(term).path));
    if (matrix.rows != matrix.columns || matrix.rows == 0) {
      matrix.refuse(join("a term must be square and not empty, but this is ", matrix.shape()));
    }
    if (matrix.rows != matrices[0].rows) {
      matrix.refuse(join("the size is ", matrix.shape(), ", but that of ", matrices[0].name, " is ",
                         matrices[0].shape()));
    }
    entries += matrix.entries();
  }
  // This also keeps a wrong size in a header from claiming memory.
  if (entries < matrices[0].rows) {
    matrices[0].refuse(join("A(mu) is singular for every mu: it has ", matrices[0].rows,
                            " rows, but all terms together have only ", entries, " entries"));
  }
  return matrices;
}

void add_rhs(const std::vector<Argument> &terms, int64_t n, infgmres_problem *problem) {
  bool has_plain_term = false;
  int64_t columns = 0;
  for (const Argument &argument : terms) {
    const Term term = split_term(argument);
    if (!term.coefficient && std::exchange(has_plain_term, true)) {
      fail(argument.text(), ": for several loads, make them the columns of one file; ",
           "for the sum of these files, write each as FILE:1");
    }
    const Matrix b = read_vectors(term.path, n, max_loads);
    if (columns != 0 && b.columns != columns) {
      b.refuse(join("the size is ", b.shape(), ", but the first --rhs is ", n, " x ", columns));
    }
    columns = b.columns;
    check(infgmres_problem_add_rhs_term(problem, term.coefficient.value_or("1").c_str(), columns,
                                        dense(b).data(), complex_flag(b.complex)),
          argument.text());
  }
}

bool is_destination(const Argument &argument) {
  return argument.flag == "--solutions" || argument.flag.starts_with("--save");
}

// The file that the argument reads or writes, or an empty path.
fs::path named_file(const Argument &argument) {
  if (argument.flag == "--term" || argument.flag == "--rhs") {
    return split_term(argument).path;
  }
  const bool is_file =
      is_destination(argument) || argument.flag == "--output" || argument.flag == "--mu-file";
  return is_file ? argument.value : "";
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
  if (access(path_exists(path) ? path.c_str() : folder.c_str(), W_OK) != 0) {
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

Problem read_problem(const Arguments &arguments) {
  const std::vector<Argument> terms = arguments.all("--term");
  std::vector<Matrix> matrices = read_matrices(terms);
  const int64_t n = matrices[0].rows;
  Problem problem = create<infgmres_problem>(infgmres_problem_create, n);
  for (std::size_t k = 0; k < terms.size(); ++k) {
    const int flags = complex_flag(matrices[k].complex);
    const auto rows = compressed_rows(std::exchange(matrices[k], {}));
    check(infgmres_problem_add_term(problem.get(), split_term(terms[k]).coefficient->c_str(),
                                    rows.offsets.data(), rows.indices.data(), rows.values.data(),
                                    flags),
          terms[k].text());
  }
  add_rhs(arguments.all("--rhs"), n, problem.get());
  return problem;
}

std::optional<Matrix> read_output_vectors(const Arguments &arguments, int64_t rows) {
  const Argument *output = arguments.find("--output");
  if (output == nullptr) {
    return std::nullopt;
  }
  if (!path_exists(output->value)) {
    fail(output->text(), ": no such file. This flag reads the vectors c of the outputs c^T x; ",
         "the CSV goes to standard output, and --solutions writes x");
  }
  return read_vectors(output->value, rows, max_outputs);
}

} // namespace cli
