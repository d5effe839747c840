// Each refusal has its status and names its cause, and afterwards the handles work as before.
#include "cli/scratch.hpp"
#include "faults/banded.hpp"
#include "faults/expect_status.hpp"

#include <limits>

namespace faults {
namespace {

constexpr double nan = std::numeric_limits<double>::quiet_NaN();
constexpr double inf = std::numeric_limits<double>::infinity();
constexpr Index most = std::numeric_limits<Index>::max();
constexpr Index least = std::numeric_limits<Index>::min();
using Indices = std::vector<Index>;
using Reals = std::vector<double>;

#define EXPECT_BAD_ARGUMENT(call, ...) EXPECT_STATUS(call, INFGMRES_ERROR_ARGUMENT, __VA_ARGS__)
#define EXPECT_PAST_LIMIT(call, ...) EXPECT_STATUS(call, INFGMRES_ERROR_LIMIT, __VA_ARGS__)
#define EXPECT_BAD_OPTION(call, ...) EXPECT_STATUS(call, INFGMRES_ERROR_OPTION, __VA_ARGS__)

int add_nothing(void *, int64_t, double *) { return 0; }
int no_series(void *, const double *, double, int64_t, double *) { return 1; }

// The handles are in the middle of a run. When a test ends, they must finish it as untouched ones
// do.
class Refusal : public Scratch {
protected:
  static Solver started(const Problem &from) {
    Solver result(from);
    result.set_targets({0.1, 0.9});
    checked(result.iterate(2));
    return result;
  }

  static Vector finished(const Solver &run) {
    EXPECT_EQ(run.solve(), INFGMRES_OK);
    return run.solution().at(0.3);
  }

  void TearDown() override {
    const Solver untouched = started(bands.problem());
    EXPECT_EQ(solution.at(0.3), untouched.solution().at(0.3));
    const Vector expected = finished(untouched);
    EXPECT_EQ(finished(solver), expected);
    EXPECT_EQ(finished(started(problem)), expected);
    Scratch::TearDown();
  }

  // Through both widths of integer, which must agree.
  int add(const Indices &offsets, const Indices &indices, const Reals &values, int flags = 0,
          const char *f = "mu") {
    const std::vector<std::int32_t> offsets32(offsets.begin(), offsets.end());
    const std::vector<std::int32_t> indices32(indices.begin(), indices.end());
    const int narrow = infgmres_problem_add_term_i32(problem, f, offsets32.data(), indices32.data(),
                                                     values.data(), flags);
    EXPECT_EQ(add64(offsets, indices, values, flags, f), narrow);
    return narrow;
  }

  int add64(const Indices &offsets, const Indices &indices, const Reals &values, int flags = 0,
            const char *f = "mu") {
    return infgmres_problem_add_term(problem, f, offsets.data(), indices.data(), values.data(),
                                     flags);
  }

  BandProblem bands = delay_problem(3);
  Problem problem = bands.problem();
  Solver solver = started(problem);
  Solution solution = solver.solution();

  const Indices starts{0, 1, 2, 3};
  const Indices places{0, 1, 2};
  const Reals three{1, 2, 3};
  const double *in = three.data();
  Reals room = Reals(24, 7.0);
  double *out = room.data();
  Index integer = 0;
  const char *text = nullptr;
  infgmres_problem *new_problem = problem;
  infgmres_solver *new_solver = solver;
  infgmres_solution *new_solution = solution;
};

TEST_F(Refusal, NullProblem) {
  for (const auto &call : std::vector<std::function<int()>>{
           [&] { return infgmres_problem_create(3, nullptr); },
           [&] { return infgmres_problem_create_distributed(3, 0, 3, add_nothing, out, nullptr); },
           [&] { return infgmres_problem_define_function(nullptr, "f", no_series, nullptr); },
           [&] { return infgmres_problem_add_term(nullptr, "1", &integer, &integer, in, 0); },
           [&] { return infgmres_problem_add_term_i32(nullptr, "1", nullptr, nullptr, in, 0); },
           [&] { return infgmres_problem_add_operator(nullptr, "1", BandProblem::apply, out, 0); },
           [&] { return infgmres_problem_set_rhs(nullptr, 1, in, 0); },
           [&] { return infgmres_problem_add_rhs_term(nullptr, "1", 1, in, 0); },
           [&] { return infgmres_problem_get_int(nullptr, "rows", &integer); },
           [&] { return infgmres_problem_coefficients(nullptr, 1, in, out, 0); },
           [&] { return infgmres_problem_residual(nullptr, 1, in, in, out, 0); },
           [&] { return infgmres_solver_create(nullptr, &new_solver); }}) {
    EXPECT_BAD_ARGUMENT(call(), "problem is NULL");
  }
  EXPECT_EQ(new_solver, nullptr);
  infgmres_problem_destroy(nullptr);
}

TEST_F(Refusal, NullSolver) {
  for (const auto &call : std::vector<std::function<int()>>{
           [&] { return infgmres_solver_create(problem, nullptr); },
           [&] { return infgmres_solver_set_int(nullptr, "threads", 1); },
           [&] { return infgmres_solver_set_real(nullptr, "scale", 1); },
           [&] { return infgmres_solver_set_string(nullptr, "inner", "lu"); },
           [&] { return infgmres_solver_get_int(nullptr, "steps", &integer); },
           [&] { return infgmres_solver_get_real(nullptr, "scale", out); },
           [&] { return infgmres_solver_get_string(nullptr, "inner", &text); },
           [&] { return infgmres_solver_set_targets(nullptr, 1, in, 0); },
           [&] { return infgmres_solver_add_targets(nullptr, 1, in, 0); },
           [&] { return infgmres_solver_set_interval(nullptr, in, 0); },
           [&] { return infgmres_solver_add_interval(nullptr, in, 0); },
           [&] { return infgmres_solver_set_inner_callback(nullptr, nullptr, nullptr); },
           [&] { return infgmres_solver_set_progress_callback(nullptr, nullptr, nullptr); },
           [&] { return infgmres_solver_iterate(nullptr, 1); },
           [&] { return infgmres_solver_solve(nullptr); },
           [&] { return infgmres_solver_solution(nullptr, &new_solution); },
           [&] { return infgmres_solver_history(nullptr, "center", 1, out, &integer); },
           [&] { return infgmres_solver_poles(nullptr, 1, out, nullptr, &integer); },
           [&] { return infgmres_solver_convergence_factor(nullptr, 0, 1, in, out, 0); }}) {
    EXPECT_BAD_ARGUMENT(call(), "solver is NULL");
  }
  EXPECT_EQ(new_solution, nullptr);
  infgmres_solver_destroy(nullptr);
}

TEST_F(Refusal, NullSolution) {
  for (const auto &call : std::vector<std::function<int()>>{
           [&] { return infgmres_solver_solution(solver, nullptr); },
           [&] { return infgmres_solution_evaluate(nullptr, 1, in, out, nullptr, 0); },
           [&] { return infgmres_solution_derivative(nullptr, 1, in, out, nullptr, 0); },
           [&] { return infgmres_solution_norm(nullptr, 1, in, out, nullptr, 0); },
           [&] { return infgmres_solution_project(nullptr, 1, in, 0, &new_solution); },
           [&] { return infgmres_solution_select(nullptr, 1, &integer, 0, &new_solution); },
           [&] { return infgmres_solution_get_int(nullptr, "rows", &integer); },
           [&] { return infgmres_solution_get_real(nullptr, "tolerance", out); },
           [&] { return infgmres_solution_save(nullptr, "x"); },
           [&] { return infgmres_solution_load("x", nullptr); },
           [&] { return infgmres_solution_load_with_functions("x", problem, nullptr); }}) {
    EXPECT_BAD_ARGUMENT(call(), "solution is NULL");
  }
  EXPECT_EQ(new_solution, nullptr);
  infgmres_solution_destroy(nullptr);
}

#define EXPECT_NULL(name, call) EXPECT_BAD_ARGUMENT(infgmres_##call, ": " name " is NULL")

TEST_F(Refusal, OtherNulls) {
  EXPECT_NULL("sum", problem_create_distributed(3, 0, 3, nullptr, nullptr, &new_problem));
  EXPECT_NULL("name", problem_define_function(problem, nullptr, no_series, nullptr));
  EXPECT_NULL("function", problem_define_function(problem, "f", nullptr, nullptr));
  EXPECT_NULL("coefficient", problem_add_term(problem, nullptr, &starts[0], &places[0], in, 0));
  EXPECT_NULL("offsets", problem_add_term(problem, "1", nullptr, places.data(), in, 0));
  EXPECT_NULL("indices", problem_add_term(problem, "1", starts.data(), nullptr, in, 0));
  EXPECT_NULL("values", problem_add_term(problem, "1", starts.data(), places.data(), nullptr, 0));
  EXPECT_NULL("coefficient", problem_add_operator(problem, nullptr, BandProblem::apply, out, 0));
  EXPECT_NULL("apply", problem_add_operator(problem, "1", nullptr, nullptr, 0));
  EXPECT_NULL("b", problem_set_rhs(problem, 1, nullptr, 0));
  EXPECT_NULL("b", problem_add_rhs_term(problem, "1", 1, nullptr, 0));
  EXPECT_NULL("coefficient", problem_add_rhs_term(problem, nullptr, 1, in, 0));
  EXPECT_NULL("name", problem_get_int(problem, nullptr, &integer));
  EXPECT_NULL("value", problem_get_int(problem, "rows", nullptr));
  EXPECT_NULL("values", problem_coefficients(problem, 1, in, nullptr, 0));
  EXPECT_NULL("x", problem_residual(problem, 1, in, nullptr, out, 0));
  EXPECT_NULL("residual", problem_residual(problem, 1, in, in, nullptr, 0));
  EXPECT_NULL("name", solver_set_int(solver, nullptr, 1));
  EXPECT_NULL("name", solver_set_real(solver, nullptr, 1));
  EXPECT_NULL("name", solver_set_string(solver, nullptr, "lu"));
  EXPECT_NULL("value", solver_set_string(solver, "inner", nullptr));
  EXPECT_NULL("name", solver_get_int(solver, nullptr, &integer));
  EXPECT_NULL("name", solver_get_real(solver, nullptr, out));
  EXPECT_NULL("name", solver_get_string(solver, nullptr, &text));
  EXPECT_NULL("value", solver_get_int(solver, "steps", nullptr));
  EXPECT_NULL("value", solver_get_real(solver, "scale", nullptr));
  EXPECT_NULL("value", solver_get_string(solver, "inner", nullptr));
  EXPECT_NULL("ends", solver_set_interval(solver, nullptr, 0));
  EXPECT_NULL("ends", solver_add_interval(solver, nullptr, 0));
  EXPECT_NULL("name", solver_history(solver, nullptr, 1, out, &integer));
  EXPECT_NULL("values", solver_history(solver, "center", 1, nullptr, &integer));
  EXPECT_NULL("count", solver_history(solver, "center", 1, out, nullptr));
  EXPECT_NULL("poles", solver_poles(solver, 1, nullptr, out, &integer));
  EXPECT_NULL("count", solver_poles(solver, 1, out, nullptr, nullptr));
  EXPECT_NULL("factor", solver_convergence_factor(solver, 0, 1, in, nullptr, 0));
  EXPECT_NULL("c", solution_project(solution, 1, nullptr, 0, &new_solution));
  EXPECT_NULL("outputs", solution_project(solution, 1, in, 0, nullptr));
  EXPECT_NULL("rows", solution_select(solution, 1, nullptr, 0, &new_solution));
  EXPECT_NULL("outputs", solution_select(solution, 1, &integer, 0, nullptr));
  EXPECT_NULL("name", solution_get_int(solution, nullptr, &integer));
  EXPECT_NULL("value", solution_get_int(solution, "rows", nullptr));
  EXPECT_NULL("name", solution_get_real(solution, nullptr, out));
  EXPECT_NULL("value", solution_get_real(solution, "tolerance", nullptr));
  EXPECT_NULL("path", solution_save(solution, nullptr));
  EXPECT_NULL("path", solution_load(nullptr, &new_solution));
  EXPECT_NULL("functions", solution_load_with_functions("x", nullptr, &new_solution));
}

// The arrays are short, so a call that read or allocated what a size claims would not get this far.
TEST_F(Refusal, Sizes) {
  for (const auto &[name, call] : std::vector<std::pair<std::string, std::function<int(Index)>>>{
           {"n", [&](Index n) { return infgmres_problem_create(n, &new_problem); }},
           {"n",
            [&](Index n) {
              return infgmres_problem_create_distributed(n, 0, 3, add_nothing, out, &new_problem);
            }},
           {"global_n",
            [&](Index n) {
              return infgmres_problem_create_distributed(3, 0, n, add_nothing, out, &new_problem);
            }},
           {"columns", [&](Index n) { return infgmres_problem_set_rhs(problem, n, in, 0); }},
           {"columns",
            [&](Index n) { return infgmres_problem_add_rhs_term(problem, "1", n, in, 0); }},
           {"steps", [&](Index n) { return infgmres_solver_iterate(solver, n); }},
           {"count",
            [&](Index n) { return infgmres_solution_project(solution, n, in, 0, &new_solution); }},
           {"count", [&](Index n) {
              return infgmres_solution_select(solution, n, &integer, 0, &new_solution);
            }}}) {
    for (const Index size : {Index{-1}, least}) {
      EXPECT_BAD_ARGUMENT(call(size), name + " is " + std::to_string(size));
    }
    for (const Index size : {Index{1} << 41, most}) {
      EXPECT_PAST_LIMIT(call(size), name + " is " + std::to_string(size));
    }
  }
  EXPECT_BAD_ARGUMENT(infgmres_problem_create(0, &new_problem), "n is 0");
  EXPECT_EQ(new_problem, nullptr);
  for (const Index first : {Index{-1}, Index{1}, most}) {
    EXPECT_BAD_ARGUMENT(
        infgmres_problem_create_distributed(3, first, 3, add_nothing, nullptr, &new_problem),
        "first_row is " + std::to_string(first));
  }
  EXPECT_BAD_ARGUMENT(infgmres_problem_add_rhs_term(problem, "1", 2, out, 0), "columns is 2");
  EXPECT_BAD_ARGUMENT(infgmres_solver_history(solver, "center", -1, out, &integer), "capacity");
  EXPECT_BAD_ARGUMENT(infgmres_solver_poles(solver, -1, out, nullptr, &integer), "capacity");
  EXPECT_BAD_ARGUMENT(infgmres_solver_convergence_factor(solver, -1, 1, in, out, 0), "outliers");
  for (const Index index : {Index{-1}, infgmres_option_count()}) {
    EXPECT_BAD_ARGUMENT(infgmres_option_describe(index, &text, &text, &text, &text), "index is");
  }
}

TEST_F(Refusal, ValuesOfMu) {
  using Call = std::function<int(Index, const double *, int)>;
  const auto evaluating = [&](auto function) -> Call {
    return [=, this](Index n, auto mu, int flags) {
      return function(solution, n, mu, out, out, flags);
    };
  };
  for (const Call &call : std::vector<Call>{
           evaluating(infgmres_solution_evaluate), evaluating(infgmres_solution_derivative),
           evaluating(infgmres_solution_norm),
           [&](Index n, const double *mu, int flags) {
             return infgmres_solver_set_targets(solver, n, mu, flags);
           },
           [&](Index n, const double *mu, int flags) {
             return infgmres_solver_add_targets(solver, n, mu, flags);
           },
           [&](Index n, const double *mu, int flags) {
             return infgmres_problem_coefficients(problem, n, mu, out, flags);
           },
           [&](Index n, const double *mu, int flags) {
             return infgmres_problem_residual(problem, n, mu, out, out, flags);
           },
           [&](Index n, const double *mu, int flags) {
             return infgmres_solver_convergence_factor(solver, 0, n, mu, out, flags);
           }}) {
    EXPECT_BAD_ARGUMENT(call(1, nullptr, 0), "mu is NULL");
    EXPECT_BAD_ARGUMENT(call(-1, in, 0), "count is -1");
    EXPECT_PAST_LIMIT(call(most, in, 0), "count is");
    EXPECT_BAD_ARGUMENT(call(2, Reals{0, nan}.data(), 0), "mu[1] is nan");
    EXPECT_BAD_ARGUMENT(call(2, Reals{0, 0, 0, -inf}.data(), INFGMRES_COMPLEX),
                        "imaginary part of mu[1] is -inf");
    EXPECT_BAD_ARGUMENT(call(1, in, INFGMRES_CSC), "flags is 2");
  }
  for (const auto call : {infgmres_solver_set_interval, infgmres_solver_add_interval}) {
    EXPECT_BAD_ARGUMENT(call(solver, Reals{0, inf}.data(), 0), "ends[1] is inf");
    EXPECT_BAD_ARGUMENT(call(solver, Reals{-1e308, 1e308}.data(), 0), "ends", "overflows");
    EXPECT_BAD_ARGUMENT(call(solver, in, -1), "flags is -1");
  }
  EXPECT_EQ(room, Reals(24, 7.0));
}

TEST_F(Refusal, Matrices) {
  constexpr int from_one = INFGMRES_ONE_BASED;
  EXPECT_BAD_ARGUMENT(add({0, 2, 1, 3}, places, three), "offsets decrease", "offsets[2] is 1");
  EXPECT_BAD_ARGUMENT(add({1, 2, 3, 4}, {1, 2, 3}, three), "offsets[0] is 1", "1-based");
  EXPECT_BAD_ARGUMENT(add(starts, places, three, from_one), "offsets[0] is 0", "0-based");
  EXPECT_BAD_ARGUMENT(add(starts, {1, 2, 3}, three), "indices[2] is 3 in row 2", "1-based");
  EXPECT_BAD_ARGUMENT(add({1, 2, 3, 4}, places, three, from_one | INFGMRES_CSC),
                      "indices[0] is 0 in column 1", "0-based");
  EXPECT_BAD_ARGUMENT(add(starts, {0, -5, 2}, three), "indices[1] is -5");
  EXPECT_FALSE(message_has("based"));
  EXPECT_BAD_ARGUMENT(add64(starts, {0, (Index{1} << 32) + 1, 2}, three), "is 4294967297");
  EXPECT_BAD_ARGUMENT(add64({1, 2, 3, 4}, {1, least, 3}, three, from_one), "indices[1]");
  EXPECT_PAST_LIMIT(add64({0, 1, 2, most}, places, three), "offsets[3]");
  EXPECT_BAD_ARGUMENT(add(starts, {0, 2, 1}, {1, nan, 1}), "values[1] is nan at row 1, column 2");
  EXPECT_BAD_ARGUMENT(add(starts, places, {1, 0, 1, 0, 1, inf}, INFGMRES_COMPLEX), "values[2]");
  EXPECT_BAD_ARGUMENT(add({0, 2, 2, 2}, {1, 1}, {1e308, 1e308}), "row 0, column 1", "overflow");
  EXPECT_BAD_ARGUMENT(add(starts, {1, 0, 2}, three, INFGMRES_SYMMETRIC), "one triangle");
  EXPECT_BAD_ARGUMENT(
      add(starts, places, {1, 0, 1, 1, 1, 0}, INFGMRES_COMPLEX | INFGMRES_HERMITIAN), "values[1]");
  EXPECT_BAD_ARGUMENT(add(starts, places, three, INFGMRES_SYMMETRIC | INFGMRES_HERMITIAN), "both");
  EXPECT_BAD_ARGUMENT(add(starts, places, three, 32), "flags is 32");
}

TEST_F(Refusal, VectorsAndRows) {
  const Reals bad{1, 2, nan};
  EXPECT_BAD_ARGUMENT(infgmres_problem_set_rhs(problem, 1, bad.data(), 0), "b[2] is nan");
  EXPECT_BAD_ARGUMENT(infgmres_problem_add_rhs_term(problem, "1", 1, bad.data(), 0), "b[2]");
  EXPECT_BAD_ARGUMENT(infgmres_solution_project(solution, 1, bad.data(), 0, &new_solution), "c[2]");
  EXPECT_BAD_ARGUMENT(infgmres_problem_set_rhs(problem, 1, in, 2), "flags is 2");
  EXPECT_BAD_ARGUMENT(infgmres_problem_add_rhs_term(problem, "1", 1, in, 2), "flags is 2");
  EXPECT_BAD_ARGUMENT(infgmres_problem_add_operator(problem, "1", BandProblem::apply, out, 2),
                      "flags is 2");
  EXPECT_BAD_ARGUMENT(infgmres_solution_project(solution, 1, in, 2, &new_solution), "flags is 2");
  const auto select = [&](const Indices &rows, int flags) {
    return infgmres_solution_select(solution, std::ssize(rows), rows.data(), flags, &new_solution);
  };
  EXPECT_BAD_ARGUMENT(select({1}, INFGMRES_COMPLEX), "flags is 1");
  EXPECT_BAD_ARGUMENT(select({1, 3}, 0), "rows[1] is 3", "1-based");
  EXPECT_BAD_ARGUMENT(select({0}, INFGMRES_ONE_BASED), "rows[0] is 0", "0-based");
  EXPECT_BAD_ARGUMENT(select({least}, INFGMRES_ONE_BASED), "rows[0]");
}

TEST_F(Refusal, Coefficients) {
  constexpr int unreadable = INFGMRES_ERROR_EXPRESSION;
  EXPECT_STATUS(add(starts, places, three, 0, "2*sqr(mu)"), unreadable, "column 3", "'sqrt'");
  EXPECT_STATUS(infgmres_problem_add_rhs_term(problem, "mu+", 1, in, 0), unreadable, "column 4");
  EXPECT_STATUS(infgmres_problem_add_operator(problem, "", BandProblem::apply, out, 0), unreadable);
  const std::string deep = std::string(201, '(') + "mu" + std::string(201, ')');
  EXPECT_PAST_LIMIT(add(starts, places, three, 0, deep.c_str()), "200");
  EXPECT_PAST_LIMIT(add(starts, places, three, 0, std::string(65'537, '1').c_str()), "65536");
  EXPECT_BAD_ARGUMENT(infgmres_problem_define_function(problem, "sin", no_series, out), "sin");
  EXPECT_BAD_ARGUMENT(infgmres_problem_define_function(problem, "2f", no_series, out), "2f");
}

TEST_F(Refusal, Options) {
  EXPECT_BAD_OPTION(infgmres_solver_set_real(solver, "tol", 1e-3), "\"tol\"", "\"tolerance\"");
  EXPECT_BAD_OPTION(infgmres_solver_set_int(solver, "MaxSteps", 1), "\"max_steps\"");
  EXPECT_BAD_OPTION(infgmres_solver_get_int(solver, "step", &integer), "\"steps\"");
  EXPECT_BAD_OPTION(infgmres_solver_set_string(solver, "inner", "gmres"), "gmres", "bicgstab");
  EXPECT_BAD_OPTION(infgmres_solver_set_int(solver, "inner", 1), "inner", "one of");
  EXPECT_BAD_OPTION(infgmres_solver_set_int(solver, "rank", 1), "rank is a counter");
  EXPECT_BAD_OPTION(infgmres_solver_set_real(solver, "threads", 1.5), "whole number");
  EXPECT_BAD_OPTION(infgmres_solver_set_int(solver, "max_steps", most), "max_steps");
  for (const char *value : {"0", "-1", "2", "nan", "inf", "", "1,5", "1e-3x", "auto"}) {
    EXPECT_BAD_OPTION(infgmres_solver_set_string(solver, "tolerance", value), "tolerance");
  }
  EXPECT_BAD_OPTION(infgmres_solver_set_real(solver, "center", nan), "center", "nan");
  EXPECT_BAD_OPTION(infgmres_solver_get_int(solver, "scale", &integer), "get_real");
  EXPECT_BAD_OPTION(infgmres_solver_get_real(solver, "inner", out), "get_string");
  EXPECT_BAD_OPTION(infgmres_solver_get_string(solver, "rank", &text), "get_int");
  EXPECT_BAD_OPTION(infgmres_solver_history(solver, "centre", 1, out, &integer), "\"center\"");
  EXPECT_BAD_OPTION(infgmres_problem_get_int(problem, "row", &integer), "\"rows\"");
  EXPECT_BAD_OPTION(infgmres_solution_get_int(solution, "Rank", &integer), "\"rank\"");
  EXPECT_BAD_OPTION(infgmres_solution_get_real(solution, "tol", out), "\"tolerance\"");
}

TEST_F(Refusal, CallsOutOfOrder) {
  constexpr int too_early = INFGMRES_ERROR_STATE;
  const Problem partial = Problem::of_size(3);
  EXPECT_STATUS(infgmres_solver_create(partial, &new_solver), too_early, "add_term");
  partial.add_term("2", identity(3));
  EXPECT_STATUS(infgmres_solver_create(partial, &new_solver), too_early, "set_rhs");
  EXPECT_STATUS(infgmres_problem_residual(partial, 1, in, in, out, 0), too_early, "set_rhs");
  checked(infgmres_problem_set_rhs(partial, 1, in, 0));
  const Solver fresh(partial);
  EXPECT_STATUS(fresh.solve(), too_early, "set_targets");
  EXPECT_STATUS(infgmres_solver_solution(fresh, &new_solution), too_early, "solve");
  EXPECT_STATUS(infgmres_solver_convergence_factor(fresh, 0, 1, in, out, 0), too_early, "iterate");
  ASSERT_EQ(fresh.solve({1}), INFGMRES_OK);
  EXPECT_LE(relative_error(fresh.solution().at(1), {0.5, 1, 1.5}), 1e-15);
}

TEST_F(Refusal, ARealResultOfAComplexProblem) {
  for (const auto &[f, entry] :
       {std::pair("1", Complex(0, 1)), std::pair("sqrt(2.5-mu)", Complex(1))}) {
    const Problem complex = bands.problem();
    complex.add_term(f, entry * identity(3));
    const Solution result = started(complex).solution();
    for (const auto call : {infgmres_solution_evaluate, infgmres_solution_derivative}) {
      EXPECT_STATUS(call(result, 3, in, out, out, 0), INFGMRES_ERROR_COMPLEX_RESULT,
                    entry == 1.0 ? "mu[2]" : "data", "INFGMRES_COMPLEX");
    }
    if (entry == 1.0) {
      EXPECT_STATUS(infgmres_problem_coefficients(complex, 3, in, out, 0),
                    INFGMRES_ERROR_COMPLEX_RESULT, f, "mu[2]");
    }
  }
  EXPECT_EQ(room, Reals(24, 7.0));
}

TEST_F(Refusal, Files) {
  const std::string nowhere = folder / "no folder/x";
  EXPECT_STATUS(infgmres_solution_save(solution, nowhere.c_str()), INFGMRES_ERROR_FILE, nowhere);
  EXPECT_STATUS(infgmres_solution_load(nowhere.c_str(), &new_solution), INFGMRES_ERROR_FILE,
                nowhere);
  const std::string other = folder / "other";
  write("other", "%%MatrixMarket matrix array real general");
  EXPECT_STATUS(infgmres_solution_load(other.c_str(), &new_solution), INFGMRES_ERROR_FORMAT, other);
  EXPECT_EQ(new_solution, nullptr);
}

TEST_F(Refusal, TooManyTermsOrLoads) {
  const Problem full = Problem::of_size(3);
  const auto add_term = [&] {
    return infgmres_problem_add_term(full, "1", starts.data(), places.data(), in, 0);
  };
  for (int term = 0; term < 10'000; ++term) {
    checked(infgmres_problem_add_operator(full, "1", BandProblem::apply, nullptr, 0));
  }
  EXPECT_PAST_LIMIT(add_term(), "10000 terms");
  checked(infgmres_problem_get_int(full, "terms", &integer));
  EXPECT_EQ(integer, 10'000);
  const Reals b(3 * 6000, 1.0);
  checked(infgmres_problem_set_rhs(full, 6000, b.data(), 0));
  EXPECT_PAST_LIMIT(infgmres_problem_add_rhs_term(full, "mu", 6000, b.data(), 0), "10000 vectors");
}

} // namespace
} // namespace faults
