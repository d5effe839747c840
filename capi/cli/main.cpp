#include "arguments.hpp"
#include "designs.hpp"
#include "destinations.hpp"
#include "diagnostics.hpp"
#include "help.hpp"
#include "interruption.hpp"
#include "library.hpp"
#include "matrix_market/text_output.hpp"
#include "model.hpp"
#include "mu_values.hpp"
#include "platform/process.hpp"
#include "progress.hpp"
#include "results.hpp"
#include "saved.hpp"
#include "unfinished.hpp"

#include <array>
#include <iostream>

namespace cli {
namespace {

void print(const std::string &text) {
  matrix_market::TextOutput output;
  output << text;
  output.finish();
}

void set_options(const Arguments &arguments, infgmres_solver *solver) {
  for (const Argument &argument : arguments.given) {
    const auto set = [&](const std::string &name, const std::string &value) {
      check(infgmres_solver_set_string(solver, name.c_str(), value.c_str()), argument.text());
    };
    if (argument.flag == "--tolerance") {
      set("tolerance", argument.value);
    } else if (argument.flag == "--error-tolerance") {
      set("error_tolerance", argument.value);
    } else if (argument.flag == "--set") {
      const std::size_t equals = argument.value.find('=');
      if (equals == std::string::npos) {
        fail(argument.text(), ": expected NAME=VALUE; infgmres options lists the names");
      }
      set(argument.value.substr(0, equals), argument.value.substr(equals + 1));
    }
  }
}

// Without x, a finished part of the band holds nothing of size n. --set keep has the last word.
void configure(const Arguments &arguments, Outputs &outputs, infgmres_solver *solver) {
  outputs.declare(solver, output_labels(arguments, outputs.count()));
  if (const Argument *file = arguments.find("--checkpoint")) {
    check(infgmres_solver_set_checkpoint(solver, file->value.c_str()), file->text());
  }
  const bool needs_x = arguments.has("--solutions") || arguments.has("--save") ||
                       arguments.has("--mode-shapes") || arguments.has("--quadratic");
  check(infgmres_solver_set_string(solver, "keep", needs_x ? "all" : "outputs"));
  set_options(arguments, solver);
  const char *keep = nullptr;
  check(infgmres_solver_get_string(solver, "keep", &keep));
  if (needs_x && std::string_view(keep) != "all") {
    fail("--set keep=outputs drops x, which --solutions, --save, --mode-shapes and --quadratic "
         "need");
  }
}

void set_targets(const Arguments &arguments, const MuValues &mu, infgmres_solver *solver) {
  check(infgmres_solver_set_targets(solver, std::ssize(mu.values), doubles(mu.values.data()),
                                    INFGMRES_COMPLEX));
  if (arguments.has("--interval") || arguments.has("--adaptive")) {
    for (const MuRange &range : mu.ranges) {
      const std::array ends{range.low, range.high};
      check(infgmres_solver_add_interval(solver, doubles(ends.data()), INFGMRES_COMPLEX));
    }
  }
}

template <class Value, class Getter>
void print_counter(Getter get, const infgmres_solver *solver, const char *name) {
  Value value{};
  check(get(solver, name, &value));
  std::cerr << name << "=" << value << "\n";
}

void print_counters(const infgmres_solver *solver) {
  for (const OptionEntry &counter : counters()) {
    const std::string_view type = counter.type;
    if (type == "int") {
      print_counter<int64_t>(infgmres_solver_get_int, solver, counter.name);
    } else if (type == "real") {
      print_counter<double>(infgmres_solver_get_real, solver, counter.name);
    } else {
      print_counter<const char *>(infgmres_solver_get_string, solver, counter.name);
    }
  }
}

void sweep(const Arguments &arguments, Diagnostics &diagnostics) {
  check_destinations(arguments);
  const Formulas formulas(arguments);
  MuValues mu = read_mu_values(arguments, formulas);
  const Named ranges = read_ranges(arguments, formulas);
  const Designs designs(arguments, formulas);
  Model model = read_model(arguments, formulas, ranges.names);
  Outputs outputs(read_outputs(arguments, model.numbering));
  const Job job{arguments,   formulas,        mu,
                model.loads, outputs.count(), output_labels(arguments, outputs.count())};
  Results results(job, read_quadratics(arguments, model.numbering), diagnostics);
  if (const Argument *file = arguments.find("--save-dofs")) {
    with_temporary_file([&] { model.numbering.save(file->value); });
  }

  Solver solver = create<infgmres_solver>(infgmres_solver_create, model.problem.get());
  configure(arguments, outputs, solver.get());
  set_targets(arguments, mu, solver.get());
  if (!ranges.names.empty()) {
    const Family family = solve_family(solver.get(), ranges, diagnostics);
    if (arguments.has("--counters")) {
      print_counters(solver.get());
    }
    return designs.write(family, job, outputs, results, diagnostics);
  }
  const int status =
      run_with_progress(solver.get(), [&] { return infgmres_solver_solve(solver.get()); });
  const bool stopped = status == INFGMRES_WARNING_STOPPED;
  diagnostics.pass(stopped ? INFGMRES_OK : status);
  const char *remark = "";
  check(infgmres_solver_get_string(solver.get(), "note", &remark));
  if (*remark != 0) {
    note(remark);
  }
  if (arguments.has("--counters")) {
    print_counters(solver.get());
  }
  const Solution solution = create<infgmres_solution>(infgmres_solver_solution, solver.get());

  // The factorization and the matrices make room for the results.
  solver.reset();
  model.problem.reset();
  if (stopped) {
    drop_unfinished(mu, solution, outputs.of(solution), diagnostics);
  }
  if (!stopped || !mu.values.empty()) {
    results.write(solution, outputs, !stopped);
  }
  if (!stopped && interrupted()) {
    note("interrupted after the solve, so no value is missing");
  }
}

void run(const Arguments &arguments, Diagnostics &diagnostics) {
  switch (arguments.command) {
  case Command::help:
    return print(help_text());
  case Command::version:
    return print(join("infgmres ", infgmres_version(), "\n"));
  case Command::options:
    return print(arguments.has("--markdown") ? options_markdown() : options_text());
  case Command::info:
    return print(description(arguments));
  case Command::sweep:
    return sweep(arguments, diagnostics);
  case Command::eval:
    return eval(arguments, diagnostics);
  case Command::join:
    return join_files(arguments);
  }
}

} // namespace
} // namespace cli

int main(int argc, char **argv) {
  // Each thread that OpenBLAS has started wants 128 MB of address space. One that cannot have it
  // tries for ever, and keeps the program from ending.
  if (platform::address_space_limit()) {
    platform::restart_with("OPENBLAS_NUM_THREADS", "1", argv);
  }
  platform::ignore_write_signals();
  cli::catch_signals();

  cli::Diagnostics diagnostics;
  diagnostics.attempt([&] {
    const std::vector<std::string_view> words(argv + (argc > 0 ? 1 : 0), argv + argc);
    cli::run(cli::parse_arguments(words), diagnostics);
  });
  cli::end_if_interrupted();
  return diagnostics.exit_code();
}
