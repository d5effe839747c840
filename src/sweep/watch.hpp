#pragma once

#include "linalg/vector.hpp"
#include "solution/fit.hpp"
#include "sweep/targets.hpp"

namespace infgmres {

// Whether a target still needs steps, and if not, why.
enum class Verdict { open, met, rounding_floor, singular, stalled, undefined };

struct Target {
  Complex mu;
  Verdict verdict = Verdict::open;
  Estimate estimate;  // of its worst right-hand side, when it was last checked
  double size = 0;    // |x~(mu)|
  Index checked = -1; // the watch's clock at that time
  bool given_up = false;
  int futile_steps = 0; // residual steps for it, in a row, that gained nothing
  int centers = 0;      // opened for its sake
};

// An open target whose least-squares problem is kept, and updated after every step.
struct Monitor {
  Index target;
  Fit fit;
  double excess = 0; // digits to go, summed over the right-hand sides
  double gain = 0;   // digits that the last step removed
  Index column = 0;  // the worst right-hand side that steps can improve
};

// Knows which targets miss the tolerance, without solving the problem of each after every step. It
// follows a sample of the open ones. When these are done it checks the others, and then between the
// samples of the intervals, and follows those that fail.
class Watch {
public:
  Watch(const Targets &targets, double tolerance, const Approximation &approximation,
        Machine &machine);

  // After a step. Returns the digits that it gained, summed over the monitors.
  double update();

  // True if there are monitors, after looking for new ones if need be.
  bool has_work();

  // Brings every target's estimate up to date, or far enough to know that it is met.
  void check_all();
  // Makes every estimate outdated.
  void distrust();

  [[nodiscard]] const std::vector<Monitor> &monitors() const { return monitors_; }
  // The worst one, except that futile steps send a target to the back.
  [[nodiscard]] const Monitor &most_urgent() const;
  [[nodiscard]] const Monitor *monitor_of(Index target) const;
  [[nodiscard]] double remaining() const;
  // Among the targets that have been checked.
  [[nodiscard]] double worst_residual() const;

  [[nodiscard]] const std::vector<Target> &targets() const { return targets_; }
  Target &target(Index index) { return targets_[index]; }
  void give_up(Index target, Verdict why);

  [[nodiscard]] Fit fit_at(Index target) const;

private:
  struct Sample {
    double position;
    Index target;
  };
  struct Band {
    Interval interval;
    std::vector<Sample> samples;
  };

  void judge(Monitor &monitor);
  std::vector<Monitor> check(std::span<const Index> targets, bool keep);
  void follow(std::vector<Index> candidates);
  [[nodiscard]] std::vector<Index> open_targets() const;
  bool refine(Band &band);

  double tolerance_;
  const Approximation &approximation_;
  Machine &machine_;
  std::vector<Target> targets_;
  std::vector<Band> bands_;
  std::vector<Monitor> monitors_;
  Index clock_ = 0;
  Index trusted_since_ = 0;
  Index generation_;
};

} // namespace infgmres
