#include "files.hpp"

namespace infgmres::petsc {
namespace {

void require_one_name(const Ranks &ranks, const char *path) {
  ranks.together([&] { required("path", path); });
  ranks.require_same("path", path);
}

} // namespace

void save(const Ranks &ranks, const infgmres_solution *solution, const char *path) {
  require_one_name(ranks, path);
  bool whole = false;
  ranks.together([&] {
    whole = property(solution, "outputs") != 0 ||
            property(solution, "rows") == property(solution, "global_rows");
  });
  // Where every rank has all of it, as with outputs, one copy is enough.
  const bool first = ranks.total_of_lower_ranks(whole ? 1 : 0) == 0;
  ranks.together([&] {
    if (whole ? first : property(solution, "rows") > 0) {
      check_core(infgmres_solution_save(solution, path));
    }
  });
}

CoreSolution load(Ranks &ranks, PetscInt local_rows, const char *path,
                  const infgmres_problem *functions) {
  require_one_name(ranks, path);
  CoreSolution whole;
  ranks.together([&] {
    if (local_rows < 0 && local_rows != PETSC_DECIDE) {
      fail(INFGMRES_ERROR_ARGUMENT, "local_rows is ", local_rows,
           ", and must be at least 0, or PETSC_DECIDE");
    }
    infgmres_solution *loaded = nullptr;
    check_core(functions != nullptr
                   ? infgmres_solution_load_with_functions(path, functions, &loaded)
                   : infgmres_solution_load(path, &loaded));
    whole.reset(loaded);
  });
  const bool outputs = property(whole.get(), "outputs") != 0;
  const int64_t n = property(whole.get(), "global_rows");
  ranks.require_same("the file", std::to_string(outputs ? -n : n));
  if (outputs) {
    return whole;
  }
  const int64_t rows = local_rows == PETSC_DECIDE ? ranks.even_share(n) : local_rows;
  const int64_t first_row = ranks.total_of_lower_ranks(rows);
  if (const int64_t total = ranks.total(rows); total != n) {
    fail(INFGMRES_ERROR_ARGUMENT, "the local rows add up to ", total, ", but \"", path, "\" has ",
         n);
  }
  CoreSolution part;
  ranks.together([&] {
    infgmres_solution *made = nullptr;
    check_core(
        infgmres_solution_distribute(whole.get(), rows, first_row, Ranks::sum, &ranks, &made));
    part.reset(made);
  });
  return part;
}

} // namespace infgmres::petsc
