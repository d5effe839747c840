// Two ports of an RC network, fitted with poles that let the model give off power above the band.
#include "linalg/blas_threads.hpp"
#include "solver/solver.hpp"
#include "state_space/nearly_passive.hpp"
#include "state_space/passivity.hpp"

#include <gtest/gtest.h>

#include <numeric>

namespace infgmres {
namespace {

constexpr Index n = 40;

double port(Index j, Index row) { return j == 0 ? 1 : std::cos(static_cast<double>(row)); }

// (diag(1 .. n) + i mu) x = b
Solution swept_network(const SmallVector &targets) {
  std::vector<Index> places(n + 1);
  std::iota(places.begin(), places.end(), 0);
  const std::vector<double> values(places.begin() + 1, places.end());
  std::vector<double> ports(2 * n);
  for (Index place = 0; place < 2 * n; ++place) {
    ports[place] = port(place / n, place % n);
  }
  Problem problem({n, 0, n});
  problem.add_matrix<Index>("1", {n, places.data(), places.data(), values.data(), 0});
  problem.add_matrix<Index>("1i*mu", {n, places.data(), places.data(), ports.data(), 0});
  problem.set_rhs(2, ports.data(), false);
  Outputs outputs;
  outputs.columns.append(problem.load(0));
  outputs.columns.append(problem.load(1));
  Solver solver(problem);
  solver.set_targets({targets, {}});
  solver.set_outputs(std::move(outputs));
  EXPECT_EQ(solver.solve().status, INFGMRES_OK);
  return solver.solution().declared_outputs();
}

// The lowest eigenvalue of the Hermitian part, on a fine grid, over |H| at the end of the band.
double least_power(const PoleModel &model) {
  const double size = euclidean_norm(model.value(model.terms({0, 1})).all());
  double least = infinity;
  for (int step = -3000; step < 3000; ++step) {
    const SmallMatrix h = model.value(model.terms({0, std::pow(10, step / 500.0)}));
    const double mean = (h(0, 0) + h(1, 1)).real() / 2;
    const double radius =
        std::hypot((h(0, 0) - h(1, 1)).real(), std::abs(h(0, 1) + std::conj(h(1, 0)))) / 2;
    least = std::min(least, (mean - radius) / size);
  }
  return least;
}

TEST(Passivity, AlternatingDirectionsLeaveLittleForTheCuts) {
  const SmallVector targets{0.2, 1, 2};
  const Solution solution = swept_network(targets);
  const Response response(solution, targets, {0, 1}, 1e-3, true);
  ASSERT_EQ(response.passive, Passive::itself);
  std::vector<State> poles;
  for (const Complex s : {Complex(-0.5), {-1.1, 0}, {-4, 0}, {-0.2, 6}, {-0.3, 9}}) {
    poles.insert(poles.end(), {{s, {1, 0}}, {s, {0, 1}}});
  }
  const BlasThreads serial;
  const double of_plain_fit = least_power(PoleModel(response, poles, true, {}));
  ASSERT_LT(of_plain_fit, -1);

  PoleModel model = nearly_passive(response, poles, {});
  EXPECT_GT(least_power(model), of_plain_fit / 100);
  double work = 1e9;
  ASSERT_TRUE(make_passive(model, response, 100, work, cost_outside_once_near));
  EXPECT_GT(least_power(model), -1e-10);
  for (const Sample &sample : response.samples) {
    Complex exact = 0;
    for (Index row = 0; row < n; ++row) {
      exact += 1.0 / (static_cast<double>(row + 1) + Complex(0, 1) * sample.mu);
    }
    const double scale = response.output_scales[0] * response.input_scales[0];
    EXPECT_LT(std::abs(scale * model.value(model.terms(sample.s))(0, 0) / exact - 1.0), 1e-2);
  }
}

} // namespace
} // namespace infgmres
