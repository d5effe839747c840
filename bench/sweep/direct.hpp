// The library's own matrices and factorizations, for the peers that are built on them.
#pragma once

#include "common/workload.hpp"

#include "inner/direct/factorization.hpp"
#include "problem/problem.hpp"

namespace bench {

infgmres::Problem core_problem(const Workload &workload);

// Cholesky where A(mu) is definite and LU elsewhere, each analyzed at most once.
class DirectSolver {
public:
  DirectSolver(const infgmres::Problem &problem, infgmres::Ordering ordering, infgmres::Team &team);

  [[nodiscard]] infgmres::SparseMatrix matrix_at(Complex mu, bool complex = false) const;

  // Tries Cholesky unless that failed at a smaller |mu|: waves lose definiteness as mu grows.
  void factor(double mu, bool complex);
  // False if the matrix is singular or, for Cholesky, not definite.
  bool factor(infgmres::SparseMatrix &matrix, bool cholesky);

  void solve(const double *rhs, double *x) { current_->solve(rhs, x, 0); }

  // Such as "2 × cholesky, 1 × lu".
  [[nodiscard]] std::string work() const;

private:
  struct Kind {
    std::unique_ptr<infgmres::Factorization> factorization;
    bool complex = false;
    int uses = 0;
  };

  const infgmres::Problem &problem_;
  infgmres::Ordering ordering_;
  infgmres::Team &team_;
  std::shared_ptr<const infgmres::Pattern> pattern_;
  Kind cholesky_;
  Kind lu_;
  infgmres::Factorization *current_ = nullptr;
  double indefinite_from_ = HUGE_VAL;
  int failures_ = 0;
};

// OpenBLAS's thread count, as a program of its own would set it.
class OpenBlasThreads {
public:
  explicit OpenBlasThreads(int count);
  OpenBlasThreads(const OpenBlasThreads &) = delete;
  OpenBlasThreads &operator=(const OpenBlasThreads &) = delete;
  ~OpenBlasThreads();

private:
  int before_;
};

} // namespace bench
