#include "paper/iterate.hpp"

#include "sweep/centers.hpp"
#include "sweep/survey.hpp"

namespace infgmres {
namespace {

double largest_residual(Builder &builder, std::span<const Complex> probes) {
  builder.span().model();
  double worst = not_a_number;
  survey(builder, probes, [&](Index, const Accuracy &accuracy, std::optional<Index>) {
    worst = std::fmax(worst, accuracy.worst_residual());
  });
  return worst;
}

} // namespace

void open_for_iterate(Builder &builder, Complex center, std::optional<double> scale,
                      std::span<const Complex> probes) {
  constexpr const char *advice = "; set the option center, or let solve choose it";
  const Expansion expansion = scale || probes.empty() ? Expansion{center, scale.value_or(1)}
                                                      : expansion_for(builder, center, probes);
  if (!expansion.scale) {
    refuse_center(builder, center, probes, advice);
  }
  if (builder.set_up(center) == Conditioning::singular) {
    fail(INFGMRES_ERROR_SINGULAR, "A(mu) is singular at the center ", center, advice);
  }
  builder.expand_for_iterate(expansion);
}

Outcome take_printed_steps(Builder &builder, Index steps, std::span<const Complex> probes,
                           const std::function<Outcome(double)> &report) {
  const Index loads = builder.space.problem.loads();
  Outcome outcome;
  for (Index step = 0; step < steps * loads; ++step) {
    const Index load = step % loads;
    if (builder.span().runs()[load].block_size() == 0) {
      continue;
    }
    builder.archive.forget_pieces_of_growing_span();
    builder.archive.forget_remembered();
    builder.span().settled_rank = -1;
    builder.arnoldi_step(load, 1, probes, relaxation_epsilon(builder.options),
                         builder.options.identity_shortcut);
    const InnerResult inner = builder.log.latest().inner;
    if (inner.reached > 1.01 * inner.allowed && outcome.status == INFGMRES_OK) {
      outcome = {INFGMRES_WARNING_INNER_TOLERANCE,
                 join("the inner solve of step ", builder.log.taken(), " reached ", inner.reached,
                      ", above its bound ", inner.allowed,
                      "; raise max_inner_iterations or relaxation_epsilon")};
    }
    if (Outcome stop = report(largest_residual(builder, probes)); stop.status != INFGMRES_OK) {
      return stop;
    }
  }
  return outcome;
}

} // namespace infgmres
