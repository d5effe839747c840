// Models in time and quadratic forms, against direct solves.
#include "support/model.hpp"

#include <gtest/gtest.h>

#include <array>
#include <fstream>
#include <numeric>

namespace support {
namespace {

constexpr std::array<double, 2> angular{0, 1}; // s = i mu

TEST(StateSpace, OfAStructureIsRealAndPassive) {
  Model string = vibrating_string(30, 0.3, 2);
  Dense ports(30, 2);
  ports(4, 0) = ports(17, 1) = 1;
  string.loads = {constant(ports)};
  const Solver solver(string.problem(), "error_tolerance=1e-3");
  solver.set_outputs(ports);
  ASSERT_EQ(solver.solve(linspace(1, 8, 40)), INFGMRES_OK);
  const Solution solution = solver.solution();

  infgmres_state_space *raw = nullptr;
  EXPECT_EQ(infgmres_solution_state_space(solution, nullptr, nullptr, 0, 0, &raw),
            INFGMRES_ERROR_ARGUMENT);
  ASSERT_EQ(infgmres_solution_state_space(solution, angular.data(), nullptr, 0, 0, &raw),
            INFGMRES_OK);
  const std::unique_ptr<infgmres_state_space, void (*)(infgmres_state_space *)> model(
      raw, infgmres_state_space_destroy);
  const auto get = [&](const char *name) {
    Index value = -1;
    checked(infgmres_state_space_get_int(raw, name, &value));
    return value;
  };
  EXPECT_EQ(get("complex"), 0);
  EXPECT_EQ(get("passive"), 1);
  const Index n = get("states");
  Dense a(n, n);
  Dense b(n, 2);
  Dense c(2, n);
  checked(infgmres_state_space_matrices(raw, doubles(a.values), doubles(b.values),
                                        doubles(c.values), nullptr, INFGMRES_COMPLEX));
  for (Index i = 0; i < n; ++i) {
    a(i, i) -= Complex(0, 3.1);
  }
  const Vector x = string.solve(3.1, 1);
  EXPECT_LT(relative_error(c * solve(a, b.column(1)), Vector{-x[4], -x[17]}), 1e-3);

  const std::string path = testing::TempDir() + "2-port.sub";
  EXPECT_EQ(infgmres_solution_spice(solution, path.c_str(), angular.data(), 0, nullptr, "a 0"),
            INFGMRES_ERROR_ARGUMENT);
  ASSERT_EQ(infgmres_solution_spice(solution, path.c_str(), angular.data(), 0.1, nullptr, nullptr),
            INFGMRES_OK);
  std::string text;
  std::getline(std::ifstream(path), text, '\0');
  std::remove(path.c_str());
  EXPECT_NE(text.find("\n.subckt model2_port p1 p2\n"), std::string::npos);
}

TEST(Quadratic, OutlivesItsSolution) {
  const Model string = vibrating_string(40, 0.3);
  std::vector<Index> places(41);
  std::iota(places.begin(), places.end(), 0);
  const std::vector<double> twos(40, 2.0);
  for (const char *options : {"direct=never", "direct=always"}) {
    infgmres_quadratic *form = nullptr;
    {
      const Solver solver(string.problem(), options);
      ASSERT_EQ(solver.solve(linspace(1, 8, 8)), INFGMRES_OK);
      checked(infgmres_solution_quadratic(solver.solution(), places.data(), places.data(),
                                          twos.data(), 0, &form));
    }
    const double mu = 3;
    double value = 0;
    double error = 1;
    EXPECT_EQ(infgmres_quadratic_evaluate(form, 1, &mu, &value, &error, 0), INFGMRES_OK);
    infgmres_quadratic_destroy(form);
    EXPECT_NEAR(value / std::pow(norm(string.solve(mu)), 2), 2, 1e-6);
    EXPECT_LT(error, 1e-4);
  }
}

} // namespace
} // namespace support
