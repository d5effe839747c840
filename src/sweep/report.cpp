#include "sweep/report.hpp"

#include "sweep/survey.hpp"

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
  if (target.verdict == Verdict::open && shortfall.worst() > 1) {
    return Cause::unfinished;
  }
  if (shortfall.residual <= 1 && shortfall.error <= 1) {
    return Cause::none;
  }
  if (target.verdict == Verdict::undefined) {
    return Cause::undefined;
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

constexpr double loosest_advice = 0.1; // for error_tolerance

std::string floor_advice(double noise) {
  return join("outputs below ", ceiling(noise / Shortfall::aim),
              " are noise there: if that is small enough, set output_floor to it");
}

std::string figures(Cause cause, const Failures &failures, const Options &options) {
  const Target &worst = *failures.worst;
  if (cause == Cause::outputs || cause == Cause::error) {
    return join("its error is about ",
                cause == Cause::error ? worst.finding.error : worst.finding.output_error,
                " at mu = ", worst.mu, ", above ", options.error_bound());
  }
  const std::string excess = options.bounds_residual()
                                 ? join(", above the tolerance ", options.tolerance)
                                 : ", too large to trust the error estimate";
  return join("the residual is ", worst.finding.residual.total(), " at mu = ", worst.mu,
              worst.finding.shortfall.residual > 1 ? excess : "",
              is_finite(failures.error)
                  ? join(", and the error of x is up to about ", failures.error)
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
    if (is_finite(failures.noise)) {
      return join(floor_advice(failures.noise), direct);
    }
    break;
  default:
    break;
  }
  const double error =
      cause == Cause::outputs ? failures.worst->finding.output_error : failures.error;
  if (error > loosest_advice) {
    return join("do not use these results: try a narrower band", direct);
  }
  if (error > options.error_bound()) {
    return join("if that will do, set error_tolerance to ", ceiling(error),
                options.bounds_residual() ? " in place of tolerance" : "", direct);
  }
  return options.bounds_residual()
             ? "double precision allows no smaller residual here, but x is accurate: set "
               "error_tolerance in place of tolerance"
             : join("try a narrower band", direct);
}

Outcome describe(std::span<const Target> targets, const Options &options,
                 const Outcome &interruption) {
  Outcome outcome = interruption;
  for (const auto &[cause, status, text] : wordings) {
    const Failures failures = failures_of(targets, cause);
    if (failures.count > 0) {
      outcome.status = outcome.status == INFGMRES_OK ? status : outcome.status;
      outcome.message +=
          join(outcome.message.empty() ? "" : "; ", text,
               options.derivative && status == INFGMRES_WARNING_ACCURACY ? " in value or derivative"
                                                                         : "",
               " at ", failures.count, " of ", targets.size(),
               " targets: ", figures(cause, failures, options), " (",
               advice(cause, failures, options), ")");
    }
  }
  return outcome;
}

// A copy, so that a run that is resumed goes on as if it had not been stopped.
std::vector<Target> judged_anew(Builder &builder, const TargetTable &table, bool finished) {
  if (builder.has_span()) {
    builder.span().model();
  }
  std::vector<Target> targets(table.targets().begin(), table.targets().end());
  std::vector<Index> unsettled;
  for (Index i = 0; i < table.size(); ++i) {
    const Verdict verdict = targets[i].verdict;
    if (verdict != Verdict::met && verdict != Verdict::undefined) {
      unsettled.push_back(i);
    }
  }
  const Goal goal = builder.goal();
  survey(builder, table.values(unsettled),
         [&](Index i, const Accuracy &accuracy, std::optional<Index>) {
           Finding &finding = targets[unsettled[i]].finding = Finding(accuracy, goal);
           if (accuracy.errors.empty() && finished) {
             finding.shortfall.error = infinity;
           }
         });
  return targets;
}

} // namespace

Outcome conclude(Builder &builder, const TargetTable &table, const Outcome &interruption,
                 Standing &standing) {
  const std::vector<Target> targets =
      judged_anew(builder, table, interruption.status == INFGMRES_OK);
  standing.residual = standing.error = 0;
  for (const Target &target : targets) {
    standing.residual = std::max(standing.residual, target.finding.residual.total());
    standing.error = std::max(standing.error, target.finding.error);
  }
  Outcome outcome = describe(targets, builder.options, interruption);
  if (outcome.status == INFGMRES_WARNING_COEFFICIENT) {
    const Complex mu = std::ranges::find(targets, Verdict::undefined, &Target::verdict)->mu;
    const Coefficients values = builder.coefficients({&mu, 1}).front();
    outcome.message += join("; the coefficient is \"",
                            builder.space.problem.formulas().first_not_finite(values), "\"");
  }
  return outcome;
}

std::string describe_direct_solves(const StepLog &log, double noise) {
  constexpr std::array reasons{"",
                               "direct=always asks for it",
                               "a basis would cost more",
                               "steps made no more progress",
                               "rounding errors in a basis are too large",
                               "outputs are too small for a basis",
                               "an output seemed to be zero"};
  const Index count = log.direct_solves();
  return count == 0 ? ""
                    : join(count, count == 1 ? " target was" : " targets were",
                           " solved for directly, because ",
                           reasons[static_cast<std::size_t>(log.main_reason())],
                           noise > 0 ? join(" (", floor_advice(noise), ", which is faster)") : "");
}

} // namespace infgmres
