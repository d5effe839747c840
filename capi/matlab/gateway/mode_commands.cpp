#include "commands.hpp"
#include "shapes.hpp"

namespace infgmres_mex {
namespace {

// Gives a column for each name, and then the shapes, which have no rows unless they are asked for.
void solution_modes(Call &call) {
  const infgmres_solution *solution = call.solution();
  const double tolerance = read_real(call.next(), "the tolerance");
  const bool with_shapes = call.integer("shapes") != 0;
  infgmres_modes *made = nullptr;
  const int status = library().solution_modes(solution, tolerance, &made);
  const std::unique_ptr<infgmres_modes, decltype(Library::modes_destroy)> modes(
      made, library().modes_destroy);
  call.check(status);

  int64_t count = 0;
  call.check(library().modes_values(made, "pole", 0, nullptr, &count));
  for (const char *name :
       {"pole", "pole_imag", "frequency", "damping_ratio", "q", "residual", "share"}) {
    Output values(count, 1);
    call.check(library().modes_values(made, name, count, values.data(), &count));
    call.give(values.finish());
  }
  Output shapes(with_shapes ? size_of(call, solution, "rows") : 0, count, true);
  call.check(library().modes_shapes(made, 0, with_shapes ? count : 0, shapes.data()));
  call.give(shapes.finish());
}

// An empty mu asks for the model that serves the most targets.
void solution_reduced(Call &call) {
  const infgmres_solution *solution = call.solution();
  const Input mu(call.dense("mu"));
  require(mu.count() <= 1, "mu must be one number");
  const double *point = mu.count() == 1 ? mu.data() : nullptr;
  int64_t rank = 0;
  call.check(library().solution_reduced(solution, point, &rank, nullptr, nullptr, nullptr, nullptr,
                                        mu.flags()));
  Output ends(1, 2, true);
  Output matrices(rank, rank * size_of(call, solution, "terms"), true);
  Output loads(rank, size_of(call, solution, "columns") * size_of(call, solution, "rhs_terms"),
               true);
  Output basis(size_of(call, solution, "rows"), rank, true);
  call.check(library().solution_reduced(solution, point, &rank, ends.data(), matrices.data(),
                                        loads.data(), basis.data(), mu.flags()));
  for (Output *result : {&matrices, &loads, &basis, &ends}) {
    call.give(result->finish());
  }
}

void solution_coefficients(Call &call) {
  const infgmres_solution *solution = call.solution();
  const Input mu(call.dense("mu"));
  Output terms(size_of(call, solution, "terms"), mu.count(), true);
  Output rhs_terms(size_of(call, solution, "rhs_terms"), mu.count(), true);
  call.check(library().solution_coefficients(solution, mu.count(), mu.data(), terms.data(),
                                             rhs_terms.data(), mu.flags()));
  call.give(terms.finish());
  call.give(rhs_terms.finish());
}

} // namespace

Commands mode_commands() {
  return {
      {"solution_modes", solution_modes},
      {"solution_reduced", solution_reduced},
      {"solution_coefficients", solution_coefficients},
  };
}

} // namespace infgmres_mex
