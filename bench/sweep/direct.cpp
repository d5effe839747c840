#include "direct.hpp"

#include "inner/assembly.hpp"

#include <cblas.h>

namespace bench {

infgmres::Problem core_problem(const Workload &workload) {
  infgmres::Problem problem({workload.n, 0, workload.n});
  for (const Term &term : workload.terms) {
    problem.add_matrix<Index>(term.coefficient, {workload.n, term.offsets, term.indices,
                                                 term.values, cli::complex_flag(term.complex)});
  }
  problem.set_rhs(1, workload.b, false);
  return problem;
}

DirectSolver::DirectSolver(const infgmres::Problem &problem, infgmres::Ordering ordering,
                           infgmres::Team &team)
    : problem_(problem), ordering_(ordering), team_(team), pattern_(union_pattern(problem)) {}

infgmres::SparseMatrix DirectSolver::matrix_at(Complex mu, bool complex) const {
  infgmres::SparseMatrix matrix =
      assemble(problem_, pattern_, problem_.formulas().at(mu).terms, team_);
  if (complex && !matrix.complex) {
    infgmres::Buffer<double> pairs(2 * matrix.values.size());
    infgmres::convert(matrix.values.data(), false, std::ssize(matrix.values), pairs.data(), true);
    return {pattern_, std::move(pairs), true};
  }
  return matrix;
}

void DirectSolver::factor(double mu, bool complex) {
  infgmres::SparseMatrix matrix = matrix_at(mu, complex);
  if (std::abs(mu) < indefinite_from_ && may_be_definite(matrix, team_)) {
    if (factor(matrix, true)) {
      return;
    }
    indefinite_from_ = std::abs(mu);
  }
  if (!factor(matrix, false)) {
    fail("A is singular at mu = ", mu);
  }
}

bool DirectSolver::factor(infgmres::SparseMatrix &matrix, bool cholesky) {
  if (current_ != nullptr) {
    current_->release_factors();
  }
  Kind &kind = cholesky ? cholesky_ : lu_;
  if (!kind.factorization || kind.complex != matrix.complex) {
    kind.factorization =
        (cholesky ? infgmres::make_cholesky : infgmres::make_lu)(matrix, ordering_, team_);
    kind.complex = matrix.complex;
  }
  current_ = kind.factorization.get();
  const bool factored = current_->factor(matrix) > 0;
  ++(factored ? kind.uses : failures_);
  return factored;
}

std::string DirectSolver::work() const {
  const std::string cholesky = cholesky_.uses > 0 ? join(cholesky_.uses, " × cholesky") : "";
  const std::string lu = lu_.uses > 0 ? join(lu_.uses, " × lu") : "";
  return join(cholesky, cholesky.empty() || lu.empty() ? "" : ", ", lu,
              failures_ > 0 ? join(" (", failures_, " after a failed cholesky)") : "");
}

OpenBlasThreads::OpenBlasThreads(int count) : before_(openblas_get_num_threads()) {
  openblas_set_num_threads(count);
}

OpenBlasThreads::~OpenBlasThreads() { openblas_set_num_threads(before_); }

} // namespace bench
