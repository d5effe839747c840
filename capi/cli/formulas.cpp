#include "formulas.hpp"

#include "diagnostics.hpp"
#include "formats/read.hpp"
#include "formats/readers.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace cli {
namespace {

// NAME=VALUE, or NAME alone for a flag that takes no more.
std::pair<std::string, std::string> split_definition(const Argument &argument) {
  const std::size_t equals = argument.value.find('=');
  if (argument.flag == "--hold-ends") {
    return {argument.value, ""};
  }
  if (equals == std::string::npos || equals + 1 == argument.value.size()) {
    fail(argument.text(), ": expected ",
         std::ranges::find(flags(), argument.flag, &Flag::name)->value);
  }
  const std::string_view text = argument.value;
  return {std::string(formats::trim(text.substr(0, equals))),
          std::string(formats::trim(text.substr(equals + 1)))};
}

// The last use of that flag for the table with that name.
const Argument *find_for(const Arguments &arguments, std::string_view flag,
                         const std::string &name) {
  const Argument *found = nullptr;
  for (const Argument &argument : arguments.given) {
    found = argument.flag == flag && split_definition(argument).first == name ? &argument : found;
  }
  return found;
}

struct Samples {
  std::vector<double> points;
  std::vector<Complex> values;
};

formats::Export read_columns(const std::string &name, const formats::Location &location) {
  formats::File file(location.path);
  formats::Notes notes;
  if (!formats::is_table(file.input())) {
    formats::Export part =
        formats::read(file.input(), {formats::Request::Role::list, location.part, 0}, notes);
    note_all(notes);
    return part;
  }
  formats::LineReader lines(file.input().stream(), location.path);
  const formats::Table table = formats::read_table(lines, location.part, notes);
  note_all(notes);
  // The title may go on with a unit.
  const auto has_the_name = [&](const std::string &title) {
    return title.substr(0, title.find_first_of(" ([/")) == formats::lower_case(name);
  };
  if (location.part.empty() && table.titles.size() > 1 && has_the_name(table.titles[0]) &&
      !has_the_name(table.titles[1])) {
    table.refuse(join("the first column must hold the arguments, but its title says that it is ",
                      name, "; write ", location.path, "/2,1 to swap the columns, or ",
                      location.path, "/1,2 to keep them"));
  }
  return formats::columns_from_table(table);
}

Samples read_samples(const std::string &name, const std::string &source) {
  const formats::Location location(source);
  formats::Export table = read_columns(name, location);
  formats::Matrix &matrix = table.matrix;
  if (matrix.rows == 2 && matrix.columns > 3 && !table.titled) {
    matrix.transpose();
  }
  const bool chosen = !location.part.empty();
  const bool pairs = matrix.columns == 3 && !matrix.complex && (chosen || !table.titled);
  if ((matrix.columns != 2 && !pairs) || matrix.rows > matrix.entries() + 1) {
    matrix.refuse(join("a table needs a column of arguments and one of values, but this is ",
                       matrix.shape(), ". Choose columns by title or number, as in ", location.path,
                       "/1,2, or ", location.path, "/1,2,3 for a real and an imaginary part"));
  }
  if (pairs && !chosen) {
    note(join(source, " is read as argument, real part, imaginary part; ", source,
              "/1,2,3 confirms this reading"));
  }
  Samples samples{std::vector<double>(matrix.rows), std::vector<Complex>(matrix.rows)};
  for (int64_t k = 0; k < matrix.entries(); ++k) {
    const int64_t row = matrix.row_indices[k];
    const Complex value = matrix.value(k);
    if (matrix.column_indices[k] > 0) {
      samples.values[row] += matrix.column_indices[k] == 1 ? value : Complex(0, value.real());
    } else if (value.imag() == 0) {
      samples.points[row] += value.real();
    } else {
      matrix.refuse("the arguments in the first column must be real");
    }
  }
  return samples;
}

} // namespace

Formulas::Formulas(const Arguments &arguments) {
  for (const Argument &argument : arguments.given) {
    if (argument.flag == "--define") {
      add_constant(argument);
    } else if (argument.flag == "--table") {
      add_table(argument, arguments);
    } else if ((argument.flag == "--interpolation" || argument.flag == "--hold-ends") &&
               find_for(arguments, "--table", split_definition(argument).first) == nullptr) {
      fail(argument.text(), ": no --table has this name");
    }
  }
  static_cast<void>(create_problem(1)); // refuses a bad one before any matrix is read
}

void Formulas::add_constant(const Argument &argument) {
  const auto definition = split_definition(argument);
  const Complex value = constant(definition.second, argument.text());
  definitions_.emplace_back([=](infgmres_problem *problem) {
    check(infgmres_problem_define_constant(problem, definition.first.c_str(), doubles(&value),
                                           INFGMRES_COMPLEX),
          argument.text());
  });
}

void Formulas::add_table(const Argument &argument, const Arguments &arguments) {
  const auto definition = split_definition(argument);
  const std::string &name = definition.first;
  const Argument *interpolation = find_for(arguments, "--interpolation", name);
  const std::string kind =
      interpolation == nullptr ? "linear" : split_definition(*interpolation).second;
  const int flags = INFGMRES_COMPLEX |
                    (find_for(arguments, "--hold-ends", name) == nullptr ? 0 : INFGMRES_HOLD_ENDS);
  definitions_.emplace_back(
      [=, samples = read_samples(name, definition.second)](infgmres_problem *problem) {
        check(infgmres_problem_define_table(problem, name.c_str(), std::ssize(samples.points),
                                            samples.points.data(), doubles(samples.values.data()),
                                            kind.c_str(), flags),
              argument.text());
      });
}

Problem Formulas::create_problem(int64_t n) const {
  Problem problem = create<infgmres_problem>(infgmres_problem_create, n);
  for (const auto &define : definitions_) {
    define(problem.get());
  }
  return problem;
}

std::vector<Complex> Formulas::evaluate(std::string_view text, std::span<const Complex> mu,
                                        const std::string &context) const {
  if (text.find('\0') != std::string_view::npos) {
    fail(context, ": ", matrix_market::quote(text), " is not a number");
  }
  const Problem problem = create_problem(1);
  const std::array<int64_t, 2> offsets{0, 1};
  const int64_t index = 0;
  const double one = 1;
  check(infgmres_problem_add_term(problem.get(), std::string(text).c_str(), offsets.data(), &index,
                                  &one, 0),
        context);
  std::vector<Complex> values(mu.size());
  check(infgmres_problem_coefficients(problem.get(), std::ssize(mu), doubles(mu.data()),
                                      doubles(values.data()), INFGMRES_COMPLEX),
        context);
  return values;
}

Complex Formulas::constant(std::string_view text, const std::string &context) const {
  if (const std::optional<double> number = matrix_market::parse_number(text)) {
    return *number;
  }
  const std::array<Complex, 2> probes{Complex(0.3, 0.7), Complex(-1.9, 0.2)};
  const std::vector<Complex> values = evaluate(text, probes, context);
  if (!std::isfinite(std::abs(values[0])) || values[0] != values[1]) {
    fail(context, ": ", matrix_market::quote(text), " is not a finite constant");
  }
  return values[0];
}

} // namespace cli
