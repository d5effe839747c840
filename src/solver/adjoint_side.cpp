#include "solver/adjoint_side.hpp"

#include "base/limits.hpp"
#include "linalg/transpose.hpp"

namespace infgmres {
namespace {

using Entries = std::vector<std::array<double, 3>>;

Entries entries_of(const SparseColumns &columns, Index column) {
  Entries entries;
  columns.each(column, [&](Index row, Complex value) {
    entries.push_back({static_cast<double>(row), value.real(), value.imag()});
  });
  return entries;
}

} // namespace

bool AdjointSide::can_replace_x() const {
  const Options &options = forward_.options;
  const Problem &problem = forward_.space.problem;
  return !options.bounds_x() && !options.keeps_vectors() && !options.one_basis &&
         !options.tolerance_given && problem.assembled() &&
         (!forward_.inverse.has_callback() || inner.solve != nullptr);
}

bool AdjointSide::is_symmetric() const {
  Workspace &space = forward_.space;
  return space.problem.assembled() && space.scaling.chosen() ? space.scaling.units().symmetric
                                                             : space.operators.are_symmetric();
}

std::vector<Index> AdjointSide::loads_that_are_outputs() const {
  const Problem &problem = forward_.space.problem;
  const std::vector<Expression> &coefficients = problem.formulas().loads;
  if (coefficients.size() != 1 || !coefficients[0].is_one() ||
      problem.distribution().sum != nullptr) {
    return {};
  }
  std::map<Entries, Index> loads;
  for (Index load = 0; load < problem.loads(); ++load) {
    loads.emplace(entries_of(forward_.space.loads(), load), load);
  }
  const SparseColumns &outputs = forward_.declared().columns;
  std::vector<Index> found;
  for (Index j = 0; j < outputs.columns(); ++j) {
    const auto load = loads.find(entries_of(outputs, j));
    if (load == loads.end()) {
      return {};
    }
    found.push_back(load->second);
  }
  return is_symmetric() ? found : std::vector<Index>();
}

Problem AdjointSide::transposed_problem(Expression load_coefficient) const {
  const Problem &given = forward_.space.problem;
  const Outputs &outputs = forward_.declared();
  const Index count = outputs.columns.columns();
  if (count > limits::rhs_vectors) {
    fail(INFGMRES_ERROR_LIMIT, "the adjoint is for at most ", limits::rhs_vectors,
         " outputs, and there are ", count);
  }
  const bool symmetric = !given.assembled() && is_symmetric();
  Problem problem(given.distribution());
  for (Index k = 0; k < std::ssize(given.terms()); ++k) {
    Term term = given.terms()[k];
    if (term.matrix) {
      term.matrix = transpose(*term.matrix);
    } else if (!symmetric && term.apply_transposed == nullptr) {
      fail(INFGMRES_ERROR_STATE,
           "the adjoint needs the transpose of the operator with the coefficient \"",
           given.formulas().terms[k].text(),
           "\", since A is not symmetric: call infgmres_problem_set_operator_transpose");
    } else if (!symmetric) {
      term = {nullptr, term.apply_transposed, term.transposed_context, term.complex};
    }
    problem.add_term(given.formulas().terms[k], std::move(term));
  }
  forward_.space.machine.communicator.agree_on([&] {
    const Index length = given.rows() * width(outputs.complex);
    std::vector<double> c(length * count);
    for (Index j = 0; j < count; ++j) {
      outputs.columns.add_to(j, 1, c.data() + j * length, outputs.complex);
    }
    problem.add_rhs(std::move(load_coefficient), count, c.data(), outputs.complex);
  });
  return problem;
}

Builder &AdjointSide::open(Purpose purpose) {
  const Problem &given = forward_.space.problem;
  if (!builder_ || purpose != purpose_) {
    InnerCallback callback = forward_.inverse.callback();
    if (callback.solve != nullptr && inner.solve == nullptr && !is_symmetric()) {
      fail(
          INFGMRES_ERROR_STATE,
          "the adjoint needs solves with the transpose of A, which is not symmetric, and the inner "
          "callback gives none: call infgmres_solver_set_transposed_inner_callback");
    }
    const bool whole = purpose == Purpose::whole;
    auto builder = std::make_unique<Builder>(
        transposed_problem(whole ? Expression("1", {}) : given.formulas().loads.front()),
        forward_.space.shared_machine);
    builder->inverse.set_callback(callback.solve != nullptr && inner.solve != nullptr ? inner
                                                                                      : callback);
    builder->declare(whole ? Outputs()
                           : Outputs{given.sparse_loads(), given.has_complex_load(), {}});
    builder_ = std::move(builder);
    purpose_ = purpose;
  }
  Options &options = builder_->options = forward_.options;
  if (purpose == Purpose::whole) {
    options.tolerance_given = options.bounds_residual();
    options.goal = options.keep = Scope::all;
    options.adjoint = options.derivative = false;
    // Without that, goal=all would bound the residual, which the user has not asked for.
    options.error_tolerance = options.error_bound();
  }
  return *builder_;
}

} // namespace infgmres
