#pragma once

#include "sweep/builder.hpp"
#include "sweep/target_table.hpp"

namespace infgmres {

// The center that the options ask for, if they do.
std::optional<Complex> requested_center(const Options &options);

// The expansion at a center for those targets, with the scale of the options if they have one.
Expansion expansion_for(Run &run, Complex center, std::span<const Complex> targets);

// Fails with INFGMRES_ERROR_COEFFICIENT, for an expansion that has no scale.
[[noreturn]] void refuse_center(Run &run, Complex center, std::span<const Complex> targets,
                                const char *advice);

// Sets up the inner solver where A is regular, and gives up the targets at which it is singular.
class Centers {
public:
  Centers(Run &run, Band &band) : run_(run), band_(band) {}

  // Of a set-up that was made elsewhere.
  void note(Complex center, Conditioning conditioning);
  // As open_near, but with a real pencil in place of A(wish) if there is one that suits.
  Expansion open_cheaply(Complex wish, std::span<const Complex> served);
  // Goes back to where the run has been. False if A is singular there.
  bool reopen(Expansion &expansion);

  // Goes to `wish`, or if A is singular, nearly so, or not analytic there, to a point nearby among
  // the targets that it serves. `skip` leaves out that many of the candidates.
  Expansion open_near(Complex wish, std::span<const Complex> served, int skip = 0);

  // Fails if A was singular to working precision at several centers and regular at none, and no
  // target has a solution.
  void check_not_singular_everywhere() const;

private:
  Conditioning set_up(Complex center);
  [[nodiscard]] bool pencil_is_allowed() const;
  bool set_up_pencil(const Expansion &expansion);

  Run &run_;
  Band &band_;
  int singular_ = 0;
  int regular_ = 0;
};

} // namespace infgmres
