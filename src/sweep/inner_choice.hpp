#pragma once

#include "inner/direct/direct_solver.hpp"
#include "inner/iterative/user_solver.hpp"
#include "krylov/infinite_arnoldi.hpp"
#include "sweep/options.hpp"

namespace infgmres {

enum class Conditioning { regular, nearly_singular, singular };

// Something that would not fit max_memory. A set-up throws it, before it allocates the factors.
struct MemoryRefusal {
  const char *what;
  Index bytes;

  [[nodiscard]] Outcome warning() const {
    return {INFGMRES_WARNING_MAX_MEMORY,
            join("the run stopped at max_memory: ", what, " needs ", bytes, " bytes")};
  }
};

// Chooses and holds the inner solver for A(center). Symbolic analyses serve all centers.
class InnerChoice {
public:
  InnerChoice(Subspace &space, const Options &options) : space_(space), options_(options) {}

  // Forgets all choices and analyses, for when the options behind them change.
  void reset();
  void set_callback(InnerCallback callback);
  [[nodiscard]] bool has_callback() const { return callback_.solve != nullptr; }

  // Drops the solver that it holds and makes one for A = sum f_k C_k. The built-in iterations get
  // W A instead. The weights must outlive the solver.
  Conditioning set_up(Complex center, const SmallVector &f, const Buffer<double> &weights,
                      Index most_bytes);

  // Replaces multigrid by a factorization, for good, if multigrid was not the user's choice.
  bool fall_back();

  // Null if there is none, or A is singular.
  [[nodiscard]] InnerSolver *solver() const { return solver_; }
  [[nodiscard]] InnerKind kind() const { return kind_; }
  [[nodiscard]] bool exact() const {
    return kind_ == InnerKind::lu || kind_ == InnerKind::cholesky;
  }
  [[nodiscard]] bool weighted() const {
    return kind_ == InnerKind::amg || kind_ == InnerKind::bicgstab;
  }
  [[nodiscard]] bool complex() const { return complex_; }
  [[nodiscard]] Complex center() const { return center_; }
  [[nodiscard]] const SmallVector &coefficients() const { return f_; }
  [[nodiscard]] const Buffer<double> &weights() const { return *weights_; }
  [[nodiscard]] Index set_ups() const { return set_ups_; }
  [[nodiscard]] Index bytes() const { return solver_ != nullptr ? solver_->bytes() : 0; }
  // Of the factorization; only if exact().
  [[nodiscard]] FactorCost cost() const { return direct_->cost(); }

private:
  Conditioning choose();
  Conditioning choose_for(SparseMatrix matrix);
  void use_iteration(InnerKind kind, SparseMatrix matrix);
  [[nodiscard]] LinearOperator matrix_free(bool weighted) const;
  [[nodiscard]] bool multigrid_is_cheaper(const SparseMatrix &matrix) const;
  double factor(const SparseMatrix &matrix);

  Subspace &space_;
  const Options &options_;
  InnerCallback callback_;

  Complex center_;
  SmallVector f_;
  bool complex_ = false;
  const Buffer<double> *weights_ = nullptr;
  Index most_bytes_ = 0;

  std::shared_ptr<const Pattern> pattern_;
  std::unique_ptr<DirectSolver> direct_;
  std::unique_ptr<InnerSolver> iterative_;
  InnerSolver *solver_ = nullptr;
  InnerKind kind_ = InnerKind::automatic;

  enum class Multigrid { untried, chosen, failed } multigrid_ = Multigrid::untried;
  Index set_ups_ = 0;
};

} // namespace infgmres
