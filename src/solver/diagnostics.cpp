#include "solver/diagnostics.hpp"

#include <array>

namespace infgmres {
namespace {

struct History {
  std::string_view name;
  double (*read)(const StepRecord &);
};

using Step = const StepRecord &;

constexpr auto all_series = std::to_array<History>({
    {"residual", [](Step step) { return step.residual; }},
    {"outer_residual", [](Step step) { return step.outer_residual; }},
    {"inner_allowed", [](Step step) { return step.inner.allowed; }},
    {"inner_reached", [](Step step) { return step.inner.reached; }},
    {"inner_tolerance", [](Step step) { return step.inner.tolerance; }},
    {"inner_iterations", [](Step step) { return static_cast<double>(step.inner.iterations); }},
    {"inner_solver", [](Step step) -> double { return static_cast<int>(step.inner.kind); }},
    {"step_kind", [](Step step) -> double { return step.kind; }},
    {"center", [](Step step) { return step.center.real(); }},
    {"center_imag", [](Step step) { return step.center.imag(); }},
});

static_assert(static_cast<int>(InnerKind::lu) == INFGMRES_INNER_LU &&
              static_cast<int>(InnerKind::ldlt) == INFGMRES_INNER_LDLT);

} // namespace

std::vector<double> history_of(const Builder &builder, std::string_view name) {
  std::array<std::string_view, all_series.size()> names;
  std::ranges::transform(all_series, names.begin(), &History::name);
  std::vector<double> values(builder.log.reported().size());
  std::ranges::transform(builder.log.reported(), values.begin(),
                         all_series[find_name("history", name, names)].read);
  return values;
}

std::vector<Pole> estimate_poles(const Builder &builder) {
  std::vector<Pole> poles;
  for (const std::span<const ArnoldiFactors> runs :
       {builder.earlier_runs(), builder.current_runs()}) {
    for (const ArnoldiFactors &factors : runs) {
      std::ranges::copy(poles_of(factors, builder.space.problem.formulas()),
                        std::back_inserter(poles));
    }
  }
  std::ranges::sort(poles, {}, &Pole::error);
  return poles;
}

std::vector<double> convergence_factors(const Builder &builder, Index outliers,
                                        std::span<const Complex> mu) {
  const std::span<const ArnoldiFactors> runs = builder.current_runs();
  const ArnoldiFactors none;
  const ArnoldiFactors &longest =
      runs.empty() ? none : *std::ranges::max_element(runs, {}, &ArnoldiFactors::steps);
  const std::vector<RitzValue> ritz = ritz_values(longest);
  if (outliers >= std::ssize(ritz)) {
    fail(INFGMRES_ERROR_STATE, "outliers is ", outliers,
         ", but the Arnoldi run at this center has only ", ritz.size(),
         " Ritz values: call infgmres_solver_iterate first");
  }
  std::vector<double> factors(mu.size());
  std::ranges::transform(mu, factors.begin(), [&](Complex one) {
    return std::abs(longest.scaled(one) * ritz[outliers].gamma);
  });
  return factors;
}

} // namespace infgmres
