#pragma once

#include "sweep/plan.hpp"
#include "sweep/targets.hpp"

namespace infgmres {

// Whether a target still needs steps, and if not, why.
enum class Verdict { open, met, rounding_floor, singular, stalled, undefined };

// What a check found at a target, at its worst right-hand side.
struct Finding {
  Shortfall shortfall{infinity, infinity, 0, infinity};
  Estimate residual;
  double blank = 1;
  double error = infinity;
  double output_error = 0; // the largest relative one among the outputs that miss their bound
  double output_noise = 0; // the largest absolute one; Inf if that is more than noise
  double size = 0;         // |x~|

  Finding() = default;
  Finding(const Accuracy &accuracy, const Goal &goal);

  // Where no step helps, such a residual and error mean that A is singular to working precision.
  [[nodiscard]] bool looks_singular() const {
    return residual.total() > 1e-3 * blank && error > 0.01;
  }

private:
  void note_outputs(const Accuracy &accuracy, const Goal &goal);
};

struct Target {
  Complex mu;
  bool in_interval = false; // it then stands for its neighborhood, which no direct solve serves
  Verdict verdict = Verdict::open;
  Finding finding;
  bool served = false;             // it has been met, and is open only for another span
  double residual_goal = infinity; // at which its error is expected to be small enough
  int futile_checks = 0;           // in a row, at which it had hardly improved
  int centers = 0;                 // opened for its sake
};

// From one value of mu to another, in the order of the targets. Unlike positions, it stays true
// when samples are added.
struct Stretch {
  Complex first;
  Complex last;

  [[nodiscard]] bool holds(Complex mu) const { return !precedes(mu, first) && !precedes(last, mu); }
  [[nodiscard]] Stretch with(Complex mu) const {
    return {std::min(first, mu, precedes), std::max(last, mu, precedes)};
  }
};

// The targets of one solve, sorted, and how each of them stands. It alone gives verdicts.
class TargetTable {
public:
  explicit TargetTable(const Targets &targets);

  [[nodiscard]] Index size() const { return std::ssize(targets_); }
  [[nodiscard]] Index open() const { return open_; }
  const Target &operator[](Index position) const { return targets_[position]; }
  [[nodiscard]] std::span<const Target> targets() const { return targets_; }
  [[nodiscard]] bool has_intervals() const { return !intervals_.empty(); }

  // Of the first target that is not before mu.
  [[nodiscard]] Index position(Complex mu) const;
  // Null if mu is no target.
  [[nodiscard]] const Target *find(Complex mu) const;
  [[nodiscard]] Range range(const Stretch &stretch) const;
  [[nodiscard]] Stretch stretch(Range range) const {
    return {targets_[range.first].mu, targets_[range.last].mu};
  }
  [[nodiscard]] Range all() const { return {0, size() - 1}; }

  [[nodiscard]] std::vector<char> open_flags() const;
  [[nodiscard]] std::vector<Index> open_in(Range range) const;
  [[nodiscard]] SmallVector values(std::span<const Index> positions) const;

  [[nodiscard]] SmallVector open_values(Range range) const { return values(open_in(range)); }

  // What a check has found with a new piece. `due` says that the latest steps were meant for this
  // target, and `near` that no nearer center can be expected. Returns whether that piece is to
  // serve it from now on.
  bool record(Index position, const Finding &finding, bool due, bool near);
  // A finding that no step will improve, and the verdict unless it meets the goal.
  void settle(Index position, const Finding &finding, Verdict otherwise);
  // After a stay for its sake. It is given up if that was its last chance.
  void note_center(Index position, bool solved_there);
  void give_up(Index position, Verdict why);
  // Where steps have stopped helping: the floor if its residual is near that, or if `rounding`.
  void abandon(Index position, bool rounding);
  // Its errors were too low by that factor. It is opened again if it then misses the goal.
  void doubt(Index position, double factor);
  // For another kind of span. What was found stays until that does better.
  void retry(Index position);
  // Forgets what was found, but for coefficients that are not finite.
  void reopen_all();
  // Opens the met targets beside open ones again, so that the next span also serves the values
  // between the two.
  void overlap();

  // Adds samples where an interval may hide a peak, and returns their positions.
  // `again` says that only those of the last call have been judged since.
  std::vector<Index> refine(double tolerance, bool again = false);

private:
  struct Sampled {
    Interval interval;
    std::vector<double> fractions;
    bool grew = false; // when it was last refined
  };

  void decide(Target &target, Verdict verdict);
  void refine(Sampled &sampled, double tolerance, SmallVector &added) const;

  std::vector<Target> targets_;
  std::vector<Sampled> intervals_;
  Index open_ = 0;
};

} // namespace infgmres
