#pragma once

#include "sweep/builder.hpp"
#include "sweep/target_table.hpp"

namespace infgmres {

// The center that the options ask for, if they do.
std::optional<Complex> requested_center(const Options &options);

// The expansion at a center for those targets, with the scale of the options if they have one.
Expansion expansion_for(Builder &builder, Complex center, std::span<const Complex> targets);

// Fails with INFGMRES_ERROR_COEFFICIENT, for an expansion that has no scale.
[[noreturn]] void refuse_center(Builder &builder, Complex center, std::span<const Complex> targets,
                                const char *advice);

// Sets up the inner solver where A is regular, and gives up the targets at which it is singular.
class Centers {
public:
  Centers(Builder &builder, TargetTable &table) : builder_(builder), table_(table) {}

  // Of a set-up that was made elsewhere.
  void note(Complex center, Conditioning conditioning);
  // As open_near, but with a real pencil in place of A(wish) if there is one that suits.
  Expansion open_cheaply(Complex wish, std::span<const Complex> served);
  // Goes back to where the solver has been, or near it if A is singular there.
  Expansion reopen(Expansion expansion, std::span<const Complex> served);
  // Goes to `wish`, or if A is singular, nearly so, or not analytic there, to a point nearby among
  // the targets that it serves. `skip` leaves out that many of the candidates.
  Expansion open_near(Complex wish, std::span<const Complex> served, int skip = 0);

  // A step at the current center has succeeded.
  void note_success() { reliable_ = builder_.expansion(); }
  // Goes back to a center where the inner solver worked, and stays there. Otherwise it tries one
  // other first center, since an iteration cannot tell that it was given a singular matrix.
  std::optional<Expansion> open_after_failure(std::span<const Complex> served);
  [[nodiscard]] bool pinned() const { return pinned_; }

  // Fails if A was singular to working precision at several centers and regular at none, and no
  // target has a solution.
  void check_not_singular_everywhere() const;

private:
  Expansion expansion_at(Complex center, std::span<const Complex> served);
  Conditioning set_up(Complex center);
  [[nodiscard]] bool pencil_is_allowed() const;
  bool set_up_pencil(const Expansion &expansion);

  Builder &builder_;
  TargetTable &table_;
  int singular_ = 0;
  int regular_ = 0;
  std::optional<Expansion> reliable_;
  int failures_ = 0;
  bool pinned_ = false;
};

} // namespace infgmres
