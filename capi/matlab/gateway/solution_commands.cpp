#include "commands.hpp"
#include "shapes.hpp"

namespace infgmres_mex {
namespace {

template <auto Library::*evaluate> void solution_values(Call &call) {
  const infgmres_solution *solution = call.solution();
  const mxArray *mu_array = call.dense("mu");
  const int64_t columns = size_of(call, solution, "columns");
  Output residual(columns, mxGetNumberOfElements(mu_array));
  give_values(call, mu_array, size_of(call, solution, "complex") != 0,
              size_of(call, solution, "rows"), columns, [&](const Input &mu, double *x) {
                return (library().*evaluate)(solution, mu.count(), mu.data(), x, residual.data(),
                                             mu.flags());
              });
  call.give(residual.finish());
}

// The residuals, after the norms if those are asked for. Neither takes work of size n.
template <bool with_norms> void solution_measures(Call &call) {
  const infgmres_solution *solution = call.solution();
  const Input mu(call.dense("mu"), true);
  const int64_t columns = size_of(call, solution, "columns");
  Output norm(columns, mu.count());
  Output residual(columns, mu.count());
  const auto measure = with_norms ? library().solution_norm : library().solution_evaluate;
  call.check(measure(solution, mu.count(), mu.data(), with_norms ? norm.data() : nullptr,
                     residual.data(), mu.flags()));
  if (with_norms) {
    call.give(norm.finish());
  }
  call.give(residual.finish());
}

void solution_error(Call &call) {
  const infgmres_solution *solution = call.solution();
  const Input mu(call.dense("mu"));
  const int64_t columns = size_of(call, solution, "columns");
  const int64_t outputs = size_of(call, solution, "output_count");
  Output of_x(columns, mu.count());
  Output of_outputs(outputs, columns * mu.count());
  call.check(library().solution_error(solution, mu.count(), mu.data(), of_x.data(),
                                      outputs > 0 ? of_outputs.data() : nullptr, mu.flags()));
  call.give(of_x.finish());
  call.give(of_outputs.finish());
}

void solution_outputs(Call &call) {
  const infgmres_solution *solution = call.solution();
  call.give_new<infgmres_solution>(Kind::solution, [&](infgmres_solution **made) {
    return library().solution_outputs(solution, made);
  });
}

void solution_project(Call &call) {
  const infgmres_solution *solution = call.solution();
  const mxArray *array = columns_of(call, size_of(call, solution, "rows"), "c");
  const Input c(array);
  call.give_new<infgmres_solution>(Kind::solution, [&](infgmres_solution **made) {
    return library().solution_project(solution, mxGetN(array), c.data(), c.flags(), made);
  });
}

void solution_select(Call &call) {
  const infgmres_solution *solution = call.solution();
  const Input numbers(call.dense("the rows"));
  require(!numbers.is_complex(), "the rows must be real");
  std::vector<int64_t> rows(numbers.count());
  for (size_t i = 0; i < rows.size(); ++i) {
    rows[i] = to_integer(numbers.data()[i], "a row");
  }
  call.give_new<infgmres_solution>(Kind::solution, [&](infgmres_solution **made) {
    return library().solution_select(solution, rows.size(), rows.data(), INFGMRES_ONE_BASED, made);
  });
}

void solution_get(Call &call) {
  const infgmres_solution *solution = call.solution();
  const std::string name = call.text("the name");
  double value = 0;
  if (library().solution_get_real(solution, name.c_str(), &value) != INFGMRES_OK) {
    value = size_of(call, solution, name.c_str());
  }
  call.give(make_real(value));
}

void solution_save(Call &call) {
  const infgmres_solution *solution = call.solution();
  call.check(library().solution_save(solution, call.text("the file name").c_str()));
}

template <bool with_functions> void solution_load(Call &call) {
  const infgmres_problem *functions = with_functions ? call.problem() : nullptr;
  const std::string path = call.text("the file name");
  call.give_new<infgmres_solution>(Kind::solution, [&](infgmres_solution **made) {
    return with_functions ? library().solution_load_with_functions(path.c_str(), functions, made)
                          : library().solution_load(path.c_str(), made);
  });
}

} // namespace

Commands solution_commands() {
  return {
      {"solution_evaluate", solution_values<&Library::solution_evaluate>},
      {"solution_derivative", solution_values<&Library::solution_derivative>},
      {"solution_norm", solution_measures<true>},
      {"solution_residual", solution_measures<false>},
      {"solution_error", solution_error},
      {"solution_outputs", solution_outputs},
      {"solution_project", solution_project},
      {"solution_select", solution_select},
      {"solution_get", solution_get},
      {"solution_save", solution_save},
      {"solution_load", solution_load<false>},
      {"solution_load_with_functions", solution_load<true>},
  };
}

} // namespace infgmres_mex
