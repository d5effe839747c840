#include "sweep/centers.hpp"

#include "sweep/scale.hpp"

#include <array>

namespace infgmres {
namespace {

// In units of the way to the farthest target. No round numbers, which poles and targets tend to be.
constexpr std::array<double, Centers::candidates> offsets{0, 0.0731, 0.2377, 0.5903};

} // namespace

std::optional<Complex> requested_center(const Options &options) {
  if (std::isnan(options.center) && std::isnan(options.center_imag)) {
    return std::nullopt;
  }
  const auto or_zero = [](double part) { return std::isnan(part) ? 0 : part; };
  return Complex(or_zero(options.center), or_zero(options.center_imag));
}

Expansion expansion_for(Run &run, Complex center, std::span<const Complex> targets) {
  const std::optional<double> scale =
      choose_scale(run.approximation().formulas, center, radius_of(targets, center),
                   run.space().machine.communicator);
  return {center, scale && !std::isnan(run.options.scale) ? run.options.scale : scale};
}

void refuse_center(Run &run, Complex center, std::span<const Complex> targets, const char *advice) {
  fail(INFGMRES_ERROR_COEFFICIENT,
       without_series(run.approximation().formulas, center, radius_of(targets, center),
                      run.space().machine.communicator),
       " has no finite Taylor series at the center ", center, advice);
}

Conditioning Centers::try_center(const Expansion &expansion) {
  const Conditioning conditioning = run_.move_to(expansion);
  ++(conditioning == Conditioning::regular ? regular_ : singular_);
  const std::vector<Target> &targets = watch_.targets();
  const auto same = std::ranges::find(targets, expansion.center, &Target::mu);
  if (conditioning == Conditioning::singular && same != targets.end()) {
    watch_.give_up(same - targets.begin(), Verdict::singular);
  }
  return conditioning;
}

void Centers::open_near(Complex wish, std::span<const Complex> served, int skip) {
  Complex way = farthest_from(wish, served) - wish;
  way = wish.imag() == 0 && way.imag() != 0 ? std::abs(way) : way; // a real center stays real
  way = way == 0.0 ? (wish == 0.0 ? 0.1 : 0.1 * wish) : way;
  bool analytic = false;
  for (int candidate = skip; candidate < candidates; ++candidate) {
    const Expansion expansion = expansion_for(run_, wish + offsets[candidate] * way, served);
    if (!expansion.scale) {
      continue;
    }
    analytic = true;
    // Tiny pivots at two centers in a row are the nature of the problem.
    const bool first_doubt = singular_ == 0 || regular_ > 0;
    Conditioning conditioning = Conditioning::singular;
    try {
      conditioning = try_center(expansion);
    } catch (const Error &error) {
      // Multigrid refuses a zero on the diagonal, which may be there at this mu alone.
      if (error.status() != INFGMRES_ERROR_INNER_SOLVER || candidate > 0) {
        throw;
      }
    }
    if (conditioning == Conditioning::regular ||
        (conditioning == Conditioning::nearly_singular && (candidate > 0 || !first_doubt))) {
      return;
    }
  }
  if (run_.ready()) {
    return;
  }
  if (!analytic) {
    refuse_center(run_, wish, served, ", nor at the others that were tried");
  }
  fail(INFGMRES_ERROR_SINGULAR, "A(mu) is singular at mu = ", wish,
       " and at the other centers that were tried; is a row empty, or a boundary condition "
       "missing?");
}

SmallVector Centers::neighborhood(Index target) const {
  const Complex origin = watch_.targets()[target].mu;
  SmallVector near{origin};
  for (const Monitor &monitor : watch_.monitors()) {
    const Complex mu = watch_.targets()[monitor.target].mu;
    const auto nearer = [&](Complex center) {
      return std::abs(mu - center) <= std::abs(mu - origin);
    };
    if (mu != origin && std::ranges::none_of(run_.centers(), nearer)) {
      near.push_back(mu);
    }
  }
  return near;
}

void Centers::open_for(Index target) {
  const SmallVector served = neighborhood(target);
  open_near(middle(served), served);
}

bool Centers::open_on(Index target) {
  const Complex mu = watch_.targets()[target].mu;
  return try_center(expansion_for(run_, mu, neighborhood(target))) != Conditioning::singular;
}

} // namespace infgmres
