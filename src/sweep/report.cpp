#include "sweep/report.hpp"

#include <array>

namespace infgmres {
namespace {

enum class Cause { none, unfinished, undefined, singular, stalled, floor, error, outputs };

struct Wording {
  Cause cause;
  int status;
  const char *text;
};

// The first that applies gives the status.
constexpr auto wordings = std::to_array<Wording>({
    {Cause::unfinished, INFGMRES_WARNING_RESIDUAL, "more steps are needed"},
    {Cause::undefined, INFGMRES_WARNING_COEFFICIENT, "a coefficient is not finite"},
    {Cause::singular, INFGMRES_WARNING_SINGULAR_TARGET, "A(mu) is singular to working precision"},
    {Cause::stalled, INFGMRES_WARNING_RESIDUAL, "steps make no more progress"},
    {Cause::floor, INFGMRES_WARNING_ROUNDING_FLOOR, "the rounding floor is reached"},
    {Cause::error, INFGMRES_WARNING_ACCURACY, "x misses error_tolerance"},
    {Cause::outputs, INFGMRES_WARNING_ACCURACY, "an output misses error_tolerance"},
});

Cause main_cause(const Target &target) {
  const Shortfall &shortfall = target.finding.shortfall;
  if (shortfall.residual <= 1 && shortfall.error <= 1) {
    return Cause::none;
  }
  if (target.verdict == Verdict::open || target.verdict == Verdict::undefined) {
    return target.verdict == Verdict::open ? Cause::unfinished : Cause::undefined;
  }
  if (target.verdict == Verdict::singular ||
      (target.verdict == Verdict::rounding_floor && target.finding.looks_singular())) {
    return Cause::singular;
  }
  if (shortfall.residual <= 1) {
    return Cause::error;
  }
  return target.verdict == Verdict::stalled ? Cause::stalled : Cause::floor;
}

// The targets that fail for one cause.
struct Failures {
  Index count = 0;
  const Target *worst = nullptr;
  double error = 0; // the largest of x
  double noise = 0; // the largest of an output, absolute
};

Failures failures_of(std::span<const Target> targets, Cause cause) {
  const auto severity = [cause](const Target &target) {
    const Finding &finding = target.finding;
    if (cause == Cause::outputs) {
      return finding.output_error;
    }
    return cause == Cause::error ? finding.error : finding.residual.total();
  };
  Failures failures;
  for (const Target &target : targets) {
    const Cause own = main_cause(target);
    const bool outputs_too = own == Cause::none || own == Cause::floor;
    if (cause == Cause::outputs ? outputs_too && target.finding.shortfall.output > 1
                                : own == cause) {
      if (failures.count++ == 0 || severity(target) > severity(*failures.worst)) {
        failures.worst = &target;
      }
      failures.error = std::max(failures.error, target.finding.error);
      failures.noise = std::max(failures.noise, target.finding.output_noise);
    }
  }
  return failures;
}

// Rounded up to a power of ten, for the user to copy.
double ceiling(double value) { return std::pow(10, std::ceil(std::log10(value))); }

std::string figures(Cause cause, const Failures &failures, const Options &options) {
  const Target &worst = *failures.worst;
  if (cause == Cause::outputs || cause == Cause::error) {
    return join("its error is about ",
                cause == Cause::error ? worst.finding.error : worst.finding.output_error,
                " at mu = ", worst.mu, ", above ", options.error_bound());
  }
  return join(
      "the residual is ", worst.finding.residual.total(), " at mu = ", worst.mu,
      options.bounds_residual() ? join(", above the tolerance ", options.tolerance) : ", too",
      is_finite(failures.error) ? join(", and the error of x is up to about ", failures.error)
                                : ", and the error of x is not known");
}

std::string advice(Cause cause, const Failures &failures, const Options &options) {
  const char *direct = options.direct == Direct::always || failures.worst->in_interval
                           ? ""
                           : ", or solve for these values with direct=always";
  switch (cause) {
  case Cause::unfinished:
    return "call solve again to go on";
  case Cause::undefined:
    return "leave these values out";
  case Cause::singular:
    return "leave these values out, or add the damping or support that the model lacks";
  case Cause::stalled:
    return join("try a narrower band or another inner solver", direct);
  case Cause::outputs:
    return join("outputs below ", ceiling(failures.noise),
                " are noise there: if that is small enough, set output_floor to it", direct);
  default:
    break;
  }
  if (cause == Cause::floor && failures.error <= options.error_bound()) {
    return "double precision allows no smaller residual here, but x is accurate: set "
           "error_tolerance in place of tolerance";
  }
  return join("if that will do, set error_tolerance to ", ceiling(failures.error),
              " in place of tolerance", direct);
}

} // namespace

Outcome describe(std::span<const Target> targets, const Options &options,
                 const Outcome &interruption) {
  Outcome outcome = interruption;
  for (const auto &[cause, status, text] : wordings) {
    const Failures failures = failures_of(targets, cause);
    if (failures.count > 0) {
      outcome.status = outcome.status == INFGMRES_OK ? status : outcome.status;
      outcome.message +=
          join(outcome.message.empty() ? "" : "; ", text, " at ", failures.count, " of ",
               targets.size(), " targets: ", figures(cause, failures, options), " (",
               advice(cause, failures, options), ")");
    }
  }
  return outcome;
}

} // namespace infgmres
