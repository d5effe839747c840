#include "family/trial.hpp"

namespace infgmres {
namespace {

// The witness tells no more residuals apart.
constexpr Index most_residuals = Model::witness_rows * 3 / 4;
// A residual is passed over once so little of it is unlike the chosen ones.
constexpr double least_new_share = 0.05;
// Estimates that are this far off say nothing more by their size.
constexpr double highest_weight = 1e6;
constexpr double highest_factor = 100; // that one audit puts on the estimates

struct Contender {
  ChosenResidual residual;
  double weight;    // about its shortfall
  SmallVector rest; // of its witness, which had length 1
};

} // namespace

std::vector<ChosenResidual> choose_residuals(std::span<const SmallFit> fits, Index most) {
  std::vector<Contender> contenders;
  for (Index target = 0; target < std::ssize(fits); ++target) {
    const SmallFit &fit = fits[target];
    for (Index j = 0; j < fit.witness.columns() && fit.shortfall.curable > 0; ++j) {
      const double share = std::min(fit.accuracy.errors[j].total(), 1.0) /
                           std::clamp(fit.accuracy.worst_error(), epsilon, 1.0);
      SmallVector rest(Model::witness_rows);
      const double length = euclidean_norm(fit.witness.column(j));
      if (std::isnormal(length)) {
        add_multiple(1 / length, fit.witness.column(j), rest);
      } else if (length != 0) {
        rest[j % Model::witness_rows] = 1;
      }
      const double weight = std::min(fit.shortfall.curable, highest_weight) * std::max(share, 0.1);
      contenders.push_back({{target, j}, weight, std::move(rest)});
    }
  }
  const auto merit = [](const Contender &each) {
    const double length = euclidean_norm(each.rest);
    return length > least_new_share ? each.weight * length : 0;
  };
  std::vector<ChosenResidual> chosen;
  while (std::ssize(chosen) < std::min(most, most_residuals) && !contenders.empty()) {
    const Contender best = *std::ranges::max_element(contenders, {}, merit);
    if (merit(best) <= (chosen.empty() ? 0 : Shortfall::aim / 2)) {
      break;
    }
    chosen.push_back(best.residual);
    const double length = euclidean_norm(best.rest);
    for (Contender &each : contenders) {
      Complex overlap = 0;
      for (Index i = 0; i < Model::witness_rows; ++i) {
        overlap += times(std::conj(best.rest[i]), each.rest[i]);
      }
      add_multiple(-overlap / (length * length), best.rest, each.rest);
    }
  }
  return chosen;
}

void keep_real_parts(Block &block, const Buffer<double> &units) {
  for (Index j = 0; j < block.columns() && block.complex(); ++j) {
    const std::span column(as<Complex>(block.column(j)), block.rows());
    const double length = euclidean_norm(column);
    Complex squares = 0;
    for (Index i = 0; i < block.rows() && std::isnormal(length); ++i) {
      const Complex entry = column[i] * ((units.empty() ? 1 : units[i]) / length);
      squares += times(entry, entry);
    }
    const Complex turn = std::polar(1.0, -std::arg(squares) / 2);
    for (Complex &entry : column) {
      entry = times(turn, entry).real();
    }
  }
}

TrialSummary summarize(std::span<const SmallFit> fits, const DesignGoal &goal) {
  TrialSummary summary;
  for (Index target = 0; target < std::ssize(fits); ++target) {
    const Accuracy &accuracy = fits[target].accuracy;
    const Shortfall shortfall = goal.assess(accuracy);
    summary.curable = std::max(summary.curable, shortfall.curable);
    summary.met += shortfall.worst() <= 1 ? 1 : 0;
    summary.residual = std::max(summary.residual, accuracy.worst_residual());
    summary.error = std::max(summary.error, accuracy.worst_error());
    if (shortfall.worst() > summary.worst) {
      summary.worst = shortfall.worst();
      summary.where = target;
    }
  }
  return summary;
}

Outcome warning_of(const TrialSummary &summary, const std::string &place) {
  const bool rounding = summary.curable == 0;
  return {rounding ? INFGMRES_WARNING_ROUNDING_FLOOR : INFGMRES_WARNING_ACCURACY,
          join(rounding ? "rounding errors keep" : "steps stall, and leave",
               " some targets above the tolerance, as for ", place,
               ": loosen error_tolerance, or set output_floor if an output is nearly zero")};
}

double underestimate(const Accuracy &said, Index column, double of_x,
                     std::span<const Complex> of_outputs, const DesignGoal &asked) {
  const Goal &goal = asked.goal;
  double factor = 1;
  const auto compare = [&](double error, const Estimate &estimate, double bound) {
    if (goal.margin * error > bound && error > 10 * estimate.floor) {
      factor = std::max(factor, std::min(ratio(error, estimate.total()), highest_factor));
    }
  };
  if (asked.bounds_x) {
    compare(ratio(of_x, said.norms[column]), said.errors[column], goal.error_tolerance);
  }
  for (Index i = 0; i < std::ssize(of_outputs); ++i) {
    const Index place = column * std::ssize(of_outputs) + i;
    compare(std::abs(of_outputs[i]), said.output_errors[place],
            std::max(goal.error_tolerance * goal.output_size(said, place), goal.output_floor));
  }
  return factor;
}

} // namespace infgmres
