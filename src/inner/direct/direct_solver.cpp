#include "inner/direct/direct_solver.hpp"

#include "inner/direct/factorization.hpp"

namespace infgmres {

struct DirectSolver::State {
  DirectMethod wish;
  Ordering ordering;
  Team &team;
  std::unique_ptr<Factorization> factorization = nullptr;
  DirectMethod method = DirectMethod::automatic;
  Index rows = 0;
  bool complex = false;
  bool seen_indefinite = false;
  bool distrusted = false;
};

DirectSolver::DirectSolver(DirectMethod wish, Ordering ordering, Team &team)
    : state_(std::make_unique<State>(State{wish, ordering, team})) {}

DirectSolver::~DirectSolver() = default;

void DirectSolver::analyze(const SparseMatrix &matrix) {
  State &s = *state_;
  const bool cholesky = s.wish != DirectMethod::lu && !s.seen_indefinite && !s.distrusted &&
                        may_be_definite(matrix, s.team);
  const DirectMethod method = cholesky ? DirectMethod::cholesky : DirectMethod::lu;
  if (s.factorization && s.method == method && s.complex == matrix.complex) {
    return;
  }
  s.factorization.reset();
  s.factorization = (cholesky ? make_cholesky : make_lu)(matrix, s.ordering, s.team);
  s.method = method;
  s.rows = matrix.rows();
  s.complex = matrix.complex;
}

FactorCost DirectSolver::cost() const {
  FactorCost cost = state_->factorization->cost();
  cost.factor_time = cost.factor_flops / 2e10 + cost.bytes / 5e8;
  cost.column_time = cost.bytes / 4e9;
  return cost;
}

double DirectSolver::factor(const SparseMatrix &matrix) {
  State &s = *state_;
  analyze(matrix);
  s.distrusted = false;
  SparseMatrix copy = matrix;
  const double pivot_ratio = s.factorization->factor(copy);
  if (pivot_ratio > 0 || s.method == DirectMethod::lu) {
    return pivot_ratio;
  }
  s.seen_indefinite = true;
  analyze(matrix);
  return s.factorization->factor(copy);
}

void DirectSolver::solve(const double *rhs, double *x, Index count, bool complex) {
  State &s = *state_;
  const Index parts = width(complex) / width(s.complex);
  const Index length = s.rows * width(s.complex);
  Buffer<double> from(length), to(length);
  for (Index j = 0; j < count * parts; ++j) {
    const Index start = j / parts * length * parts + j % parts;
    for (Index i = 0; i < length; ++i) {
      from[i] = rhs[start + i * parts];
    }
    s.factorization->solve(from.data(), to.data(), 0);
    for (Index i = 0; i < length; ++i) {
      x[start + i * parts] = to[i];
    }
  }
}

void DirectSolver::distrust() { state_->distrusted = true; }
DirectMethod DirectSolver::method() const { return state_->method; }
bool DirectSolver::complex() const { return state_->complex; }

void DirectSolver::release_factors() {
  if (state_->factorization) {
    state_->factorization->release_factors();
  }
}

Index DirectSolver::bytes() const {
  return state_->factorization ? state_->factorization->bytes() : 0;
}

} // namespace infgmres
