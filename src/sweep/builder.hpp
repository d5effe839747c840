#pragma once

#include "sweep/archive.hpp"
#include "sweep/step_log.hpp"

namespace infgmres {

struct Expansion {
  Complex center;
  std::optional<double> scale;           // none if the coefficients have no series there
  std::optional<RealPencil> pencil = {}; // if that is factored and expanded, in place of A
};

// The outputs c^T x that the user has declared.
struct Outputs {
  SparseColumns columns;
  bool complex = false;
  std::vector<double> norms; // over all processes, once a builder is prepared
};

// Builds a solution: it sets up the inner solver, takes steps into the growing span, and closes
// spans into the archive. It decides nothing. Whatever fails, it stays consistent, and at worst the
// inner solver is gone.
class Builder {
public:
  explicit Builder(Problem problem, std::shared_ptr<Machine> machine = {})
      : space(std::move(problem), std::move(machine)), inverse(space, options) {}

  // Comes before any step. `probes` are typical values of mu.
  void prepare(std::span<const Complex> probes);
  // Closes the span and scales anew, if the scaling was chosen for very different values.
  void follow(std::span<const Complex> probes);
  [[nodiscard]] bool started() const { return span_ || archive.has_spans(); }
  void declare(Outputs outputs) { next_outputs_ = std::move(outputs); }
  [[nodiscard]] const Outputs &declared() const {
    return next_outputs_ ? *next_outputs_ : outputs_;
  }
  [[nodiscard]] const Outputs &outputs() const { return outputs_; }

  // Sets up the inner solver, unless it is there already.
  Conditioning set_up(Complex center, const std::optional<RealPencil> &pencil = {});

  // After a set-up: makes sure of a growing span, and of Arnoldi runs at that expansion. For solve
  // they are whatever serves it best, and for iterate the paper's.
  void expand_for_solve(const Expansion &expansion, std::span<const Complex> probes,
                        Index least_width);
  void expand_for_iterate(const Expansion &expansion);
  // A span that only takes direct solutions.
  void open_plain_span(bool complex);
  void close_span() { close_span_of(*this); }

  // A builder for direct solves on another thread, with the same problem and goal.
  [[nodiscard]] std::unique_ptr<Builder> make_helper(Index threads,
                                                     std::span<const Complex> probes) const;
  // Takes over the steps and counts of a helper.
  void count_in(Builder &helper);
  // Closes the span of this builder or of a helper, with one piece that serves those values of mu.
  void keep_span_of(Builder &owner, const Piece &piece, std::span<const Complex> mu);

  // Of the run with that number. The inner bound follows the worst of the probes.
  void arnoldi_step(Index run, Index count, std::span<const Complex> probes,
                    double relaxation_epsilon, bool identity_allowed, double slack = 0);
  // Solves with those vectors to a relative tolerance. Returns the results' coordinates in U.
  SmallMatrix residual_step(const Combination &residuals, int kind, double tolerance);

  [[nodiscard]] bool has_span() const { return span_ != nullptr; }
  Subspace &span() { return *span_; }
  [[nodiscard]] const Subspace &span() const { return *span_; }
  // Of the growing span, at those values of mu and on all threads.
  std::vector<Fit> fit(const Piece &piece, const Goal &goal, std::span<const Complex> mu,
                       bool thorough = false);
  // With their slopes, where the options ask for dx/dmu and it exists.
  [[nodiscard]] std::vector<Coefficients> coefficients(std::span<const Complex> mu) {
    return space.problem.formulas().at(mu, space.machine.communicator, options.derivative);
  }

  [[nodiscard]] Goal goal() const;
  [[nodiscard]] Solution solution() const;
  // Without the spans that were put off.
  [[nodiscard]] Solution known_solution() const;
  [[nodiscard]] const std::optional<Expansion> &expansion() const { return expansion_; }
  [[nodiscard]] Index centers() const { return std::ssize(centers_); }
  [[nodiscard]] std::span<const ArnoldiFactors> earlier_runs() const { return earlier_runs_; }
  [[nodiscard]] std::span<const ArnoldiFactors> current_runs() const;
  [[nodiscard]] int threads() const;
  [[nodiscard]] Index rank() const;
  [[nodiscard]] Index bytes() const;
  // At most what the next step adds, but for the inner solver.
  [[nodiscard]] Index bytes_of_a_step() const;

  // How many fits of that rank to hold at a time.
  [[nodiscard]] Index fits_at_once(Index rank) const;
  // The bytes that are left for remembering what checks have found.
  [[nodiscard]] Index room_to_remember() const;

  static constexpr Index widest_step = 32;

  Options options = default_options();
  Precision products = Precision::working; // in the next spans of solve
  double sharp_loss = infinity;            // as in Goal
  Workspace space;
  Inverse inverse;
  StepLog log;
  Archive archive;

private:
  void adopt_outputs();
  void open_span(SpanKind kind);
  void close_span_of(Builder &owner);
  [[nodiscard]] bool has_runs_at(const Expansion &expansion) const;
  template <class Start> void restart_runs(const Expansion &expansion, const Start &start);
  void retire(std::vector<ArnoldiFactors> runs);

  Outputs outputs_;
  std::optional<Outputs> next_outputs_;
  std::unique_ptr<Subspace> span_;
  std::optional<Expansion> expansion_;
  bool set_up_for_pencil_ = false;
  SmallVector centers_;
  std::vector<ArnoldiFactors> earlier_runs_;
};

} // namespace infgmres
