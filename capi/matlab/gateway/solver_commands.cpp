#include "callbacks.hpp"
#include "commands.hpp"
#include "shapes.hpp"

namespace infgmres_mex {
namespace {

void solver_create(Call &call) {
  const infgmres_problem *problem = call.problem();
  call.give_new<infgmres_solver>(
      Kind::solver, [&](infgmres_solver **made) { return library().solver_create(problem, made); });
}

void solver_set(Call &call) {
  infgmres_solver *solver = call.solver_to_change();
  const std::string name = call.text("an option's name");
  const std::string what = "the value of '" + name + "'";
  const mxArray *value = call.next();
  call.check(mxIsChar(value)
                 ? library().solver_set_string(solver, name.c_str(), read_text(value, what).c_str())
                 : library().solver_set_real(solver, name.c_str(), read_real(value, what)));
}

void solver_get(Call &call) {
  const infgmres_solver *solver = call.solver();
  const std::string name = call.text("an option's name");
  const char *text = nullptr;
  if (library().solver_get_string(solver, name.c_str(), &text) == INFGMRES_OK) {
    call.give(make_text(text));
    return;
  }
  double value = 0;
  call.check(library().solver_get_real(solver, name.c_str(), &value));
  call.give(make_real(value));
}

template <auto Library::*set> void solver_targets(Call &call) {
  infgmres_solver *solver = call.solver_to_change();
  const Input mu(call.dense("mu"));
  call.check((library().*set)(solver, mu.count(), mu.data(), mu.flags()));
}

template <auto Library::*set> void solver_interval(Call &call) {
  infgmres_solver *solver = call.solver_to_change();
  const Input ends(call.dense("an interval"));
  require(ends.count() == 2, "an interval has 2 ends, not " + std::to_string(ends.count()));
  call.check((library().*set)(solver, ends.data(), ends.flags()));
}

void solver_set_outputs(Call &call) {
  infgmres_solver *solver = call.solver_to_change();
  give_columns(call, sparse_columns(call, "c", true),
               [&](auto... c) { return library().solver_set_sparse_outputs(solver, c...); });
}

// Slot 0 removes the callback.
template <auto Library::*set, auto callback> void solver_callback(Call &call) {
  infgmres_solver *solver = call.solver_to_change();
  const int64_t slot = call.integer("the slot");
  Callback *context = slot == 0 ? nullptr : call.object().keep({slot, call.object().rows, false});
  call.check((library().*set)(solver, slot == 0 ? nullptr : callback, context));
}

void solver_iterate(Call &call) {
  infgmres_solver *solver = call.solver_to_change();
  call.check(library().solver_iterate(solver, call.integer("the number of steps")));
}

void solver_solve(Call &call) { call.check(library().solver_solve(call.solver_to_change())); }

void solver_solution(Call &call) {
  const infgmres_solver *solver = call.solver();
  call.give_new<infgmres_solution>(Kind::solution, [&](infgmres_solution **made) {
    return library().solver_solution(solver, made);
  });
}

void solver_history(Call &call) {
  const infgmres_solver *solver = call.solver();
  const std::string name = call.text("the history's name");
  int64_t count = 0;
  call.check(library().solver_history(solver, name.c_str(), 0, nullptr, &count));
  Output values(count, 1);
  call.check(library().solver_history(solver, name.c_str(), count, values.data(), &count));
  call.give(values.finish());
}

void solver_poles(Call &call) {
  const infgmres_solver *solver = call.solver();
  int64_t count = 0;
  call.check(library().solver_poles(solver, 0, nullptr, nullptr, &count));
  Output poles(count, 1, true);
  Output errors(count, 1);
  call.check(library().solver_poles(solver, count, poles.data(), errors.data(), &count));
  call.give(poles.finish());
  call.give(errors.finish());
}

void solver_convergence_factor(Call &call) {
  const infgmres_solver *solver = call.solver();
  const Input mu(call.dense("mu"));
  Output factor(1, mu.count());
  call.check(library().solver_convergence_factor(solver, call.integer("the number of outliers"),
                                                 mu.count(), mu.data(), factor.data(), mu.flags()));
  call.give(factor.finish());
}

} // namespace

Commands solver_commands() {
  return {
      {"solver_create", solver_create},
      {"solver_set", solver_set},
      {"solver_get", solver_get},
      {"solver_set_targets", solver_targets<&Library::solver_set_targets>},
      {"solver_add_targets", solver_targets<&Library::solver_add_targets>},
      {"solver_set_interval", solver_interval<&Library::solver_set_interval>},
      {"solver_add_interval", solver_interval<&Library::solver_add_interval>},
      {"solver_set_inner", solver_callback<&Library::solver_set_inner_callback, call_inner>},
      {"solver_set_progress",
       solver_callback<&Library::solver_set_progress_callback, call_progress>},
      {"solver_set_outputs", solver_set_outputs},
      {"solver_iterate", solver_iterate},
      {"solver_solve", solver_solve},
      {"solver_solution", solver_solution},
      {"solver_history", solver_history},
      {"solver_poles", solver_poles},
      {"solver_convergence_factor", solver_convergence_factor},
  };
}

} // namespace infgmres_mex
