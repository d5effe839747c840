// Windows along the band propose eigenvalues of T(mu) = sum_k f_k(mu) G_k. Each is then refined by
// inverse iteration on T + (mu - shift) T', with a block that also finds the copies of a repeated
// one, and is judged by the residual model.
#include "modes/span_modes.hpp"

#include "linalg/blas_threads.hpp"
#include "linalg/orthonormal.hpp"
#include "modes/reduced.hpp"
#include "modes/window.hpp"
#include "solution/error_estimate.hpp"

namespace infgmres {
namespace {

// Relative to Path::size. Within a cluster, one linearization is exact to rounding.
constexpr double cluster = 1e-6;
constexpr double shift_offset = 1e-9;
constexpr int most_refinements = 8;
constexpr Index condition_samples = 3;
constexpr double hopeless_residual = 0.3;

// The eigenvalues of T + (mu - shift) T' that are nearest to the shift.
struct Linearization {
  Linearization(const Projection &system, const LocalSeries &series, Complex at, SmallMatrix start)
      : shift(at), slope(combination(system.terms, series.slopes(at))),
        lu(combination(system.terms, series.values(at))), block(std::move(start)) {}

  [[nodiscard]] SmallMatrix image(const SmallMatrix &x) const {
    SmallMatrix result = product(slope, x);
    lu.solve(result);
    return result;
  }

  // With that many vectors in the block. False if T is not finite or is singular.
  bool solve(Index width) {
    SmallMatrix wider = random_block(block.rows(), width);
    wider.assign(0, 0, block.part(0, block.rows(), 0, std::min(width, block.columns())));
    block = std::move(wider);
    for (int step = 0; step < 4; ++step) {
      block = image(block);
      if (!all_finite(block.all())) {
        return false;
      }
      orthonormalize(block);
    }
    std::optional<Eigenpairs> found = eigenpairs(adjoint_product(block, image(block)));
    if (found) {
      ritz = std::move(*found);
    }
    return found.has_value();
  }

  [[nodiscard]] double distance(Index i) const { return 1 / std::abs(ritz.values[i]); }
  [[nodiscard]] Complex value(Index i) const { return shift - 1.0 / ritz.values[i]; }
  [[nodiscard]] SmallMatrix vector(Index i) const {
    return product(block, ritz.vectors.part(0, block.columns(), i, 1));
  }

  [[nodiscard]] Index nearest() const {
    const auto size = [](Complex x) { return std::abs(x); };
    return std::ranges::max_element(ritz.values, {}, size) - ritz.values.begin();
  }

  [[nodiscard]] std::vector<Index> within(double radius) const {
    std::vector<Index> members;
    for (Index i = 0; i < block.columns(); ++i) {
      if (distance(i) <= radius) {
        members.push_back(i);
      }
    }
    return members;
  }

  // Row i holds the multiples of vector(i) that are the residues of T^-1 b at value(i).
  [[nodiscard]] SmallMatrix residues(SmallMatrix b) const {
    lu.solve(b);
    SmallMatrix weights = adjoint_product(block, image(b));
    DenseLu(ritz.vectors).solve(weights);
    for (Index j = 0; j < weights.columns(); ++j) {
      for (Index i = 0; i < weights.rows(); ++i) {
        weights(i, j) = weights(i, j) / ritz.values[i] / ritz.values[i];
      }
    }
    return weights;
  }

  Complex shift;
  SmallMatrix slope;
  DenseLu lu;
  SmallMatrix block;
  Eigenpairs ritz;
};

class Search {
public:
  Search(const Solution &solution, Index span, const Path &path, Projection system)
      : formulas_(*solution.formulas), model_(*solution.spans[span].model), span_(span),
        path_(path), system_(std::move(system)) {}

  // Opens windows until they cover the segment.
  void walk(Complex from, Complex to) {
    const double length = std::abs(to - from);
    for (double done = 0; done < length;) {
      const double width = visit(path_.between(from, to, done / length));
      done += std::clamp(width / 4, length / 256, std::max(path_.length() / 64, length / 256));
    }
    visit(to);
  }

  std::vector<Mode> modes;

private:
  // The width of the window that covers mu.
  double visit(Complex mu) {
    for (auto window = windows_.rbegin(); window != windows_.rend(); ++window) {
      if (window->series.center == mu || window->covers(formulas_, mu)) {
        return window->width;
      }
    }
    Window &window =
        windows_.emplace_back(system_.terms, formulas_, mu, 2 * (path_.length() + path_.reach(mu)));
    for (Eigenpair &pair : std::exchange(window.pairs, {})) {
      if (deserves_refinement(window, pair)) {
        seen_.push_back(pair.value);
        refine(std::move(pair), window.series.scale);
      }
    }
    return window.width;
  }

  [[nodiscard]] bool deserves_refinement(const Window &window, const Eigenpair &pair) const {
    const double same = 0.3 * cluster * path_.size(pair.value);
    const Complex foot = path_.foot(pair.value);
    const Complex center = window.series.center;
    // The next window is a little more than one width away.
    const bool own = window.covers(formulas_, path_.foot(center + 0.7 * (foot - center)));
    if (!own || !path_.is_near(pair.value) ||
        std::ranges::any_of(seen_, [&](Complex z) { return std::abs(z - pair.value) <= same; })) {
      return false;
    }
    const BlasThreads serial;
    return std::abs(path_.damping_ratio(pair.value)) < peak_damping ||
           judged(window.series, pair.value, pair.vector).residual < hopeless_residual;
  }

  void refine(Eigenpair pair, double window_scale) {
    std::optional<LocalSeries> series;
    for (int round = 0; round < most_refinements && is_finite(pair.value); ++round) {
      // At a kink, the pole of each side can lie on the other. The series then stays as it is.
      if (round < most_refinements / 2) {
        const Complex foot = path_.foot(pair.value);
        // A function of values is fitted on an eighth of the scale.
        series.emplace(formulas_, foot, std::max(8 * std::abs(pair.value - foot), window_scale / 8),
                       48);
      }
      const Coefficients at_target = formulas_.at(path_.targets()[path_.nearest(pair.value)]);
      const double size = path_.size(pair.value);
      const BlasThreads serial;
      Linearization linear(system_, *series, pair.value + Complex(0.6, 0.8) * (shift_offset * size),
                           std::move(pair.vector));
      const Index rank = model_.rank();
      if (!linear.solve(std::min<Index>(3, rank))) {
        return;
      }
      pair = {linear.value(linear.nearest()), linear.vector(linear.nearest())};
      // Rounding errors can keep the last step above the bound. The residual then tells.
      const double step = linear.distance(linear.nearest());
      if (step <= 0.3 * cluster * size || (round + 1 == most_refinements && step < 1e-3 * size)) {
        collect(linear, *series, std::max(cluster * size, 2 * step), at_target.loads);
        return;
      }
    }
  }

  void collect(Linearization &linear, const LocalSeries &series, double radius,
               std::span<const Complex> g) {
    const Index rank = model_.rank();
    while (std::ssize(linear.within(radius)) == linear.block.columns() &&
           linear.block.columns() < rank) {
      if (!linear.solve(std::min(2 * linear.block.columns(), rank))) {
        return;
      }
    }
    const Index columns = model_.residual.columns;
    SmallMatrix b(rank, columns);
    for (Index load = 0; load < system_.loads.columns(); ++load) {
      add_multiple(g[load / columns], system_.loads.column(load), b.column(load % columns));
    }
    const SmallMatrix residues = linear.residues(std::move(b));
    // For entries of modulus 1, that is about |w| / |w^H T' y| with the left eigenvector w.
    const SmallMatrix responses = linear.residues(random_block(rank, condition_samples));
    for (const Index i : linear.within(radius)) {
      seen_.push_back(linear.value(i));
      Mode mode = judged(series, linear.value(i), linear.vector(i));
      const double length = norms_of(model_, linear.vector(i))[0];
      mode.condition =
          euclidean_norm(product(linear.slope, linear.vector(i)).all()) *
          euclidean_norm(SmallMatrix(responses.part(i, 1, 0, condition_samples)).all()) /
          std::sqrt(static_cast<double>(condition_samples));
      for (Index j = 0; j < columns; ++j) {
        mode.residues.push_back(std::abs(residues(i, j)) * length);
      }
      if (is_finite(mode.residual) && path_.is_near(mode.pole) && is_new(mode)) {
        modes.push_back(std::move(mode));
      }
    }
  }

  [[nodiscard]] Mode judged(const LocalSeries &series, Complex pole, SmallMatrix y) const {
    const double length = norms_of(model_, y)[0];
    for (Complex &entry : y.all()) {
      entry /= length;
    }
    const auto image_norm = [&](std::span<const Complex> f) {
      SmallMatrix image(model_.residual.height(y.rows()), 1);
      model_.residual.subtract_images(f, y, image);
      return euclidean_norm(image.all());
    };
    const SmallVector f = series.values(pole);
    const double change = path_.size(pole) * image_norm(series.slopes(pole));
    Mode mode;
    mode.pole = pole;
    mode.span = span_;
    mode.frequency = path_.frequency(pole);
    mode.floor = ratio(rounding_in_images(model_.residual.rounding, f, y)[0], change);
    mode.residual = std::hypot(ratio(image_norm(f), change), mode.floor);
    mode.y = std::move(y);
    return mode;
  }

  // Whether its shape is independent of those whose poles are about the same.
  [[nodiscard]] bool is_new(const Mode &mode) const {
    const double radius =
        1e-4 * path_.size(mode.pole) + 0.02 * std::abs(mode.pole - path_.foot(mode.pole));
    const Index rank = model_.rank();
    SmallMatrix known(rank, 0);
    for (const Mode &other : modes) {
      if (std::abs(other.pole - mode.pole) <= radius && known.columns() < rank) {
        known = known.enlarged(rank, known.columns() + 1);
        known.assign(0, known.columns() - 1, other.y);
      }
    }
    orthonormalize(known);
    SmallMatrix rest = mode.y;
    remove_part_in(known, rest);
    return euclidean_norm(rest.all()) > 0.01 * euclidean_norm(mode.y.all());
  }

  const Formulas &formulas_;
  const Model &model_;
  Index span_;
  const Path &path_;
  Projection system_;
  std::vector<Window> windows_;
  SmallVector seen_;
};

} // namespace

std::vector<Mode> modes_of_span(const Solution &solution, Index span, const Path &path) {
  const Model &model = *solution.spans[span].model;
  const SmallVector &all = path.targets();
  SmallVector own = targets_of(solution, span);
  own = own.empty() ? all : own;
  std::ranges::sort(own, precedes);
  // The nearer to the middle the better, but the coefficients must be finite.
  SmallVector probes = own;
  std::rotate(probes.begin(), probes.begin() + std::ssize(probes) / 2, probes.end());
  const auto probe = std::ranges::find_if(
      probes, [&](Complex mu) { return all_finite(solution.formulas->at(mu).terms); });
  if (model.rank() == 0 || probe == probes.end()) {
    return {};
  }
  Search search(solution, span, path, square_system(model, solution.formulas->at(*probe).terms));
  const auto serves = [&](Complex mu) { return std::ranges::binary_search(own, mu, precedes); };
  for (std::size_t i = 0; i < all.size(); ++i) {
    const Complex before = all[i == 0 ? 0 : i - 1];
    if (serves(before) || serves(all[i])) {
      search.walk(before, all[i]);
    }
  }
  return std::move(search.modes);
}

} // namespace infgmres
