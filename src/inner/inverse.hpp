#pragma once

#include "inner/direct/direct_solver.hpp"
#include "inner/iterative/user_solver.hpp"
#include "problem/workspace.hpp"

namespace infgmres {

// The choices of the option inner.
enum class InnerMethod { automatic, lu, cholesky, bicgstab, amg, ldlt };

// The values of INFGMRES_INNER_*.
enum class InnerKind { none, lu, cholesky, bicgstab, amg, callback, identity, ldlt };

const char *name_of(InnerKind kind);

struct InnerOptions {
  InnerMethod inner;
  Preconditioner preconditioner;
  Ordering ordering;
  Index max_inner_iterations;
};

enum class Conditioning { regular, nearly_singular, singular };

// Something that would not fit max_memory. A set-up throws it, before it allocates the factors.
struct MemoryRefusal {
  const char *what;
  Index bytes;

  [[nodiscard]] Outcome warning() const {
    return {INFGMRES_WARNING_MAX_MEMORY, join("the run stopped at max_memory: ", what, " needs ",
                                              bytes, " bytes; raise it and call solve again")};
  }
};

// What a step asks of its inner solve: |rhs - A z| <= bound, or <= bound |rhs| if relative.
struct InnerDemand {
  double bound;
  bool relative = false;
  bool identity_allowed = false;
};

struct InnerResult {
  InnerKind kind = InnerKind::none;
  Index iterations = 0;
  double tolerance = 0; // the bound over |rhs|
  double allowed = 0;
  double reached = 0;
};

// What a sweep needs to know of an inner solver.
struct InnerTraits {
  // It solves to rounding, whatever it is asked for. A callback's first loose solve shows that.
  bool accurate = false;
  // Only the library's own factorizations have one. They also take whole blocks in one pass.
  std::optional<FactorCost> cost;
};

// Applies A(center)^-1 to blocks, by a solver that it chooses. The analysis serves all centers.
class Inverse {
public:
  Inverse(Workspace &space, const InnerOptions &options) : space_(space), options_(options) {}

  // Forgets all choices and analyses, for when the options behind them change.
  void reset();
  void forget_center() { ready_ = false; }
  void reject_multigrid() { multigrid_ = Multigrid::rejected; }
  void count_set_up() { ++set_ups_; } // that was made elsewhere
  void take_set_ups_from(Inverse &other) { set_ups_ += std::exchange(other.set_ups_, 0); }
  void set_callback(InnerCallback callback);
  [[nodiscard]] InnerCallback callback() const { return callback_; }
  [[nodiscard]] bool has_callback() const { return callback_.solve != nullptr; }

  // From now on it solves with the factors of the other, whose problem is the transposed one. Each
  // must forget its center when the other has worked.
  void share_factors_of(const Inverse &other);
  // Takes over the analysis of the other, if the problems have one pattern.
  void inherit_analysis(Inverse &other);

  // Drops the solver that it holds, and makes one for A = sum f_k C_k. Factors of that very A stay.
  Conditioning set_up(Complex center, const SmallVector &f, Index most_bytes);
  // Factors A again, by the most stable method. False if it has done so already.
  bool stabilize();

  // Replaces each column by its solution; they are complex if A is. A result that misses its bound
  // but is still of use is returned, and one that is not fails with INFGMRES_ERROR_INNER_SOLVER.
  std::vector<InnerResult> apply(Block &block, const InnerDemand &demand);

  // Null if there is no solver, or A is singular.
  [[nodiscard]] const Complex *center() const { return ready_ ? &center_ : nullptr; }
  [[nodiscard]] Conditioning conditioning() const { return conditioning_; }
  [[nodiscard]] const SmallVector &coefficients() const { return f_; }
  [[nodiscard]] InnerKind kind() const { return kind_; }
  [[nodiscard]] InnerTraits traits() const {
    return {factored() || callback_is_accurate_.value_or(false),
            factored() ? std::optional(direct_->cost()) : std::nullopt};
  }
  // Only of a factorization: an order of the unknowns that keeps the factors sparse.
  [[nodiscard]] std::vector<std::int32_t> elimination_order() const { return direct_->order(); }
  [[nodiscard]] std::optional<SparseLuSize> sparse_lu_size() const {
    return factored() ? direct_->sparse_lu_size() : std::nullopt;
  }
  [[nodiscard]] bool complex() const { return complex_; }
  [[nodiscard]] Index set_ups() const { return set_ups_; }
  [[nodiscard]] Index iterations() const { return iterations_; }
  [[nodiscard]] Index bytes() const;

private:
  struct Factorization : DirectSolver {
    using DirectSolver::DirectSolver;
    SmallVector f; // of the factors that it holds, or empty
    double pivot_ratio = 0;
    bool stabilized = false;
  };

  [[nodiscard]] bool factored() const { return direct_ != nullptr; }
  void choose();
  void choose_for(SparseMatrix matrix);
  void use_operators();
  void use_iteration(InnerKind kind, SparseMatrix matrix);
  void factor(const SparseMatrix &matrix);
  void use_factors();
  [[nodiscard]] bool multigrid_is_better(const SparseMatrix &matrix) const;
  bool give_up_multigrid();

  void iterate(Block &block, Index column, bool identity_allowed, InnerResult &result);
  void solve_by_block_callback(Block &block, std::span<const double> lengths,
                               std::span<InnerResult> results);
  void accept(const InnerReport &report, Block &block, Index column, InnerResult &result);
  double residual_in_even_rows();
  InnerReport solve_weighted(double tolerance);
  InnerReport solve_by_parts(const Vector &rhs, double tolerance);

  Workspace &space_;
  const InnerOptions &options_;
  InnerCallback callback_;
  std::optional<bool> callback_is_accurate_;

  Complex center_;
  SmallVector f_;
  bool complex_ = false;
  Index most_bytes_ = 0;
  bool ready_ = false;
  Conditioning conditioning_ = Conditioning::regular;

  std::shared_ptr<const Pattern> pattern_;
  std::shared_ptr<Factorization> direct_;
  const Problem *transposed_ = nullptr; // the problem that direct_ factors, if it is shared
  std::unique_ptr<InnerSolver> iterative_;
  InnerKind kind_ = InnerKind::none;
  enum class Multigrid { untried, chosen, rejected } multigrid_ = Multigrid::untried;
  Index set_ups_ = 0;
  Index iterations_ = 0;

  // For iterations, which take one vector at a time.
  Vector rhs_, result_, weighted_, part_, part_result_;
  Block split_, answers_; // for a block callback
};

} // namespace infgmres
