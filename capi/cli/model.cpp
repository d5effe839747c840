#include "model.hpp"

#include "diagnostics.hpp"
#include "formats/read.hpp"
#include "formats/triangle.hpp"

#include <algorithm>
#include <filesystem>
#include <utility>

namespace cli {
namespace {

namespace fs = std::filesystem;
using formats::Export;
using formats::Location;
using formats::Matrix;
using Role = formats::Request::Role;

constexpr int64_t max_loads = 10'000;
constexpr int64_t max_outputs = 1'000'000;

// Beyond this, rows or columns must be backed by entries, or a header alone would cost memory.
constexpr int64_t harmless_count = 1 << 24;

bool path_exists(const fs::path &path) {
  std::error_code ignored;
  return fs::exists(path, ignored);
}

Export read_file(const std::string &source, Role role, int64_t rows) {
  const Location location(source);
  formats::File file(location.path);
  formats::Notes notes;
  Export part = formats::read(file.input(), {role, location.part, rows}, notes);
  note_all(notes);
  return part;
}

bool is_identity(const std::string &source) { return source == "identity" && !path_exists(source); }

// Whether --mirror or --no-mirror names this source, or the whole file of which it is a part.
bool names(const Argument &choice, const std::string &source) {
  const Location chosen(choice.value);
  const Location location(source);
  std::error_code ignored;
  return (chosen.path == location.path || fs::equivalent(chosen.path, location.path, ignored)) &&
         (chosen.part.empty() || chosen.part == location.part);
}

bool is_mirror_choice(const Argument &argument) { return argument.flag.ends_with("-mirror"); }

void check_mirror_choices(const Arguments &arguments) {
  for (const Argument &choice : arguments.given) {
    const auto is_named = [&](const Argument &file) {
      return (file.flag == "--term" && names(choice, split_term(file).source)) ||
             (file.flag == "--quadratic" && names(choice, file.value));
    };
    if (is_mirror_choice(choice) && std::ranges::none_of(arguments.given, is_named)) {
      fail(choice.text(), ": no --term reads this file");
    }
  }
}

Export read_term(const Arguments &arguments, const std::string &source) {
  Export term = read_file(source, Role::term, 0);
  const Matrix &matrix = term.matrix;
  if (term.sized && (matrix.rows != matrix.columns || matrix.rows == 0)) {
    matrix.refuse(join("a term must be square and not empty, but this is ", matrix.shape()));
  }
  if (!term.sized && !term.labelled_columns && !term.labels.empty()) {
    matrix.refuse("a term must be square, but this file holds vectors");
  }
  std::optional<bool> mirrored;
  for (const Argument &choice : arguments.given) {
    if (is_mirror_choice(choice) && names(choice, source)) {
      mirrored = choice.flag == "--mirror";
    }
  }
  formats::Notes notes;
  formats::complete(term, mirrored, source, notes);
  note_all(notes);
  return term;
}

void check_rows_have_entries(std::span<const Matrix> matrices, bool has_identity) {
  int64_t entries = 0;
  for (const Matrix &matrix : matrices) {
    entries += matrix.entries();
  }
  const int64_t rows = matrices[0].rows;
  if (rows == 0 || entries + (has_identity ? harmless_count : 0) < rows) {
    matrices[0].refuse(
        join(has_identity ? "the size cannot be right" : "A(mu) is singular for every mu",
             ": it has ", rows, " rows, but all terms together have only ", entries, " entries"));
  }
}

Matrix identity(int64_t n) {
  Matrix matrix;
  matrix.rows = matrix.columns = n;
  for (int64_t k = 0; k < n; ++k) {
    matrix.append(k, k, 1);
  }
  return matrix;
}

Matrix read_vectors(const Argument &argument, const std::string &source, Numbering &numbering,
                    Role role) {
  const int64_t max_columns = role == Role::outputs ? max_outputs : max_loads;
  Matrix vectors = argument.flag.ends_with("-at")
                       ? numbering.unit_vectors(source, argument.text())
                       : numbering.place_vectors(read_file(source, role, numbering.rows()), role);
  if (vectors.columns > max_columns) {
    vectors.refuse(join(vectors.columns, " columns are past the limit of ", max_columns));
  }
  constexpr int64_t most_empty_columns = 1000;
  if (vectors.columns > vectors.entries() + most_empty_columns &&
      vectors.rows * vectors.columns > harmless_count) {
    vectors.refuse(join("the size is ", vectors.shape(), ", but nearly all columns are empty"));
  }
  return vectors;
}

void add_loads(const Arguments &arguments, Model &model) {
  bool has_plain_term = false;
  for (const Argument &argument : arguments.given) {
    if (!argument.flag.starts_with("--rhs")) {
      continue;
    }
    const Term term = split_term(argument);
    if (!term.coefficient && std::exchange(has_plain_term, true)) {
      fail(argument.text(), ": for several loads, make them the columns of one file, or list ",
           "their rows with commas; for a sum, write :1 after each");
    }
    const Matrix b = read_vectors(argument, term.source, model.numbering, Role::vectors);
    if (model.loads != 0 && b.columns != model.loads) {
      b.refuse(
          join("the size is ", b.shape(), ", but the first --rhs is ", b.rows, " x ", model.loads));
    }
    model.loads = b.columns;
    const auto loads = compressed_columns(b);
    check(infgmres_problem_add_sparse_rhs_term(model.problem.get(),
                                               term.coefficient.value_or("1").c_str(), b.columns,
                                               loads.offsets.data(), loads.indices.data(),
                                               loads.values.data(), complex_flag(b.complex)),
          argument.text());
  }
}

Matrix side_by_side(const Matrix &left, const Matrix &right) {
  Matrix joined;
  joined.name = right.name;
  joined.rows = left.rows;
  joined.complex = left.complex || right.complex;
  for (const Matrix *half : {&left, &right}) {
    for (int64_t k = 0; k < half->entries(); ++k) {
      joined.append(half->row_indices[k], joined.columns + half->column_indices[k], half->value(k));
    }
    joined.columns += half->columns;
  }
  return joined;
}

} // namespace

// An expression has no colon, so the last one ends the path. Where the expression is optional, the
// files that exist decide.
Term split_term(const Argument &argument) {
  const std::string &text = argument.value;
  const std::size_t colon = text.rfind(':');
  const bool splits = colon != std::string::npos &&
                      (Location(text.substr(0, colon)).exists() || !Location(text).exists());
  if (argument.flag != "--term" && (!splits || path_exists(text))) {
    return {text, std::nullopt};
  }
  if (!splits) {
    fail(argument.text(), ": the coefficient is missing; write FILE:EXPR, such as ", text, ":1");
  }
  return {text.substr(0, colon), text.substr(colon + 1)};
}

Model read_model(const Arguments &arguments, const Formulas &formulas,
                 std::span<const std::string> parameters) {
  check_mirror_choices(arguments);
  const std::vector<Argument> terms = arguments.all("--term");
  std::vector<Export> files;
  for (const Argument &term : terms) {
    if (const std::string source = split_term(term).source; !is_identity(source)) {
      files.push_back(read_term(arguments, source));
    }
  }
  if (files.empty()) {
    fail("the identity has no size of its own; give at least one --term with a file");
  }
  const Argument *dofs = arguments.find("--dofs");
  Model model{nullptr, Numbering(dofs == nullptr ? "" : dofs->value, files, note)};
  std::vector<Matrix> matrices;
  matrices.reserve(files.size());
  for (Export &file : files) {
    matrices.push_back(model.numbering.place_term(std::move(file)));
  }
  check_rows_have_entries(matrices, files.size() < terms.size());

  const int64_t n = model.numbering.rows();
  model.problem = formulas.create_problem(n);
  for (const std::string &name : parameters) {
    const double any = 1;
    check(infgmres_problem_define_constant(model.problem.get(), name.c_str(), &any, 0),
          "--parameter");
  }
  auto next = matrices.begin();
  for (const Argument &argument : terms) {
    const Term term = split_term(argument);
    Matrix matrix = is_identity(term.source) ? identity(n) : std::move(*next++);
    const int flags = complex_flag(matrix.complex);
    const auto rows = compressed_rows(std::exchange(matrix, {}));
    check(infgmres_problem_add_term(model.problem.get(), term.coefficient.value_or("1").c_str(),
                                    rows.offsets.data(), rows.indices.data(), rows.values.data(),
                                    flags),
          argument.text());
  }
  add_loads(arguments, model);
  return model;
}

std::vector<Matrix> read_quadratics(const Arguments &arguments, const Numbering &numbering) {
  check_mirror_choices(arguments);
  std::vector<Matrix> forms;
  for (const Argument &argument : arguments.all("--quadratic")) {
    forms.push_back(numbering.place_term(read_term(arguments, argument.value)));
  }
  return forms;
}

std::optional<Matrix> read_outputs(const Arguments &arguments, Numbering &numbering) {
  std::optional<Matrix> outputs;
  for (const Argument &argument : arguments.given) {
    if (!argument.flag.starts_with("--output")) {
      continue;
    }
    if (argument.flag == "--output-vectors" && !Location(argument.value).exists()) {
      fail(argument.text(), ": no such file. This flag reads the vectors c of the outputs c^T x; ",
           "the CSV goes to standard output, and --solutions writes x");
    }
    Matrix more = read_vectors(argument, argument.value, numbering, Role::outputs);
    outputs = outputs ? side_by_side(*outputs, more) : std::move(more);
  }
  return outputs;
}

} // namespace cli
