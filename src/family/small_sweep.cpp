// At each center, the fine basis V takes residual steps with the factors of all of G. The coarse
// one holds G00^-1 (G V)_0 for all but the latest of those vectors, where 0 stands for the piece's
// own coordinates. So it lacks both the family's error vectors and the latest steps, and the change
// from it to V counts the errors of both reductions.
#include "family/small_sweep.hpp"

#include "linalg/orthonormal.hpp"
#include "solution/error_estimate.hpp"

namespace infgmres {
namespace {

constexpr Index least_lag = 3;       // vectors
constexpr double next_stride = 0.85; // of the latest reach
// The latest steps are of no account below this share of d.
constexpr double settled_share = 0.2;

// Targets from `begin` to before `end`.
struct TargetRun {
  Index begin;
  Index end;
  Index reach; // of the center beside it, or 0

  [[nodiscard]] Index size() const { return end - begin; }
};

// The vectors at a center. They balance its factorizations against the systems at all targets.
Index usual_size(const DesignSystem &system) {
  const auto extent = static_cast<double>(system.piece.extent);
  const auto targets = static_cast<double>(system.values.size());
  return std::max(8 * (system.columns() + 1),
                  static_cast<Index>(0.7 * extent / std::cbrt(targets)));
}

class SmallCenter {
public:
  SmallCenter(const DesignSystem &system, const DesignGoal &goal, Index center, Index capacity)
      : system_(system), goal_(goal), center_(center), fine_(system, system.piece.extent, capacity),
        coarse_(system, system.piece.rank, capacity) {}

  void fill() {
    fine_.fill();
    coarse_.fill();
  }
  // To about that many vectors, for those targets. False if no step found a new one.
  bool grow(Index size, TargetRun aim);
  // Keeps the fits from `from` on in that direction, while they are as good as the family allows.
  // Returns the first target that is left, which is at most `limit`.
  Index serve(Index from, Index limit, Index direction, Index expected, std::span<SmallFit> fits);

private:
  [[nodiscard]] SmallMatrix next_residuals(TargetRun aim);
  [[nodiscard]] Index lag() const { return std::max(least_lag, system_.columns()); }
  void extend_coarse(Index vectors);
  [[nodiscard]] bool is_settled(Index target, const SmallFit &fit) const;

  const DesignSystem &system_;
  const DesignGoal &goal_;
  Index center_;
  InnerBasis fine_;
  InnerBasis coarse_;
  std::optional<NestedFactors> factors_;
  // To random loads at the center: the gauges with all of G, and |z| on the fine basis.
  SmallMatrix responses_;
  double response_ = 0;
  Index first_block_ = 0;
  Index lagged_ = 0; // the fine vectors that the coarse basis stands for
  Index steps_ = 0;
};

// Sums of the residuals at both ends and at a target between them, of which the worst prevails.
SmallMatrix SmallCenter::next_residuals(TargetRun aim) {
  const auto between = static_cast<Index>(hash(++steps_, center_) % aim.size());
  SmallMatrix sum(system_.piece.extent, system_.columns());
  for (const Index target : {aim.begin, aim.end - 1, aim.begin + between}) {
    const Coefficients &values = system_.values[target];
    const SmallMatrix rest = fine_.residual(values, fine_.solve(values, fine_.size()));
    const double size = euclidean_norm(values.loads);
    if (std::isnormal(size) && all_finite(rest.all())) {
      add_multiple((2 + random_number(steps_, target)) / size, rest.all(), sum.all());
    }
  }
  return sum;
}

bool SmallCenter::grow(Index size, TargetRun aim) {
  const Coefficients &at_center = system_.values[center_];
  const auto step = [&](SmallMatrix block) {
    const Index before = fine_.size();
    factors_->solve_whole(block);
    fine_.absorb(block);
    return fine_.size() > before;
  };
  if (!factors_) {
    factors_.emplace(system_.projection, at_center.terms, system_.piece);
    step(summed_loads(system_.projection.loads, at_center.loads, system_.piece.extent));
    first_block_ = fine_.size();
    SmallMatrix noise = random_block(system_.piece.extent, SmallSolution::noise_columns);
    factors_->solve_whole(noise);
    responses_ = product(system_.gauges, noise);
  }
  bool growing = aim.size() > 1;
  while (growing && fine_.size() < size) {
    growing = step(next_residuals(aim));
  }
  response_ = column_norms(fine_.solve(at_center, fine_.size(), 1)).back();
  extend_coarse(std::max(fine_.size() - (growing ? lag() : 0), first_block_));
  return growing;
}

void SmallCenter::extend_coarse(Index vectors) {
  const SmallVector &f = system_.values[center_].terms;
  SmallMatrix block(system_.piece.rank, std::max<Index>(vectors - lagged_, 0));
  for (Index j = 0; j < block.columns(); ++j) {
    for (Index k = 0; k < system_.terms(); ++k) {
      add_multiple(f[k], fine_.images()[k].column(lagged_ + j).first(block.rows()),
                   block.column(j));
    }
  }
  if (!block.all().empty()) {
    factors_->solve_leading(block);
    coarse_.absorb(block);
  }
  lagged_ += block.columns();
}

// Whether more steps would leave the estimate as it is.
bool SmallCenter::is_settled(Index target, const SmallFit &fit) const {
  if (!factors_ || target == center_) {
    return true;
  }
  if (fit.response > harmless_rise * response_) {
    return false; // no solve here shows the soft directions of that target
  }
  // If the latest steps went to other targets, d says little here.
  const bool sound = fit.unexplained <= most_unexplained ||
                     std::max(fit.shortfall.error, fit.shortfall.output) < safe_share;
  if (fit.shortfall.curable == 0 && sound) {
    return true;
  }
  const Coefficients &values = system_.values[target];
  const SmallMatrix rough = coarse_.solve(values, coarse_.size());
  SmallMatrix latest = coarse_.solve(values, std::max<Index>(coarse_.size() - lag(), 0))
                           .enlarged(rough.rows(), rough.columns());
  add_multiple(-1, rough.all(), latest.all());
  const std::vector<double> by_latest = column_norms(latest);
  const std::vector<double> left = column_norms(fine_.residual(values, fit.z));
  const std::vector<double> before = column_norms(coarse_.residual(values, rough));
  const std::vector<double> floors = rounding_in_images(fine_.rounding(true), values.terms, fit.z);
  for (std::size_t j = 0; j < left.size(); ++j) {
    const bool minor =
        by_latest[j] <= settled_share * fit.changes[j] && left[j] <= settled_share * before[j];
    if (!minor && !(left[j] <= floors[j])) {
      return false;
    }
  }
  return true;
}

Index SmallCenter::serve(Index from, Index limit, Index direction, Index expected,
                         std::span<SmallFit> fits) {
  const Index start = from;
  while (from != limit) {
    const Index done = std::abs(from - start);
    const Index wanted = std::clamp<Index>(std::max(expected - done, done / 4), 4, 64);
    const Index count = std::min(wanted, std::abs(limit - from));
    const Index first = direction > 0 ? from : from - count + 1;
    std::vector<SmallFit> found =
        fit_targets(system_, fine_, coarse_, first, count, responses_, goal_);
    for (Index i = 0; i < count; ++i, from += direction) {
      if (!is_settled(from, found[from - first])) {
        return from;
      }
      fits[from] = std::move(found[from - first]);
    }
  }
  return from;
}

// Serves targets of the run, from its end in that direction if it has a neighbor there.
TargetRun visit(const DesignSystem &system, const DesignGoal &goal, TargetRun open, Index direction,
                std::span<SmallFit> fits) {
  const Index stride = static_cast<Index>(next_stride * static_cast<double>(open.reach));
  const bool last = open.reach == 0 || open.size() <= 2 * stride + 1;
  const Index center = last            ? open.begin + open.size() / 2
                       : direction > 0 ? open.begin + stride
                                       : open.end - 1 - stride;
  const Index first = direction > 0 ? open.begin : open.end - 2 * stride - 2;
  const TargetRun aim = last ? open : TargetRun{first, first + 2 * stride + 2, 0};
  const Index usual = usual_size(system);
  const Index most = 3 * usual / 2;
  SmallCenter small(system, goal, center, most + system.columns());
  Index above = center;
  Index below = center - 1;
  for (Index size = usual;; size = std::min(size + usual / 4, most)) {
    const bool grown = small.grow(size, aim);
    const Index expected = size == usual ? stride : 0;
    above = small.serve(above, open.end, 1, expected, fits);
    below = small.serve(below, open.begin - 1, -1, expected, fits);
    // A few more steps are cheaper than a center for the gap that would be left.
    const auto is_gap = [&](Index left, Index side) {
      return left > 0 && ((open.reach > 0 && side != direction) || 4 * left < above - below);
    };
    if (!grown || size >= most ||
        !(is_gap(open.end - above, 1) || is_gap(below + 1 - open.begin, -1))) {
      return {below + 1, above, std::max<Index>((above - below) / 2, 1)};
    }
  }
}

} // namespace

std::vector<SmallFit> small_sweep(const DesignSystem &system, const DesignGoal &goal) {
  const Index targets = std::ssize(system.values);
  std::vector<SmallFit> fits(targets);
  if (targets == 0) {
    return fits;
  }
  if (system.piece.extent <= 3 * usual_size(system) / 2) {
    SmallCenter small(system, goal, 0, system.piece.extent);
    small.fill();
    small.serve(0, targets, 1, targets, fits);
    return fits;
  }
  std::vector<std::pair<TargetRun, Index>> open{{{0, targets, 0}, 1}};
  while (!open.empty()) {
    const auto [run, direction] = open.back();
    open.pop_back();
    if (run.size() > 0) {
      const TargetRun served = visit(system, goal, run, direction, fits);
      open.push_back({{run.begin, served.begin, served.reach}, -1});
      open.push_back({{served.end, run.end, served.reach}, 1});
    }
  }
  return fits;
}

} // namespace infgmres
