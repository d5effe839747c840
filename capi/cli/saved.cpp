#include "saved.hpp"

#include "designs.hpp"
#include "destinations.hpp"
#include "interruption.hpp"
#include "model.hpp"
#include "results.hpp"

namespace cli {
namespace {

Solution load_solution(const std::string &path) {
  return create<infgmres_solution>(infgmres_solution_load, path.c_str());
}

// Of a family, it also gives one solution, for the sizes.
std::pair<Solution, Family> load(const Arguments &arguments) {
  infgmres_solution *solution = nullptr;
  const int status = arguments.has("--design") || arguments.has("--designs")
                         ? INFGMRES_ERROR_PARAMETER
                         : infgmres_solution_load(arguments.solution_file.c_str(), &solution);
  if (status != INFGMRES_ERROR_PARAMETER) {
    check(status);
    return {Solution(solution), nullptr};
  }
  Family family = load_family(arguments);
  Solution sample = sample_of(family);
  return {std::move(sample), std::move(family)};
}

} // namespace

void join_files(const Arguments &arguments) {
  check_destinations(arguments);
  std::vector<Solution> solutions;
  std::vector<const infgmres_solution *> handles{
      solutions.emplace_back(load_solution(arguments.solution_file)).get()};
  for (const std::string &path : arguments.more_solution_files) {
    handles.push_back(solutions.emplace_back(load_solution(path)).get());
  }
  const Solution joined =
      create<infgmres_solution>(infgmres_solution_join, std::ssize(handles), handles.data());
  with_temporary_file([&] {
    check(infgmres_solution_save(joined.get(), arguments.find("--save")->value.c_str()));
  });
}

void eval(const Arguments &arguments, Diagnostics &diagnostics) {
  check_destinations(arguments);
  const Formulas formulas(arguments);
  const MuValues mu = read_mu_values(arguments, formulas);
  const auto [solution, family] = load(arguments);
  const int64_t declared = arguments.has("--declared") ? property(solution, "output_count") : 0;
  if (arguments.has("--declared") && declared == 0) {
    fail("--declared: the sweep that saved '", arguments.solution_file, "' had no outputs");
  }
  if (is_part(solution)) {
    note(join("'", arguments.solution_file, "' holds only ", property(solution, "rows"), " of ",
              property(solution, "global_rows"), " rows; infgmres join gives all"));
  }
  for (const Argument &argument : arguments.given) {
    if ((argument.flag == "--solutions" || argument.flag == "--mode-shapes" ||
         argument.flag == "--quadratic" || argument.flag.starts_with("--output")) &&
        output_count(solution) > 0) {
      fail(argument.typed, " needs the whole x, but '", arguments.solution_file,
           "' holds only outputs");
    }
  }
  Numbering numbering(property(solution, "global_rows"), arguments.solution_file, {}, note);
  if (const Argument *dofs = arguments.find("--dofs")) {
    numbering.read_labels(dofs->value);
  }
  const Outputs outputs = declared > output_count(solution)
                              ? Outputs(declared)
                              : Outputs(read_outputs(arguments, numbering));
  const int64_t count = outputs.count() + output_count(solution);
  const auto labels =
      outputs.undeclared() ? output_labels(arguments, count) : output_labels(solution);
  const Job job{arguments, formulas, mu, property(solution, "columns"), count, labels};
  Results results(job, read_quadratics(arguments, numbering), diagnostics);
  if (family) {
    return Designs(arguments, formulas).write(family, job, outputs, results, diagnostics);
  }
  results.write(solution, outputs);
}

std::string description(const Arguments &arguments) {
  const auto [solution, family] = load(arguments);
  const bool whole = output_count(solution) == 0;
  return join("holds=", whole ? "x" : "outputs", "\n",
              whole ? "rows=" : "outputs=", property(solution, "rows"),
              "\nloads=", property(solution, "columns"), "\nrank=", property(solution, "rank"),
              "\npieces=", property(solution, "pieces"),
              "\ntolerance=", real_property(solution, "tolerance"),
              "\nerror_tolerance=", real_property(solution, "error_tolerance"), "\n",
              is_part(solution) ? join("first_row=", property(solution, "first_row") + 1,
                                       "\nglobal_rows=", property(solution, "global_rows"), "\n")
                                : "",
              family ? describe_parameters(family) : "");
}

} // namespace cli
