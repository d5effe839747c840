#include "arguments.hpp"
#include "diagnostics.hpp"
#include "files.hpp"
#include "help.hpp"
#include "library.hpp"
#include "matrix_market/text_output.hpp"
#include "mu_values.hpp"
#include "results.hpp"

#include <csignal>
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
    } else if (argument.flag == "--set") {
      const std::size_t equals = argument.value.find('=');
      if (equals == std::string::npos) {
        fail(argument.text(), ": expected NAME=VALUE; infgmres options lists the names");
      }
      set(argument.value.substr(0, equals), argument.value.substr(equals + 1));
    }
  }
}

void set_targets(const Arguments &arguments, const MuValues &mu, infgmres_solver *solver) {
  check(infgmres_solver_set_targets(solver, std::ssize(mu.values), doubles(mu.values.data()),
                                    INFGMRES_COMPLEX));
  if (arguments.find("--interval") != nullptr) {
    for (const auto &ends : mu.ranges) {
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
  const MuValues mu = read_mu_values(arguments);
  Problem problem = read_problem(arguments);
  int64_t n = 0;
  check(infgmres_problem_get_int(problem.get(), "rows", &n));
  auto output_vectors = read_output_vectors(arguments, n);

  Solver solver = create<infgmres_solver>(infgmres_solver_create, problem.get());
  set_options(arguments, solver.get());
  set_targets(arguments, mu, solver.get());
  diagnostics.note(solve_with_progress(solver.get()));
  if (arguments.find("--counters") != nullptr) {
    print_counters(solver.get());
  }
  const Solution solution = create<infgmres_solution>(infgmres_solver_solution, solver.get());

  // The factorization and the matrices make room for the results.
  solver.reset();
  problem.reset();
  write_results(arguments, solution, std::move(output_vectors), mu.values, diagnostics);
}

void eval(const Arguments &arguments, Diagnostics &diagnostics) {
  check_destinations(arguments);
  const MuValues mu = read_mu_values(arguments);
  const std::string &path = arguments.solution_file;
  const Solution solution = create<infgmres_solution>(infgmres_solution_load, path.c_str());
  for (const char *flag : {"--solutions", "--output"}) {
    if (arguments.find(flag) != nullptr && property(solution, "outputs") != 0) {
      fail(flag, " needs the whole x, but '", path, "' holds only outputs");
    }
  }
  write_results(arguments, solution, read_output_vectors(arguments, property(solution, "rows")),
                mu.values, diagnostics);
}

void run(const Arguments &arguments, Diagnostics &diagnostics) {
  switch (arguments.command) {
  case Command::help:
    return print(help_text());
  case Command::version:
    return print(join("infgmres ", infgmres_version(), "\n"));
  case Command::options:
    return print(arguments.find("--markdown") != nullptr ? options_markdown() : options_text());
  case Command::sweep:
    return sweep(arguments, diagnostics);
  case Command::eval:
    return eval(arguments, diagnostics);
  }
}

} // namespace
} // namespace cli

int main(int argc, char **argv) {
  // A closed pipe or a file size limit is then a failed write like any other.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);

  cli::Diagnostics diagnostics;
  diagnostics.attempt([&] {
    const std::vector<std::string_view> words(argv + (argc > 0 ? 1 : 0), argv + argc);
    cli::run(cli::parse_arguments(words), diagnostics);
  });
  return diagnostics.exit_code();
}
