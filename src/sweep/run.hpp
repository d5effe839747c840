#pragma once

#include "solution/sketch.hpp"
#include "sweep/inverse.hpp"

#include <optional>

namespace infgmres {

struct StepRecord {
  int kind = INFGMRES_STEP_ARNOLDI;
  Complex center;
  InnerResult inner;
  double outer_residual = not_a_number;
  double residual = not_a_number;
};

struct Expansion {
  Complex center;
  std::optional<double> scale; // none if the coefficients have no series there
};

// The state of a solver, and the two kinds of step that advance it. Whatever fails, the state stays
// consistent: at worst the inner solver is gone, or the model lags behind the basis until
// prepare().
class Run {
public:
  explicit Run(Problem problem);

  Options options = default_options();

  // Comes before any step. `probes` are typical values of mu.
  void prepare(std::span<const Complex> probes);
  [[nodiscard]] bool started() const { return !approximation_.model.loads.empty(); }

  // Sets up the inner solver and, unless A is singular, starts new Arnoldi runs. It keeps the inner
  // solver or the runs that it has if they are the ones asked for.
  Conditioning move_to(const Expansion &expansion);
  [[nodiscard]] const std::optional<Expansion> &expansion() const { return expansion_; }
  [[nodiscard]] bool ready() const {
    return expansion_ && choice_.solver() != nullptr && choice_.center() == expansion_->center;
  }

  void balance_runs();
  [[nodiscard]] bool can_extend(Index load);
  // The inner bound follows the worst of the probes.
  void arnoldi_step(Index load, std::span<const Complex> probes, double relaxation_epsilon,
                    bool identity_allowed);
  // Solves with the true residual of x~(mu), to a relative tolerance, and adds the result to U.
  void residual_step(const Fit &fit, Index column, double tolerance);

  // |W (b - A x~)| relative to what the estimates are.
  double true_residual(const Fit &fit, Index column);
  void raise_caution(double factor) { approximation_.model.caution *= factor; }

  Subspace &space() { return space_; }
  [[nodiscard]] const Subspace &space() const { return space_; }
  InnerChoice &inner() { return choice_; }
  [[nodiscard]] const InnerChoice &inner() const { return choice_; }
  [[nodiscard]] const Approximation &approximation() const { return approximation_; }
  [[nodiscard]] const std::vector<ArnoldiFactors> &earlier_runs() const { return earlier_runs_; }
  [[nodiscard]] const std::vector<StepRecord> &history() const { return history_; }
  void note_residual(double residual) { history_.back().residual = residual; }
  [[nodiscard]] const std::vector<Complex> &centers() const { return centers_; }
  [[nodiscard]] Index inner_iterations() const { return inverse_.iterations(); }
  [[nodiscard]] int threads() const;
  [[nodiscard]] Index bytes() const;
  // At most what the next step adds, but for the inner solver.
  [[nodiscard]] Index bytes_of_a_step() const;

private:
  [[nodiscard]] Buffer<double> choose_weights(std::span<const Complex> probes);
  void restart_runs(const Expansion &expansion);
  void form_residual(const Fit &fit, Index column);

  Subspace space_;
  InnerChoice choice_;
  Inverse inverse_;
  std::optional<Sketch> sketch_;
  Approximation approximation_;
  std::optional<Expansion> expansion_;
  std::vector<Complex> centers_;
  std::vector<std::optional<InfiniteArnoldi>> arnoldi_; // one for each load
  std::vector<ArnoldiFactors> earlier_runs_;
  std::vector<StepRecord> history_;
};

} // namespace infgmres
