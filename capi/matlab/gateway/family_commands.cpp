// Solutions for whole ranges of parameters.
#include "commands.hpp"
#include "shapes.hpp"

namespace infgmres_mex {
namespace {

void solver_solve_family(Call &call) {
  infgmres_solver *solver = call.solver_to_change();
  const std::string names = call.text("the names");
  const Input ranges(columns_of(call, 2, "the ranges"));
  require(!ranges.is_complex(), "the ranges must be real");
  call.give_new<infgmres_family>(Kind::family, [&](infgmres_family **made) {
    return library().solver_solve_family(solver, ranges.count() / 2, names.c_str(), ranges.data(),
                                         made);
  });
}

void family_at(Call &call) {
  const infgmres_family *family = call.family();
  const std::string names = call.text("the names");
  const Input values(call.dense("the values"));
  require(!values.is_complex(), "the values must be real");
  call.give_new<infgmres_solution>(Kind::solution, [&](infgmres_solution **made) {
    return library().family_at(family, values.count(), names.c_str(), values.data(), made);
  });
}

void family_get(Call &call) {
  const infgmres_family *family = call.family();
  int64_t value = 0;
  call.check(library().family_get_int(family, call.text("the name").c_str(), &value));
  call.give(make_real(value));
}

void family_parameter(Call &call) {
  const infgmres_family *family = call.family();
  const char *name = nullptr;
  Output ends(1, 2);
  call.check(
      library().family_parameter(family, call.integer("the number") - 1, &name, ends.data()));
  call.give(make_text(name));
  call.give(ends.finish());
}

void family_save(Call &call) {
  const infgmres_family *family = call.family();
  call.check(library().family_save(family, call.text("the file name").c_str()));
}

template <bool with_functions> void family_load(Call &call) {
  const infgmres_problem *functions = with_functions ? call.problem() : nullptr;
  const std::string path = call.text("the file name");
  call.give_new<infgmres_family>(Kind::family, [&](infgmres_family **made) {
    return library().family_load(path.c_str(), functions, made);
  });
}

} // namespace

Commands family_commands() {
  return {
      {"solver_solve_family", solver_solve_family},
      {"family_at", family_at},
      {"family_get", family_get},
      {"family_parameter", family_parameter},
      {"family_save", family_save},
      {"family_load", family_load<false>},
      {"family_load_with_functions", family_load<true>},
  };
}

} // namespace infgmres_mex
