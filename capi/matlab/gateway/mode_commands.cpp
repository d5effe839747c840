#include "commands.hpp"
#include "shapes.hpp"

namespace infgmres_mex {
namespace {

// Null if it is empty.
const double *one_number(const Input &s_per_mu) {
  require(s_per_mu.count() <= 1, "s_per_mu must be one number");
  return s_per_mu.count() == 1 ? s_per_mu.data() : nullptr;
}

// Gives a column for each name, and then the shapes, which have no rows unless they are asked for.
void solution_modes(Call &call) {
  const infgmres_solution *solution = call.solution();
  const double tolerance = read_real(call.next(), "the tolerance");
  const bool with_shapes = call.integer("shapes") != 0;
  const Input s_per_mu(call.dense("s_per_mu"), true);
  infgmres_modes *made = nullptr;
  const int status =
      library().solution_modes_with_time_factor(solution, tolerance, one_number(s_per_mu), &made);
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

void solution_state_space(Call &call) {
  const infgmres_solution *solution = call.solution();
  const Input s_per_mu(call.dense("s_per_mu"), true);
  const double tolerance = read_real(call.next(), "the tolerance");
  infgmres_state_space *made = nullptr;
  const int status = library().solution_state_space(solution, one_number(s_per_mu), nullptr,
                                                    tolerance, INFGMRES_COMPLEX, &made);
  const std::unique_ptr<infgmres_state_space, decltype(Library::state_space_destroy)> model(
      made, library().state_space_destroy);
  call.check(status);
  const auto size = [&](const char *name) {
    int64_t value = 0;
    call.check(library().state_space_get_int(made, name, &value));
    return value;
  };
  const bool complex = size("complex") != 0;
  Output a(size("states"), size("states"), complex);
  Output b(size("states"), size("inputs"), complex);
  Output c(size("outputs"), size("states"), complex);
  Output d(size("outputs"), size("inputs"), complex);
  call.check(library().state_space_matrices(made, a.data(), b.data(), c.data(), d.data(),
                                            complex ? INFGMRES_COMPLEX : 0));
  for (Output *result : {&a, &b, &c, &d}) {
    call.give(result->finish());
  }
}

void solution_spice(Call &call) {
  const infgmres_solution *solution = call.solution();
  const std::string path = call.text("the file");
  const Input s_per_mu(call.dense("s_per_mu"), true);
  const double tolerance = read_real(call.next(), "the tolerance");
  const std::string name = call.text("the name");
  const std::string ports = call.text("the ports");
  call.check(library().solution_spice(solution, path.c_str(), one_number(s_per_mu), tolerance,
                                      name.c_str(), ports.c_str()));
}

void solution_quadratic(Call &call) {
  const infgmres_solution *solution = call.solution();
  const mxArray *matrix = call.next();
  const Input mu(call.dense("mu"), true);
  const auto n = static_cast<size_t>(size_of(call, solution, "rows"));
  require(mxIsDouble(matrix) && mxIsSparse(matrix) && mxGetM(matrix) == n && mxGetN(matrix) == n,
          "Q must be " + std::to_string(n) + "-by-" + std::to_string(n) + ", but is " +
              shape(matrix));
  const Input entries(matrix);
  infgmres_quadratic *made = nullptr;
  const int status =
      library().solution_quadratic(solution, reinterpret_cast<const int64_t *>(mxGetJc(matrix)),
                                   reinterpret_cast<const int64_t *>(mxGetIr(matrix)),
                                   entries.data(), entries.flags() | INFGMRES_CSC, &made);
  const std::unique_ptr<infgmres_quadratic, decltype(Library::quadratic_destroy)> form(
      made, library().quadratic_destroy);
  call.check(status);
  Output values(size_of(call, solution, "columns"), mu.count(), true);
  Output errors(size_of(call, solution, "columns"), mu.count());
  call.check(library().quadratic_evaluate(made, mu.count(), mu.data(), values.data(), errors.data(),
                                          INFGMRES_COMPLEX));
  call.give(values.finish());
  call.give(errors.finish());
}

} // namespace

Commands mode_commands() {
  return {
      {"solution_modes", solution_modes},
      {"solution_reduced", solution_reduced},
      {"solution_coefficients", solution_coefficients},
      {"solution_state_space", solution_state_space},
      {"solution_spice", solution_spice},
      {"solution_quadratic", solution_quadratic},
  };
}

} // namespace infgmres_mex
