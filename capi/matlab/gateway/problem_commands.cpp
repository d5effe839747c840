#include "callbacks.hpp"
#include "commands.hpp"
#include "shapes.hpp"

namespace infgmres_mex {
namespace {

void problem_create(Call &call) {
  const int64_t n = call.integer("n");
  const auto create = [&](infgmres_problem **made) { return library().problem_create(n, made); };
  call.give_new<infgmres_problem>(Kind::problem, create).rows = n;
}

void problem_define_function(Call &call) {
  infgmres_problem *problem = call.problem_to_change();
  const std::string name = call.text("the function's name");
  Callback *context = call.object().keep({call.integer("the slot"), 0, true});
  call.check(library().problem_define_function(problem, name.c_str(), call_function, context));
}

void problem_define_value_function(Call &call) {
  infgmres_problem *problem = call.problem_to_change();
  const std::string name = call.text("the function's name");
  Callback *context = call.object().keep({call.integer("the slot"), 0, true});
  call.check(library().problem_define_value_function(problem, name.c_str(), call_value, context));
}

void problem_define_constant(Call &call) {
  infgmres_problem *problem = call.problem_to_change();
  const std::string name = call.text("the constant's name");
  const Input value(call.dense("the constant " + name));
  require(value.count() == 1, "the constant " + name + " must be one number");
  call.check(library().problem_define_constant(problem, name.c_str(), value.data(), value.flags()));
}

void problem_define_table(Call &call) {
  infgmres_problem *problem = call.problem_to_change();
  const std::string name = call.text("the table's name");
  const Input points(call.dense("a table's points"));
  const Input values(call.dense("a table's values"));
  require(!points.is_complex() && values.count() == points.count(),
          "a table needs real points, and one value for each");
  const std::string interpolation = call.text("the interpolation");
  const int hold = call.integer("holdEnds") != 0 ? INFGMRES_HOLD_ENDS : 0;
  call.check(library().problem_define_table(problem, name.c_str(), points.count(), points.data(),
                                            values.data(), interpolation.c_str(),
                                            values.flags() | hold));
}

void problem_add_term(Call &call) {
  infgmres_problem *problem = call.problem_to_change();
  const std::string coefficient = call.text("the coefficient");
  const mxArray *matrix = call.next();
  const std::string form = call.text("the form");
  const size_t n = call.object().rows;
  require(mxIsDouble(matrix) && mxIsSparse(matrix), "a term must be a matrix or a function handle");
  require(mxGetM(matrix) == n && mxGetN(matrix) == n,
          "the matrix for '" + coefficient + "' must be " + std::to_string(n) + "-by-" +
              std::to_string(n) + ", but is " + shape(matrix));
  const int triangle = form == "symmetric"   ? INFGMRES_SYMMETRIC
                       : form == "hermitian" ? INFGMRES_HERMITIAN
                                             : 0;
  require(triangle != 0 || form.empty(),
          "the form of a matrix is 'symmetric' or 'hermitian', not '" + form + "'");
  static_assert(sizeof(mwIndex) == sizeof(int64_t), "the gateway needs 64-bit indices");
  const Input values(matrix);
  call.check(library().problem_add_term(problem, coefficient.c_str(),
                                        reinterpret_cast<const int64_t *>(mxGetJc(matrix)),
                                        reinterpret_cast<const int64_t *>(mxGetIr(matrix)),
                                        values.data(), values.flags() | INFGMRES_CSC | triangle));
}

void problem_add_operator(Call &call) {
  infgmres_problem *problem = call.problem_to_change();
  const std::string coefficient = call.text("the coefficient");
  const int64_t slot = call.integer("the slot");
  const std::string form = call.text("the form");
  const bool complex = form == "complex";
  require(complex || form.empty(),
          "the form of a function handle is 'complex', not '" + form + "'");
  Callback *context = call.object().keep({slot, call.object().rows, complex});
  call.check(library().problem_add_operator(problem, coefficient.c_str(), call_operator, context,
                                            complex ? INFGMRES_COMPLEX : 0));
}

void problem_set_rhs(Call &call) {
  infgmres_problem *problem = call.problem_to_change();
  give_columns(call, sparse_columns(call, "b"),
               [&](auto... b) { return library().problem_set_sparse_rhs(problem, b...); });
}

void problem_add_rhs_term(Call &call) {
  infgmres_problem *problem = call.problem_to_change();
  const std::string coefficient = call.text("the coefficient");
  give_columns(call, sparse_columns(call, "b"), [&](auto... b) {
    return library().problem_add_sparse_rhs_term(problem, coefficient.c_str(), b...);
  });
}

void problem_set_black_box(Call &call) {
  infgmres_problem *problem = call.problem_to_change();
  const int64_t columns = call.integer("the number of columns");
  Callback *context = call.object().keep({call.integer("the slot"), call.object().rows, true});
  call.check(library().problem_set_black_box(problem, columns, call_assembly, context));
}

void problem_get(Call &call) {
  const infgmres_problem *problem = call.problem();
  call.give(make_real(size_of(call, problem, call.text("the name").c_str())));
}

void problem_coefficients(Call &call) {
  const infgmres_problem *problem = call.problem();
  give_values(call, call.dense("mu"), false, size_of(call, problem, "terms"), 1,
              [&](const Input &mu, double *values) {
                return library().problem_coefficients(problem, mu.count(), mu.data(), values,
                                                      mu.flags());
              });
}

void problem_residual(Call &call) {
  const infgmres_problem *problem = call.problem();
  const mxArray *mu_array = call.dense("mu");
  const mxArray *x_array = columns_of(call, call.object().rows, "x");
  const Input mu(mu_array, mxIsComplex(x_array));
  const Input x(x_array, mu.is_complex());
  const int64_t columns = size_of(call, problem, "columns");
  require(columns == 0 || static_cast<int64_t>(mxGetN(x_array)) == columns * mu.count(),
          "x must have a column for each right-hand side and mu, " +
              std::to_string(columns * mu.count()) + " in all, but is " + shape(x_array));
  Output residual(columns, mu.count());
  call.check(library().problem_residual(problem, mu.count(), mu.data(), x.data(), residual.data(),
                                        mu.flags()));
  call.give(residual.finish());
}

} // namespace

Commands problem_commands() {
  return {
      {"problem_create", problem_create},
      {"problem_define_function", problem_define_function},
      {"problem_define_value_function", problem_define_value_function},
      {"problem_define_constant", problem_define_constant},
      {"problem_define_table", problem_define_table},
      {"problem_add_term", problem_add_term},
      {"problem_add_operator", problem_add_operator},
      {"problem_set_rhs", problem_set_rhs},
      {"problem_add_rhs_term", problem_add_rhs_term},
      {"problem_set_black_box", problem_set_black_box},
      {"problem_get", problem_get},
      {"problem_coefficients", problem_coefficients},
      {"problem_residual", problem_residual},
  };
}

} // namespace infgmres_mex
