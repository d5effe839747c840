#include "designs.hpp"

#include "formats/export.hpp"
#include "interruption.hpp"
#include "matrix_market/text_input.hpp"
#include "progress.hpp"

#include <algorithm>

namespace cli {
namespace {

using matrix_market::quote;
using matrix_market::trim;

double real_constant(const Formulas &formulas, std::string_view text, const std::string &context) {
  const Complex value = formulas.constant(trim(text), context);
  if (value.imag() != 0) {
    fail(context, ": ", quote(text), " is not real");
  }
  return value.real();
}

// Takes the name of NAME=TEXT, and returns the text.
std::string_view take_name(std::string_view item, const char *form, Named &named) {
  const std::size_t equals = item.find('=');
  if (equals == std::string_view::npos) {
    fail(named.context, ": expected ", form);
  }
  named.names.emplace_back(trim(item.substr(0, equals)));
  return item.substr(equals + 1);
}

std::vector<std::string> cells_in(std::string_view line) {
  std::string spaced(line);
  std::ranges::replace_if(
      spaced, [](char letter) { return letter == ',' || letter == ';' || letter == '"'; }, ' ');
  std::vector<std::string_view> words;
  matrix_market::split_words(spaced, words);
  return {words.begin(), words.end()};
}

std::vector<Named> read_table_of_designs(const std::string &path) {
  std::ifstream stream = matrix_market::open_input(path);
  matrix_market::LineReader lines(stream, path);
  std::vector<std::string> names;
  std::vector<Named> designs;
  while (lines.advance()) {
    const std::vector<std::string> cells = cells_in(lines.line());
    if (cells.empty() || cells.front().starts_with('#')) {
      continue;
    }
    if (names.empty()) {
      if (matrix_market::parse_number(cells.front())) {
        lines.fail("the first line must name the parameters");
      }
      names = cells;
      continue;
    }
    if (cells.size() != names.size()) {
      lines.fail("expected ", names.size(), " values, but found ", cells.size());
    }
    designs.push_back({names, {}, join(path, ":", lines.line_number())});
    for (const std::string &cell : cells) {
      const std::optional<double> value = matrix_market::parse_number(cell);
      if (!value) {
        lines.fail(quote(cell), " is not a number");
      }
      designs.back().values.push_back(*value);
    }
  }
  if (designs.empty()) {
    fail("'", path, "' holds no design: it needs a line of names, and then lines of values");
  }
  return designs;
}

Named ranges_of(const Family &family) {
  int64_t count = 0;
  check(infgmres_family_get_int(family.get(), "parameters", &count));
  Named ranges{{}, std::vector<double>(2 * count), {}};
  for (int64_t index = 0; index < count; ++index) {
    const char *name = nullptr;
    check(infgmres_family_parameter(family.get(), index, &name, &ranges.values[2 * index]));
    ranges.names.emplace_back(name);
  }
  return ranges;
}

// With the status, which may be a warning.
std::pair<Solution, int> solution_at(const Family &family, const Named &design) {
  infgmres_solution *made = nullptr;
  const int status = infgmres_family_at(family.get(), std::ssize(design.names),
                                        design.spaced_names().c_str(), design.values.data(), &made);
  return {Solution(made), check(status, design.context)};
}

} // namespace

std::string Named::spaced_names() const {
  std::string text;
  for (const std::string &name : names) {
    text += join(name, " ");
  }
  return text;
}

Named read_ranges(const Arguments &arguments, const Formulas &formulas) {
  Named ranges;
  for (const Argument &argument : arguments.all("--parameter")) {
    ranges.context = argument.text();
    const auto ends = formats::split(take_name(argument.value, "NAME=LO:HI", ranges), ':');
    if (ends.size() != 2) {
      fail(ranges.context, ": expected NAME=LO:HI");
    }
    for (const std::string_view end : ends) {
      ranges.values.push_back(real_constant(formulas, end, ranges.context));
    }
  }
  return ranges;
}

Family solve_family(infgmres_solver *solver, const Named &ranges, Diagnostics &diagnostics) {
  infgmres_family *made = nullptr;
  const int status = run_with_progress(solver, [&] {
    return infgmres_solver_solve_family(solver, std::ssize(ranges.names),
                                        ranges.spaced_names().c_str(), ranges.values.data(), &made);
  });
  Family family(made);
  diagnostics.pass(status);
  return family;
}

Family load_family(const Arguments &arguments) {
  return create<infgmres_family>(infgmres_family_load, arguments.solution_file.c_str(), nullptr);
}

Solution sample_of(const Family &family) {
  Named design = ranges_of(family);
  for (std::size_t i = 0; i < design.names.size(); ++i) {
    design.values[i] = design.values[2 * i] / 2 + design.values[2 * i + 1] / 2;
  }
  return solution_at(family, design).first;
}

std::string describe_parameters(const Family &family) {
  const Named ranges = ranges_of(family);
  std::string text;
  for (std::size_t i = 0; i < ranges.names.size(); ++i) {
    text += join("parameter=", ranges.names[i], "=", ranges.values[2 * i], ":",
                 ranges.values[2 * i + 1], "\n");
  }
  return text;
}

Designs::Designs(const Arguments &arguments, const Formulas &formulas) {
  const Argument *one = arguments.find("--design");
  const Argument *table = arguments.find("--designs");
  const bool sweeping = arguments.command == Command::sweep;
  if (sweeping && !arguments.has("--parameter")) {
    if (one != nullptr || table != nullptr) {
      fail((one != nullptr ? one : table)->typed, " needs --parameter NAME=LO:HI");
    }
    return;
  }
  if (one != nullptr && table != nullptr) {
    fail("give --design or --designs, not both");
  }
  if (one != nullptr) {
    Named &design = designs_.emplace_back(Named{{}, {}, one->text()});
    for (const std::string_view item : formats::split(one->value, ',')) {
      const std::string_view value = take_name(item, "NAME=VALUE,NAME=VALUE,...", design);
      design.values.push_back(real_constant(formulas, value, design.context));
    }
    return;
  }
  if (table == nullptr && !arguments.has("--save")) {
    fail("the parameters need values: give --design NAME=VALUE,... or --designs FILE",
         sweeping ? ", or --save FILE to give them later" : "");
  }
  for (const char *flag : {"--plot", "--adaptive", "--quadratic", "--touchstone", "--spice",
                           "--modes", "--solutions", "--save-outputs"}) {
    if (arguments.has(flag)) {
      fail(flag, " is for one design: give that with --design NAME=VALUE,...");
    }
  }
  if (table != nullptr) {
    designs_ = read_table_of_designs(table->value);
  }
}

void Designs::write(const Family &family, const Job &job, const Outputs &outputs, Results &results,
                    Diagnostics &diagnostics) const {
  if (const Argument *file = job.arguments.find("--save")) {
    diagnostics.attempt([&] {
      with_temporary_file([&] { check(infgmres_family_save(family.get(), file->value.c_str())); });
    });
  }
  if (job.arguments.has("--design")) {
    results.write(solution_at(family, designs_.front()).first, outputs);
    return;
  }
  const std::unique_ptr<Report> csv = make_csv(job);
  for (const Named &design : designs_) {
    Solution solution;
    diagnostics.attempt([&] {
      auto [made, status] = solution_at(family, design);
      solution = std::move(made);
      if (status != INFGMRES_OK) {
        diagnostics.warn(last_message());
      }
    });
    if (!solution || interrupted()) {
      break;
    }
    const Solution projected = outputs.of(solution);
    const Evaluator evaluator{
        projected ? projected : solution, job.arguments.has("--errors"), diagnostics, {}};
    for_blocks(job.mu.values, job.loads * (job.outputs + 1), [&](std::span<const Complex> mu) {
      Response block = evaluator.at(mu);
      block.parameters = design.names;
      block.design = design.values;
      csv->add(block);
    });
  }
  csv->finish();
}

} // namespace cli
