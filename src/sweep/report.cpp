#include "sweep/report.hpp"

#include <array>

namespace infgmres {
namespace {

struct Cause {
  Verdict verdict;
  int status;
  const char *text;
};

// The first that applies gives the status.
constexpr std::array<Cause, 5> causes{{
    {Verdict::open, INFGMRES_WARNING_RESIDUAL, "more steps are needed"},
    {Verdict::undefined, INFGMRES_WARNING_COEFFICIENT, "a coefficient is not finite"},
    {Verdict::singular, INFGMRES_WARNING_SINGULAR_TARGET, "A(mu) is singular to working precision"},
    {Verdict::stalled, INFGMRES_WARNING_RESIDUAL, "steps make no more progress"},
    {Verdict::rounding_floor, INFGMRES_WARNING_ROUNDING_FLOOR, "the rounding floor is reached"},
}};

Verdict final_verdict(const Target &target) {
  const bool lost = target.verdict == Verdict::rounding_floor && looks_singular(target);
  return lost ? Verdict::singular : target.verdict;
}

} // namespace

bool looks_singular(const Target &target) {
  return target.estimate.total() > 1e-3 * target.estimate.blank;
}

Outcome describe(std::span<const Target> targets, double tolerance, const Outcome &interruption) {
  Outcome outcome = interruption;
  for (const Cause &cause : causes) {
    Index count = 0;
    const Target *worst = nullptr;
    for (const Target &target : targets) {
      if (target.estimate.total() > tolerance && final_verdict(target) == cause.verdict) {
        worst = count++ == 0 || target.estimate.total() > worst->estimate.total() ? &target : worst;
      }
    }
    if (worst != nullptr) {
      outcome.status = outcome.status == INFGMRES_OK ? cause.status : outcome.status;
      outcome.message +=
          join(outcome.message.empty() ? "" : "; ", cause.text, " at ", count, " of ",
               targets.size(), " targets: the residual is ", worst->estimate.total(),
               " at mu = ", worst->mu, ", above the tolerance ", tolerance);
      if (worst->estimate.blank > 1e3) {
        outcome.message += " (this right-hand side has no load on the rows that another's penalty "
                           "made heavy: give it a solver of its own)";
      }
    }
  }
  return outcome;
}

} // namespace infgmres
