// Solutions for whole ranges of parameters.
#include "boundary.hpp"
#include "family/family_file.hpp"

#include <array>

using namespace infgmres;
using namespace infgmres::capi;

struct infgmres_family {
  Family core;
};

namespace {

const Family &family_in(const infgmres_family *family) { return required("family", family)->core; }

std::vector<std::string> checked_names(const char *names, Index count) {
  std::vector<std::string> words;
  bool within = false;
  for (const char letter : std::string_view(required("names", names))) {
    if (letter != ' ') {
      (within ? words.back() : words.emplace_back()) += letter;
    }
    within = letter != ' ';
  }
  if (std::ssize(words) != checked_size("count", count, 0, Parameters::most)) {
    fail(INFGMRES_ERROR_ARGUMENT, "count is ", count, ", but there are ", words.size(),
         " names, with spaces between");
  }
  return words;
}

} // namespace

int infgmres_solver_solve_family(infgmres_solver *solver, int64_t count, const char *names,
                                 const double *ranges, infgmres_family **family) {
  return guarded(__func__, [&] {
    infgmres_family *&result = cleared("family", family);
    if (required("solver", solver)->black_box) {
      fail(INFGMRES_ERROR_STATE, "a problem with a black box can have no parameters");
    }
    std::vector<Parameter> parameters;
    for (std::string &name : checked_names(names, checked_size("count", count, 1))) {
      const double *range = required("ranges", ranges) + 2 * parameters.size();
      parameters.push_back({std::move(name), range[0], range[1]});
    }
    auto [made, outcome] = solver->core->solve_family(std::move(parameters));
    made.common.output_labels = solver->output_labels;
    result = new infgmres_family{std::move(made)};
    return std::move(outcome);
  });
}

int infgmres_family_at(const infgmres_family *family, int64_t count, const char *names,
                       const double *values, infgmres_solution **solution) {
  return guarded(__func__, [&] {
    infgmres_solution *&result = cleared("solution", solution);
    const Family &core = family_in(family);
    const std::vector<std::string> words = checked_names(names, count);
    auto [made, outcome] =
        core.at(core.parameters.design(words, required("values", values, count)));
    result = new infgmres_solution{std::move(made)};
    return std::move(outcome);
  });
}

int infgmres_family_get_int(const infgmres_family *family, const char *name, int64_t *value) {
  return guarded(__func__, [&] {
    const Family &core = family_in(family);
    constexpr auto names =
        std::to_array<std::string_view>({"parameters", "rows", "columns", "rank", "designs"});
    const std::array<Index, names.size()> values{std::ssize(core.parameters.list()),
                                                 core.common.distribution.rows, core.common.columns,
                                                 core.common.rank(), core.designs};
    *required("value", value) = values[find_name("name", required("name", name), names)];
  });
}

int infgmres_family_parameter(const infgmres_family *family, int64_t index, const char **name,
                              double *range) {
  return guarded(__func__, [&] {
    const std::vector<Parameter> &list = family_in(family).parameters.list();
    if (index < 0 || index >= std::ssize(list)) {
      fail(INFGMRES_ERROR_ARGUMENT, "index is ", index, ", outside 0..", list.size() - 1);
    }
    if (name != nullptr) {
      *name = list[index].name.c_str();
    }
    if (range != nullptr) {
      range[0] = list[index].low;
      range[1] = list[index].high;
    }
  });
}

int infgmres_family_save(const infgmres_family *family, const char *path) {
  return guarded(__func__, [&] { save_family(family_in(family), required("path", path)); });
}

int infgmres_family_load(const char *path, const infgmres_problem *functions,
                         infgmres_family **family) {
  return guarded(__func__, [&] {
    infgmres_family *&result = cleared("family", family);
    result = new infgmres_family{
        load_family(required("path", path),
                    functions != nullptr ? functions->core.functions() : Definitions{})};
  });
}

void infgmres_family_destroy(infgmres_family *family) { delete family; }
