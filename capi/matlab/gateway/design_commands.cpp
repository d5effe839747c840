// Changed problems, and the derivatives of the outputs.
#include "commands.hpp"
#include "shapes.hpp"

#include <algorithm>

namespace infgmres_mex {
namespace {

// The next argument, a sparse matrix. Its indices count from 1, as the terms beside it do.
struct SquareMatrix {
  SquareMatrix(Call &call, int64_t n) : array(call.next()) {
    require(mxIsDouble(array) && mxIsSparse(array) && static_cast<int64_t>(mxGetM(array)) == n &&
                static_cast<int64_t>(mxGetN(array)) == n,
            "the matrix must be " + std::to_string(n) + "-by-" + std::to_string(n) + ", but is " +
                shape(array));
    offsets = from_one(mxGetJc(array), n + 1);
    indices = from_one(mxGetIr(array), offsets.back() - 1);
  }

  static std::vector<int64_t> from_one(const mwIndex *numbers, int64_t count) {
    std::vector<int64_t> raised(count);
    std::transform(numbers, numbers + count, raised.begin(), [](mwIndex i) { return i + 1; });
    return raised;
  }

  static constexpr int flags = INFGMRES_CSC | INFGMRES_ONE_BASED;
  const mxArray *array;
  std::vector<int64_t> offsets;
  std::vector<int64_t> indices;
};

void solver_define(Call &call) {
  infgmres_solver *solver = call.solver_to_change();
  const std::string name = call.text("the constant's name");
  const Input value(call.dense("the constant " + name));
  require(value.count() == 1, "the constant " + name + " must be one number");
  call.check(library().solver_define_constant(solver, name.c_str(), value.data(), value.flags()));
}

void solver_replace_term(Call &call) {
  infgmres_solver *solver = call.solver_to_change();
  const int64_t term = call.integer("the term");
  const SquareMatrix matrix(call, call.object().rows);
  const Input values(matrix.array);
  call.check(library().solver_replace_term(solver, term, matrix.offsets.data(),
                                           matrix.indices.data(), values.data(),
                                           values.flags() | SquareMatrix::flags));
}

void solution_adjoint(Call &call) {
  const infgmres_solution *solution = call.solution();
  call.give_new<infgmres_solution>(Kind::solution, [&](infgmres_solution **made) {
    return library().solution_adjoint(solution, made);
  });
}

void solution_sensitivity(Call &call) {
  const infgmres_solution *solution = call.solution();
  const Input mu(call.dense("mu"));
  const std::string name = call.text("the constant's name");
  Output values(size_of(call, solution, "output_count"),
                size_of(call, solution, "columns") * mu.count(), true);
  call.check(library().solution_sensitivity(solution, name.c_str(), mu.count(), mu.data(),
                                            values.data(), mu.flags()));
  call.give(values.finish());
}

// The arguments that both gradients begin with.
struct Weighted {
  explicit Weighted(Call &call)
      : solution(call.solution()), mu(call.dense("mu")), weights(call.dense("weights"), true),
        term(call.integer("the term")), rows(size_of(call, solution, "adjoint_rows")),
        columns(size_of(call, solution, "columns")) {
    if (rows == 0) {
      infgmres_solution *none = nullptr;
      call.check(library().solution_adjoint(solution, &none)); // which says why
    }
    const int64_t count = size_of(call, solution, "output_count") * columns * mu.count();
    require(weights.count() == count,
            "weights must have the size of the outputs, " + std::to_string(count) + " numbers");
  }

  const infgmres_solution *solution;
  Input mu;
  Input weights;
  int64_t term;
  int64_t rows;
  int64_t columns;
};

void solution_gradient(Call &call) {
  const Weighted given(call);
  const SquareMatrix pattern(call, given.rows);
  Output values(pattern.indices.size(), 1, true);
  call.check(library().solution_gradient(given.solution, given.term, given.mu.count(),
                                         given.mu.data(), given.weights.data(),
                                         pattern.offsets.data(), pattern.indices.data(),
                                         values.data(), given.mu.flags() | SquareMatrix::flags));
  call.give(values.finish());
}

void solution_rhs_gradient(Call &call) {
  const Weighted given(call);
  Output values(given.rows, given.columns, true);
  call.check(library().solution_rhs_gradient(given.solution, given.term, given.mu.count(),
                                             given.mu.data(), given.weights.data(), values.data(),
                                             given.mu.flags() | INFGMRES_ONE_BASED));
  call.give(values.finish());
}

} // namespace

Commands design_commands() {
  return {
      {"solver_define", solver_define},         {"solver_replace_term", solver_replace_term},
      {"solution_adjoint", solution_adjoint},   {"solution_sensitivity", solution_sensitivity},
      {"solution_gradient", solution_gradient}, {"solution_rhs_gradient", solution_rhs_gradient},
  };
}

} // namespace infgmres_mex
