#pragma once

#include "handles.hpp"
#include "ranks.hpp"

// Solutions in files, for all ranks at once.
namespace infgmres::petsc {

void save(const Ranks &ranks, const infgmres_solution *solution, const char *path);

// local_rows may be PETSC_DECIDE, and functions NULL. The result sums over `ranks`.
CoreSolution load(Ranks &ranks, PetscInt local_rows, const char *path,
                  const infgmres_problem *functions);

} // namespace infgmres::petsc
