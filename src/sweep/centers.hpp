#pragma once

#include "sweep/run.hpp"
#include "sweep/watch.hpp"

namespace infgmres {

// The center that the options ask for, if they do.
std::optional<Complex> requested_center(const Options &options);

// The expansion at a center for those targets, with the scale of the options if they have one.
Expansion expansion_for(Run &run, Complex center, std::span<const Complex> targets);

// Fails with INFGMRES_ERROR_COEFFICIENT, for an expansion that has no scale.
[[noreturn]] void refuse_center(Run &run, Complex center, std::span<const Complex> targets,
                                const char *advice);

// Finds centers at which the inner solver can be set up, and moves the run there.
class Centers {
public:
  Centers(Run &run, Watch &watch) : run_(run), watch_(watch) {}

  // Goes to `wish`, or if A is singular, nearly so, or not analytic there, to a point nearby among
  // the targets that it serves. `skip` leaves out that many of the candidates.
  void open_near(Complex wish, std::span<const Complex> served, int skip = 0);

  // Opens a center for the open targets around this one that no center is near yet.
  void open_for(Index target);
  [[nodiscard]] SmallVector neighborhood(Index target) const;

  // Opens a center on the target itself, or gives the target up as singular.
  bool open_on(Index target);

  // True if A was singular to working precision at several centers, and regular at none.
  [[nodiscard]] bool always_singular() const { return singular_ >= 2 && regular_ == 0; }

  static constexpr int candidates = 4;

private:
  Conditioning try_center(const Expansion &expansion);

  Run &run_;
  Watch &watch_;
  int singular_ = 0;
  int regular_ = 0;
};

} // namespace infgmres
