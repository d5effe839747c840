// Each span finds the poles near its targets. Where several have found one, the best copy stays.
#include "modes/modes.hpp"

#include "modes/reduced.hpp"
#include "modes/span_modes.hpp"

#include <set>

namespace infgmres {
namespace {

// A pole that is left out is worth a warning if it makes this much of the response.
constexpr double notable_share = 0.01;
// With more rounding than this, as at a rigid body's pole, the residual says nothing.
constexpr double highest_floor = 0.01;

Path path_of(const Solution &solution) {
  SmallVector targets;
  for (const auto &[mu, piece] : solution.anchors) {
    targets.push_back(mu);
  }
  targets = targets.empty() ? ends_of_runs(solution) : targets;
  if (targets.empty()) {
    fail(INFGMRES_ERROR_STATE, "the solution serves no target, so it has no band in which to look "
                               "for modes: call infgmres_solver_solve first");
  }
  return Path(std::move(targets));
}

// A span has each copy of a repeated pole once, so it can match each kept mode only once.
std::vector<Mode> without_copies(std::vector<Mode> all, const Path &path) {
  std::ranges::stable_sort(all, {}, &Mode::residual);
  std::vector<Mode> kept;
  std::set<std::pair<Index, Index>> matched; // a kept mode, and a span
  for (Mode &mode : all) {
    const double doubt = std::clamp(10 * mode.residual, 1e-5, 0.1);
    std::pair nearest(doubt * path.size(mode.pole), Index{-1});
    for (Index i = 0; i < std::ssize(kept); ++i) {
      if (!matched.contains({i, mode.span})) {
        nearest = std::min(nearest, {std::abs(kept[i].pole - mode.pole), i});
      }
    }
    matched.emplace(nearest.second >= 0 ? nearest.second : std::ssize(kept), mode.span);
    if (nearest.second < 0) {
      kept.push_back(std::move(mode));
    }
  }
  return kept;
}

void set_shares(std::vector<Mode> &modes, const Solution &solution, const Path &path) {
  SmallVector targets;
  for (const Mode &mode : modes) {
    targets.push_back(path.targets()[path.nearest(mode.pole)]);
  }
  std::vector<double> norms(modes.size() * solution.columns);
  solution.evaluate({reinterpret_cast<const double *>(targets.data()), std::ssize(targets), true},
                    {.norms = norms.data()});
  for (Index i = 0; i < std::ssize(modes); ++i) {
    for (Index j = 0; j < solution.columns; ++j) {
      const double share = ratio(modes[i].residues[j], std::abs(targets[i] - modes[i].pole) *
                                                           norms[i * solution.columns + j]);
      // It is not finite where the target is the pole.
      modes[i].share = std::max(modes[i].share, is_finite(share) ? share : 1);
    }
  }
}

bool makes_a_peak(const Mode &mode, const Solution &solution, const Path &path) {
  const auto anchor = solution.anchors.find(path.targets()[path.nearest(mode.pole)]);
  return anchor != solution.anchors.end() && solution.pieces[anchor->second].basis == mode.span &&
         path.is_beside(mode.pole) && std::abs(mode.damping_ratio) < peak_damping &&
         mode.share > notable_share;
}

} // namespace

Modes::Modes(const Solution &solution, double tolerance)
    : distribution(solution.distribution), threads(solution.threads) {
  const Path path = path_of(solution);
  std::vector<Mode> all;
  for (Index span = 0; span < std::ssize(solution.spans); ++span) {
    std::ranges::move(modes_of_span(solution, span, path), std::back_inserter(all));
    bases.push_back(solution.spans[span].vectors);
  }
  all = without_copies(std::move(all), path);
  set_shares(all, solution, path);

  std::vector<Mode> missed;
  for (Mode &mode : all) {
    if (mode.residual <= std::max(tolerance, std::min(10 * mode.floor, highest_floor))) {
      found.push_back(std::move(mode));
    } else if (makes_a_peak(mode, solution, path)) {
      missed.push_back(std::move(mode));
    }
  }
  std::ranges::stable_sort(found, {}, [](const Mode &mode) { return std::abs(mode.pole); });
  if (!missed.empty()) {
    const Mode &chief = *std::ranges::max_element(missed, {}, &Mode::share);
    outcome = {INFGMRES_WARNING_RESIDUAL,
               join("poles that make peaks in the response are left out (", missed.size(),
                    " of them), since their residuals are above ", tolerance,
                    ". The strongest is near mu = ", chief.pole, ", with ", chief.residual,
                    ": solve with a tighter tolerance or more targets there, or accept larger "
                    "residuals")};
  }
}

void Modes::write_shapes(Index first, Index count, Complex *shapes) const {
  Team team(threads != 0 ? threads : available_threads());
  for (Index i = 0; i < count && distribution.rows > 0; ++i) {
    const Mode &mode = found[first + i];
    const std::span shape(shapes + i * distribution.rows, distribution.rows);
    bases[mode.span].multiply(mode.y, reinterpret_cast<double *>(shape.data()), true, team);
    const Complex largest = std::ranges::max(shape, {}, [](Complex x) { return abs_squared(x); });
    // One process of many does not see the largest entry.
    if (distribution.rows == distribution.global_rows && largest != 0.0) {
      const Complex phase = std::conj(largest) / std::abs(largest);
      std::ranges::transform(shape, shape.begin(), [&](Complex x) { return times(phase, x); });
    }
  }
}

} // namespace infgmres
