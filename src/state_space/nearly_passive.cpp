// The alternating direction method of multipliers takes turns between the nearest passive values
// on a grid and the least-squares fit to those and to the band.
#include "state_space/nearly_passive.hpp"

#include "linalg/blas.hpp"
#include "state_space/passivity.hpp"
#include "state_space/power_grid.hpp"

namespace infgmres {
namespace {

// A fit can be huge outside its band, so each stage measures |H| anew.
constexpr std::array turns_of_stages{10, 10, 20, 40, 160};
constexpr double margin_far_above = 1e-3; // of |H|, from twice the band's end on

// The band hardly shows how sharp a pole far above it is, and each peak would need its own grid.
void blunt(State &pole) {
  const double size = std::abs(pole.s);
  const double damping = size > 1.8 ? std::min(0.003 * size * size, 0.05) : 0;
  pole.s.real(std::min(pole.s.real(), -damping * size));
}

// H changes little within a part of the distance to the nearest pole.
std::vector<double> thinned(std::span<const double> grid, std::span<const State> poles) {
  std::vector<double> kept;
  for (const double frequency : grid) {
    double distance = infinity;
    for (const State &pole : poles) {
      distance =
          std::min(distance, std::abs(Complex(pole.s.real(), std::abs(pole.s.imag()) - frequency)));
    }
    if (kept.empty() || frequency - kept.back() > 0.5 * distance) {
      kept.push_back(frequency);
    }
  }
  return kept;
}

// Overwrites x with the part of (x + x^H) / 2 that lies below the margin.
void keep_deficit(SmallMatrix &x, double margin) {
  const Index ports = x.rows();
  SmallMatrix vectors = hermitian_part(x);
  const std::vector<double> values = hermitian_eigenpairs(vectors);
  std::ranges::fill(x.all(), 0);
  for (Index k = 0; k < ports && values[k] < margin; ++k) {
    for (Index j = 0; j < ports; ++j) {
      add_multiple((values[k] - margin) * std::conj(vectors(j, k)), vectors.column(k), x.column(j));
    }
  }
}

void approach(PoleModel &model, const RealMatrix &fitted, std::span<const double> grid, int turns) {
  const Index ports = model.weights.columns;
  const Index unknowns = model.weights.rows;
  const RealMatrix rows = model.relative_terms(grid, cost_outside_once_near);
  const std::vector<RealMatrix> metrics = model.metrics_with(rows);
  const Index count = rows.rows / 2;
  // All three hold H transposed, one frequency below the other.
  const auto values = [&](const RealMatrix &weights) {
    SmallMatrix h(count, ports);
    blas::gemm(CblasNoTrans, rows.rows, ports, unknowns, rows.all.data(), rows.rows,
               weights.all.data(), unknowns, 0, reinterpret_cast<double *>(h.all().data()),
               rows.rows);
    return h;
  };
  const SmallMatrix at_first = values(fitted);
  SmallMatrix deficits(count, ports);
  for (int turn = 0; turn < turns; ++turn) {
    SmallMatrix wanted = values(model.weights);
    add_multiple(1, deficits.all(), wanted.all());
    for (Index place = 0; place < std::ssize(grid); ++place) {
      SmallMatrix here(wanted.part(place * ports, ports, 0, ports));
      keep_deficit(here, cost_outside_once_near * margin_far_above *
                             std::clamp(grid[place] - 1, 0.0, 1.0));
      deficits.assign(place * ports, 0, here);
    }
    add_multiple(-2, deficits.all(), wanted.all());
    add_multiple(-1, at_first.all(), wanted.all());
    blas::gemm(CblasTrans, unknowns, ports, rows.rows, rows.all.data(), rows.rows,
               reinterpret_cast<const double *>(wanted.all().data()), rows.rows, 0,
               model.weights.all.data(), unknowns);
    for (Index i = 0; i < ports; ++i) {
      solve_triangular(metrics[i], true, &model.weights(0, i));
      solve_triangular(metrics[i], false, &model.weights(0, i));
    }
    std::ranges::transform(model.weights.all, fitted.all, model.weights.all.begin(), std::plus());
  }
}

} // namespace

PoleModel nearly_passive(const Response &response, std::vector<State> poles,
                         std::span<const Entry> entries) {
  std::ranges::for_each(poles, blunt);
  PoleModel model(response, std::move(poles), true, entries);
  const RealMatrix fitted = model.weights;
  const std::vector<double> grid = thinned(PowerGrid(model, response).frequencies(), model.poles);
  for (const int turns : turns_of_stages) {
    approach(model, fitted, grid, turns);
  }
  model.judge(response);
  return model;
}

} // namespace infgmres
