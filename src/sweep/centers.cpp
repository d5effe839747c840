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

Expansion expansion_for(Builder &builder, Complex center, std::span<const Complex> targets) {
  const std::optional<double> scale =
      choose_scale(builder.space.problem.formulas(), center, radius_of(targets, center),
                   builder.space.machine.communicator);
  return {center, scale && !std::isnan(builder.options.scale) ? builder.options.scale : scale};
}

void refuse_center(Builder &builder, Complex center, std::span<const Complex> targets,
                   const char *advice) {
  fail(INFGMRES_ERROR_COEFFICIENT,
       without_series(builder.space.problem.formulas(), center, radius_of(targets, center),
                      builder.space.machine.communicator),
       " has no finite Taylor series at the center ", center, advice);
}

// With a scale far below the distance at which the coefficients change, the Arnoldi vectors are
// mostly shifts of each other, and what their solves add to the basis sinks below rounding errors.
// So a narrow window in a wide band does not narrow the scale.
Expansion Centers::expansion_at(Complex center, std::span<const Complex> served) {
  const std::array ends{table_[0].mu, table_[table_.size() - 1].mu};
  SmallVector reach(served.begin(), served.end());
  reach.push_back(center + std::min(radius_of(ends, center), std::abs(center) / 2));
  return expansion_for(builder_, center, reach);
}

void Centers::note(Complex center, Conditioning conditioning) {
  ++(conditioning == Conditioning::regular ? regular_ : singular_);
  if (conditioning == Conditioning::singular && table_.find(center) != nullptr) {
    table_.give_up(table_.position(center), Verdict::singular);
  }
}

Conditioning Centers::set_up(Complex center) {
  const Conditioning conditioning = builder_.set_up(center);
  note(center, conditioning);
  return conditioning;
}

bool Centers::pencil_is_allowed() const {
  const Options &options = builder_.options;
  return options.extraction == Extraction::automatic && !builder_.inverse.has_callback() &&
         options.inner != InnerMethod::bicgstab && options.inner != InnerMethod::amg &&
         builder_.inverse.kind() != InnerKind::amg;
}

// Without its damping, the matrix may be singular where A is not.
bool Centers::set_up_pencil(const Expansion &expansion) {
  const bool usable =
      expansion.pencil &&
      builder_.set_up(expansion.center, expansion.pencil) == Conditioning::regular &&
      builder_.inverse.traits().cost.has_value();
  regular_ += usable ? 1 : 0;
  return usable;
}

Expansion Centers::open_cheaply(Complex wish, std::span<const Complex> served) {
  if (pencil_is_allowed() && builder_.space.problem.terms().size() == 2) {
    Expansion expansion = expansion_at(wish, served);
    if (expansion.scale) {
      expansion.pencil = real_pencil(builder_.space.problem, wish, *expansion.scale);
    }
    if (set_up_pencil(expansion)) {
      return expansion;
    }
  }
  return open_near(wish, served);
}

Expansion Centers::reopen(Expansion expansion, std::span<const Complex> served) {
  if (pencil_is_allowed() && set_up_pencil(expansion)) {
    return expansion;
  }
  expansion.pencil.reset();
  return set_up(expansion.center) != Conditioning::singular
             ? expansion
             : open_near(expansion.center, served, 1);
}

std::optional<Expansion> Centers::open_after_failure(std::span<const Complex> served) {
  const Complex center = builder_.expansion()->center;
  if (reliable_ && reliable_->center != center) {
    pinned_ = true;
    return reopen(*reliable_, served);
  }
  reliable_.reset();
  return failures_++ == 0 ? std::optional(open_near(center, served, 2)) : std::nullopt;
}

Expansion Centers::open_near(Complex wish, std::span<const Complex> served, int skip) {
  Complex way = farthest_from(wish, served) - wish;
  way = wish.imag() == 0 && way.imag() != 0 ? std::abs(way) : way; // a real center stays real
  way = way == 0.0 ? (wish == 0.0 ? 0.1 : 0.1 * wish) : way;
  std::optional<Expansion> doubtful;
  bool analytic = false;
  for (int candidate = skip; candidate < std::ssize(offsets); ++candidate) {
    const Expansion expansion = expansion_at(wish + offsets[candidate] * way, served);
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
  if (!analytic && all_finite(builder_.coefficients({&wish, 1}).front().terms) &&
      builder_.expansion()) {
    doubtful = Expansion{wish, std::nullopt};
  }
  for (const std::optional<Expansion> &expansion : {doubtful, builder_.expansion()}) {
    if (expansion && builder_.set_up(expansion->center) != Conditioning::singular) {
      return {expansion->center, expansion->scale};
    }
  }
  if (!analytic) {
    refuse_center(builder_, wish, served, ", nor at the others that were tried");
  }
  fail(INFGMRES_ERROR_SINGULAR, "A(mu) is singular at mu = ", wish,
       " and at the other centers that were tried; is a row empty, or a boundary condition "
       "missing?");
}

void Centers::check_not_singular_everywhere() const {
  const auto lost = [](const Target &target) { return target.finding.looks_singular(); };
  if (singular_ >= 2 && regular_ == 0 && std::ranges::all_of(table_.targets(), lost)) {
    fail(INFGMRES_ERROR_SINGULAR, "A(mu) is singular to working precision at every center that was "
                                  "tried; is a boundary condition missing?");
  }
}

} // namespace infgmres
