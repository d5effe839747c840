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
    } else if (mode.served) {
      kept[nearest.second].served = true;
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

bool is_served(const Mode &mode, const Solution &solution, const Path &path) {
  const auto anchor = solution.anchors.find(path.targets()[path.nearest(mode.pole)]);
  return anchor != solution.anchors.end() && solution.pieces[anchor->second].basis == mode.span;
}

bool makes_a_peak(const Mode &mode, const Path &path) {
  return mode.served && path.is_beside(mode.pole) &&
         std::abs(path.damping_ratio(mode.pole)) < peak_damping && mode.share > notable_share;
}

// Far from normal, a matrix leaves tiny residuals at values that are nowhere near a pole.
bool is_resolved(const Mode &mode, double tolerance) {
  const double bound = std::max(tolerance, std::min(10 * mode.floor, highest_floor));
  return mode.residual <= bound && mode.condition * mode.residual <= std::sqrt(bound);
}

// The side of a real band on which most poles lie is taken for the damped one.
Outcome infer_time_factor(std::span<const Mode> modes, const Path &path, Complex &s_per_mu) {
  s_per_mu = path.is_real() ? Complex(0, 1) : 1;
  if (!path.is_real()) {
    return {};
  }
  Index above = 0;
  Index below = 0;
  double sum = 0;
  for (const Mode &mode : modes) {
    const double doubt = 10 * mode.condition * mode.residual * path.size(mode.pole);
    above += mode.pole.imag() > doubt ? 1 : 0;
    below += mode.pole.imag() < -doubt ? 1 : 0;
    sum += path.damping_ratio(mode.pole);
  }
  const bool usual = above != below ? above > below : sum >= 0;
  s_per_mu = usual ? s_per_mu : -s_per_mu;
  if (above == 0 || below == 0) {
    return {};
  }
  return {
      INFGMRES_WARNING_ACCURACY,
      join("poles lie on both sides of the band, ", above, " above and ", below,
           " below, so some modes grow. Which ones is a guess: the time factor was taken to be ",
           usual ? "exp(i mu t)" : "exp(-i mu t)", ". State it, with s_per_mu = i or -i")};
}

} // namespace

Modes::Modes(const Solution &solution, double tolerance, std::optional<Complex> s_per_mu)
    : distribution(solution.distribution), threads(solution.threads) {
  const Path path(band_targets(solution));
  if (s_per_mu && path.is_circle() && s_per_mu->imag() != 0) {
    fail(INFGMRES_ERROR_ARGUMENT, "s_per_mu is ", *s_per_mu,
         ", but the band lies on the unit circle, where s = s_per_mu log(mu): give 1 if mu is z, "
         "and -1 if it is 1/z");
  }
  std::vector<Mode> all;
  for (Index span = 0; span < std::ssize(solution.spans); ++span) {
    std::ranges::move(modes_of_span(solution, span, path), std::back_inserter(all));
    bases.push_back(solution.spans[span].vectors);
  }
  // Those that rounding errors alone have put where they are.
  std::erase_if(all, [](const Mode &mode) {
    return !(mode.condition * std::min(mode.floor, highest_floor) <= std::sqrt(highest_floor));
  });
  for (Mode &mode : all) {
    mode.served = is_served(mode, solution, path);
  }
  all = without_copies(std::move(all), path);
  set_shares(all, solution, path);

  std::vector<Mode> missed;
  for (Mode &mode : all) {
    if (is_resolved(mode, tolerance)) {
      found.push_back(std::move(mode));
    } else if (makes_a_peak(mode, path)) {
      missed.push_back(std::move(mode));
    }
  }
  std::ranges::stable_sort(found, {}, &Mode::frequency);
  if (!s_per_mu) {
    outcome = infer_time_factor(found, path, s_per_mu.emplace());
  }
  for (Mode &mode : found) {
    const double signed_ratio = path.damping_ratio(mode.pole, *s_per_mu);
    // Rounding errors make no undamped mode grow.
    const bool noise = std::abs(signed_ratio) * mode.frequency <= mode.floor * path.size(mode.pole);
    mode.damping_ratio = noise ? std::abs(signed_ratio) : signed_ratio;
  }
  if (!missed.empty()) {
    const Mode &chief = *std::ranges::max_element(missed, {}, &Mode::share);
    outcome = {INFGMRES_WARNING_RESIDUAL,
               join("poles that make peaks in the response are left out (", missed.size(),
                    " of them), since they are not resolved to ", tolerance,
                    ". The strongest is near mu = ", chief.pole, ", with a residual of ",
                    chief.residual,
                    ": solve with a tighter tolerance or more targets there, or accept larger "
                    "residuals",
                    outcome.message.empty() ? "" : ". Also, ", outcome.message)};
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
    if (!distribution.is_part() && largest != 0.0) {
      const Complex phase = std::conj(largest) / std::abs(largest);
      std::ranges::transform(shape, shape.begin(), [&](Complex x) { return times(phase, x); });
    }
  }
}

} // namespace infgmres
