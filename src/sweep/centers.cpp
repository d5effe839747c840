#include "sweep/centers.hpp"

#include "sweep/scale.hpp"

#include <array>

namespace infgmres {
namespace {

// In units of the way to the farthest target. No round numbers, which poles and targets tend to be.
constexpr std::array offsets{0.0, 0.0731, 0.2377, 0.5903};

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
      choose_scale(run.space.problem.formulas(), center, radius_of(targets, center),
                   run.space.machine.communicator);
  return {center, scale && !std::isnan(run.options.scale) ? run.options.scale : scale};
}

void refuse_center(Run &run, Complex center, std::span<const Complex> targets, const char *advice) {
  fail(INFGMRES_ERROR_COEFFICIENT,
       without_series(run.space.problem.formulas(), center, radius_of(targets, center),
                      run.space.machine.communicator),
       " has no finite Taylor series at the center ", center, advice);
}

void Centers::note(Complex center, Conditioning conditioning) {
  ++(conditioning == Conditioning::regular ? regular_ : singular_);
  if (conditioning == Conditioning::singular && band_.find(center) != nullptr) {
    band_.give_up(band_.position(center), Verdict::singular);
  }
}

Conditioning Centers::set_up(Complex center) {
  const Conditioning conditioning = run_.set_up(center);
  note(center, conditioning);
  return conditioning;
}

bool Centers::pencil_is_allowed() const {
  const Options &options = run_.options;
  return options.extraction == Extraction::automatic && !run_.inverse.has_callback() &&
         options.inner != InnerMethod::bicgstab && options.inner != InnerMethod::amg &&
         run_.inverse.kind() != InnerKind::amg;
}

// Without its damping, the matrix may be singular where A is not.
bool Centers::set_up_pencil(const Expansion &expansion) {
  const bool usable = expansion.pencil &&
                      run_.set_up(expansion.center, expansion.pencil) == Conditioning::regular &&
                      run_.inverse.exact();
  regular_ += usable ? 1 : 0;
  return usable;
}

Expansion Centers::open_cheaply(Complex wish, std::span<const Complex> served) {
  if (pencil_is_allowed() && run_.space.problem.terms().size() == 2) {
    Expansion expansion = expansion_for(run_, wish, served);
    if (expansion.scale) {
      expansion.pencil = real_pencil(run_.space.problem, wish, *expansion.scale);
    }
    if (set_up_pencil(expansion)) {
      return expansion;
    }
  }
  return open_near(wish, served);
}

bool Centers::reopen(Expansion &expansion) {
  if (pencil_is_allowed() && set_up_pencil(expansion)) {
    return true;
  }
  expansion.pencil.reset();
  return set_up(expansion.center) != Conditioning::singular;
}

Expansion Centers::open_near(Complex wish, std::span<const Complex> served, int skip) {
  Complex way = farthest_from(wish, served) - wish;
  way = wish.imag() == 0 && way.imag() != 0 ? std::abs(way) : way; // a real center stays real
  way = way == 0.0 ? (wish == 0.0 ? 0.1 : 0.1 * wish) : way;
  std::optional<Expansion> doubtful;
  bool analytic = false;
  for (int candidate = skip; candidate < std::ssize(offsets); ++candidate) {
    const Expansion expansion = expansion_for(run_, wish + offsets[candidate] * way, served);
    if (!expansion.scale) {
      continue;
    }
    analytic = true;
    // Tiny pivots at two centers in a row are the nature of the problem.
    const bool first_doubt = singular_ == 0 || regular_ > 0;
    Conditioning conditioning = Conditioning::singular;
    try {
      conditioning = set_up(expansion.center);
    } catch (const Error &error) {
      // Multigrid refuses a zero on the diagonal, which may be there at this mu alone.
      if (error.status() != INFGMRES_ERROR_INNER_SOLVER || candidate > 0) {
        throw;
      }
    }
    if (conditioning == Conditioning::regular ||
        (conditioning == Conditioning::nearly_singular && (candidate > 0 || !first_doubt))) {
      return expansion;
    }
    doubtful = conditioning == Conditioning::nearly_singular ? expansion : doubtful;
  }
  // Residual steps need no series.
  if (!analytic && all_finite(run_.coefficients({&wish, 1}).front().terms) && run_.expansion()) {
    doubtful = Expansion{wish, std::nullopt};
  }
  for (const std::optional<Expansion> &expansion : {doubtful, run_.expansion()}) {
    if (expansion && run_.set_up(expansion->center) != Conditioning::singular) {
      return {expansion->center, expansion->scale};
    }
  }
  if (!analytic) {
    refuse_center(run_, wish, served, ", nor at the others that were tried");
  }
  fail(INFGMRES_ERROR_SINGULAR, "A(mu) is singular at mu = ", wish,
       " and at the other centers that were tried; is a row empty, or a boundary condition "
       "missing?");
}

void Centers::check_not_singular_everywhere() const {
  const auto lost = [](const Target &target) { return target.finding.looks_singular(); };
  if (singular_ >= 2 && regular_ == 0 && std::ranges::all_of(band_.targets(), lost)) {
    fail(INFGMRES_ERROR_SINGULAR, "A(mu) is singular to working precision at every center that was "
                                  "tried; is a boundary condition missing?");
  }
}

} // namespace infgmres
