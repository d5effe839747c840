// The estimate is that of error_estimate.cpp, N(e) = N(d) + s |d| N(E) / |E| + floor, on gauges in
// place of vectors. The shapes E are the changes d at the neighboring targets.
#include "family/small_fit.hpp"

#include <array>

namespace infgmres {
namespace {

constexpr Index gauge_rows = DesignSystem::gauge_rows;
constexpr Index random_loads = SmallSolution::noise_columns;
constexpr Index neighbors = 3; // on each side

double size_of(Complex value) {
  const double square = abs_squared(value);
  return std::isnormal(square) ? std::sqrt(square) : std::abs(value);
}

// The gauges of solutions. Their measures N are each output, then |y| and |x|.
class Gauged {
public:
  Gauged(const DesignSystem &system, SmallMatrix values)
      : system_(system), values_(std::move(values)), sizes_(measures() * values_.columns()) {
    for (Index j = 0; j < values_.columns(); ++j) {
      const std::span<const Complex> column = values_.column(j);
      const std::span sizes = std::span(sizes_).subspan(j * measures());
      std::ranges::transform(column.first(system.outputs), sizes.begin(), size_of);
      sizes[of_y()] = euclidean_norm(column.subspan(system.row_of_y(), gauge_rows));
      sizes[of_x()] = euclidean_norm(column.subspan(system.row_of_x(), gauge_rows));
    }
  }

  [[nodiscard]] Index of_y() const { return system_.outputs; }
  [[nodiscard]] Index of_x() const { return system_.outputs + 1; }
  [[nodiscard]] Index measures() const { return system_.outputs + 2; }
  [[nodiscard]] double size(Index measure, Index column) const {
    return sizes_[column * measures() + measure];
  }
  [[nodiscard]] const SmallMatrix &values() const { return values_; }

  // target -= the first groups of gauges of A U y
  void subtract_image(std::span<const Complex> f, Index column, std::span<Complex> target) const {
    for (Index k = 0; k < std::ssize(f); ++k) {
      add_multiple(-f[k], values_.column(column).subspan(system_.row_of_images(k), target.size()),
                   target);
    }
  }
  [[nodiscard]] double image_norm(std::span<const Complex> f, Index column) const {
    std::array<Complex, gauge_rows> image{};
    subtract_image(f, column, image);
    return euclidean_norm(image);
  }

  // For each measure, its mean over those columns: relative to |y| if asked.
  [[nodiscard]] std::vector<double> means(Index begin, Index end, bool relative) const {
    std::vector<double> sums(measures());
    double used = 0;
    for (Index j = begin; j < end; ++j) {
      if (const double length = size(of_y(), j); !relative || std::isnormal(length)) {
        const double weight = relative ? 1 / length : 1;
        ++used;
        for (Index i = 0; i < measures(); ++i) {
          sums[i] += weight * size(i, j);
        }
      }
    }
    std::ranges::for_each(sums, [&](double &sum) { sum /= std::max(used, 1.0); });
    return sums;
  }

private:
  const DesignSystem &system_;
  SmallMatrix values_;
  std::vector<double> sizes_;
};

// What depends on the coefficients of b alone.
struct GaugedLoads {
  GaugedLoads(const DesignSystem &system, SmallVector at)
      : g(std::move(at)), gauges(summed_loads(system.load_gauges, g, 2 * gauge_rows)) {
    const ResidualModel &model = system.model.residual;
    for (Index column = 0; column < model.columns; ++column) {
      SplitVector sum(model.height(0), true);
      model.add_rhs(g, column, sum);
      sizes.push_back(model.rhs_size(g, column, sum));
      balanced.push_back(euclidean_norm(gauges.column(column).first(gauge_rows)));
    }
  }

  SmallVector g;
  SmallMatrix gauges;
  std::vector<RhsSize> sizes;
  std::vector<double> balanced; // their norms
};

// Consecutive targets, with a column for each right-hand side or random load of each.
struct Batch {
  const DesignSystem &system;
  const InnerBasis &fine;
  Index first;
  Index count;
  std::vector<double> center_noise;
  Gauged solutions;
  Gauged changes;
  Gauged responses;

  void judge(Index place, const GaugedLoads &loads, SmallFit &fit) const;
};

void Batch::judge(Index place, const GaugedLoads &loads, SmallFit &fit) const {
  const Index columns = system.columns();
  const Index of_y = solutions.of_y();
  const SmallVector &f = system.values[first + place].terms;
  const std::vector<double> noise =
      responses.means(place * random_loads, (place + 1) * random_loads, false);
  const std::vector<double> shapes =
      changes.means(std::max<Index>(place - neighbors, 0) * columns,
                    std::min(place + neighbors + 1, count) * columns, true);
  const std::vector<double> plain_floors = rounding_in_images(fine.rounding(false), f, fit.z);
  const std::vector<double> floors = rounding_in_images(fine.rounding(true), f, fit.z);

  fit.response = noise[of_y];
  Accuracy &accuracy = fit.accuracy;
  accuracy.outputs =
      SmallMatrix(solutions.values().part(0, system.outputs, place * columns, columns));
  accuracy.output_errors.reserve(system.outputs * columns);
  SmallMatrix residuals = loads.gauges;
  for (Index j = 0; j < columns; ++j) {
    const Index column = place * columns + j;
    const RhsSize &rhs = loads.sizes[j];
    solutions.subtract_image(f, column, residuals.column(j));
    const double left = euclidean_norm(residuals.column(j).first(gauge_rows));
    const double plain = euclidean_norm(residuals.column(j).last(gauge_rows));
    const double share = ratio(rhs.rounding, rhs.weighted);
    const double floor = floors[j] + share * loads.balanced[j];
    Estimate residual{ratio(plain, rhs.norm),
                      ratio(std::hypot(plain_floors[j], rhs.rounding), rhs.norm)};
    const double blank =
        residual.total() / std::clamp(ratio(left, loads.balanced[j]), epsilon, 1.0);
    if (left <= floor && is_finite(residual.total())) {
      residual = {0, residual.total()};
    }
    accuracy.residuals.push_back(rhs.norm == 0 ? Estimate{0, 0} : residual);
    accuracy.blanks.push_back(std::isnormal(blank) ? blank : 1);

    // If the two solutions agree, x is the only sample of what A^-1 does.
    const double length = solutions.size(of_y, column);
    const double explained = changes.image_norm(f, column);
    const double gain = explained > 0 ? changes.size(of_y, column) / explained
                                      : ratio(length, solutions.image_norm(f, column));
    const double unseen = left <= 2 * floor ? 0 : (left - 2 * floor) * gain;
    fit.unexplained = std::max(fit.unexplained, ratio(std::max(left - 2 * floor, 0.0), explained));
    const auto error = [&](Index measure) {
      if (rhs.norm == 0 || !std::isnormal(length)) {
        return rhs.norm == 0 ? Estimate{0, 0} : Estimate{infinity, 0};
      }
      const double reach = shapes[of_y] > 0 ? shapes[measure] : ratio(noise[measure], noise[of_y]);
      return Estimate{system.piece.doubt * (changes.size(measure, column) + unseen * reach),
                      system.model.share_of_a_direction() * floor *
                              std::max(noise[measure], center_noise[measure]) +
                          share * solutions.size(measure, column) +
                          epsilon * length * system.gauge_norms[measure]};
    };
    const double norm = solutions.size(solutions.of_x(), column);
    const Estimate scaled = error(of_y);
    const Estimate own = error(solutions.of_x());
    accuracy.errors.push_back({std::max(ratio(scaled.misfit, length), ratio(own.misfit, norm)),
                               std::max(ratio(scaled.floor, length), ratio(own.floor, norm))});
    accuracy.norms.push_back(norm);
    for (Index i = 0; i < system.outputs; ++i) {
      accuracy.output_errors.push_back(error(i));
    }
    fit.changes.push_back(changes.size(of_y, column));
  }
  fit.witness = SmallMatrix(residuals.top(gauge_rows));
}

} // namespace

std::vector<SmallFit> fit_targets(const DesignSystem &system, InnerBasis &fine, InnerBasis &coarse,
                                  Index first, Index count, const SmallMatrix &at_center,
                                  const DesignGoal &goal) {
  const Index columns = system.columns();
  const Index size = fine.size();
  SmallMatrix z(size, count * columns);
  SmallMatrix rough(coarse.size(), count * columns);
  SmallMatrix noise(size, count * random_loads);
  std::vector<SmallFit> fits(count);
  for (Index i = 0; i < count; ++i) {
    const Coefficients &values = system.values[first + i];
    const SmallMatrix both = fine.solve(values, size, random_loads);
    fits[i].vectors = fine.vectors();
    fits[i].z = SmallMatrix(both.part(0, size, 0, columns));
    z.assign(0, i * columns, fits[i].z);
    noise.assign(0, i * random_loads, both.part(0, size, columns, random_loads));
    rough.assign(0, i * columns, coarse.solve(values, coarse.size()));
  }
  SmallMatrix solutions = fine.gauged(z);
  SmallMatrix changes = coarse.gauged(rough);
  add_multiple(-1, solutions.all(), changes.all());
  const Batch batch{system,
                    fine,
                    first,
                    count,
                    Gauged(system, at_center).means(0, at_center.columns(), false),
                    {system, std::move(solutions)},
                    {system, std::move(changes)},
                    {system, fine.gauged(noise)}};
  std::optional<GaugedLoads> loads;
  for (Index i = 0; i < count; ++i) {
    if (const SmallVector &g = system.values[first + i].loads; !loads || loads->g != g) {
      loads.emplace(system, g);
    }
    batch.judge(i, *loads, fits[i]);
    fits[i].shortfall = goal.assess(fits[i].accuracy);
  }
  return fits;
}

} // namespace infgmres
