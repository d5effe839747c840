// Section 5.1: A(mu) = -mu I + A0 + exp(-mu) A1, with random errors in the inner solves.
#include "convergence.hpp"
#include "experiments.hpp"

#include "matrix_market/matrix.hpp"

#include <lapacke.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <random>

namespace bench {
namespace {

constexpr int half_band = 2;
constexpr Index steps = 100;
const std::vector<double> mu_values{0.01, 0.025, 0.05, 0.1};

// The standard's distributions differ between libraries, and its engines do not.
class Random {
public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  double uniform() { return std::ldexp(static_cast<double>(engine_() >> 11U), -53); }

  std::vector<double> normal(Index count) {
    std::vector<double> values(count);
    for (double &value : values) {
      const double radius = std::sqrt(-2 * std::log(1 - uniform()));
      value = radius * std::cos(2 * std::numbers::pi * uniform());
    }
    return values;
  }

private:
  std::mt19937_64 engine_;
};

Workload delay_problem(Index n) {
  Random random(1);
  Workload workload;
  workload.n = n;
  const auto add = [&](const char *coefficient, Index reach) {
    matrix_market::CompressedRows rows{{0}, {}, {}};
    for (Index i = 0; i < n; ++i) {
      for (Index j = std::max<Index>(i - reach, 0); j <= std::min(i + reach, n - 1); ++j) {
        rows.indices.push_back(j);
        rows.values.push_back(reach == 0 ? 1 : random.uniform());
      }
      rows.offsets.push_back(std::ssize(rows.indices));
    }
    const auto &kept = workload.keep(std::move(rows));
    workload.terms.push_back(
        {coefficient, kept.offsets.data(), kept.indices.data(), kept.values.data()});
  };
  add("-mu", 0);
  add("1", half_band);
  add("exp(-mu)", half_band);
  workload.b = workload.keep(random.normal(n)).data();
  return workload;
}

// An inner solver whose residual points in a random direction, and is as large as it may be.
class PerturbedSolver {
public:
  explicit PerturbedSolver(const Workload &workload)
      : n_(static_cast<int>(workload.n)), factors_(workload.n * height), pivots_(n_) {
    const std::vector<Complex> f = ResidualCheck(workload).coefficients(0);
    for (std::size_t k = 0; k < f.size(); ++k) {
      const Term &term = workload.terms[k];
      for (Index i = 0; i < n_; ++i) {
        for (Index entry = term.offsets[i]; entry < term.offsets[i + 1]; ++entry) {
          const Index j = term.indices[entry];
          factors_[2 * half_band + i - j + j * height] += f[k].real() * term.values[entry];
        }
      }
    }
    if (LAPACKE_dgbtrf(LAPACK_COL_MAJOR, n_, n_, half_band, half_band, factors_.data(), height,
                       pivots_.data()) != 0) {
      fail("A(0) is singular");
    }
  }

  // The result must not outlive this.
  cli::Solver start_run(const Workload &workload, Complex mu, double epsilon) {
    cli::Solver solver = start(workload, {mu, 1, epsilon, 1, {{"identity_shortcut", "0"}}});
    check(infgmres_solver_set_inner_callback(solver.get(), solve, this));
    return solver;
  }

private:
  static constexpr int height = 3 * half_band + 1;

  static int solve(void *context, const double * /*sigma*/, double tolerance, const double *rhs,
                   double *x, Index * /*iterations*/, int /*flags*/) {
    auto &self = *static_cast<PerturbedSolver *>(context);
    const int n = self.n_;
    const auto norm = [n](const double *v) {
      return std::sqrt(std::inner_product(v, v + n, v, 0.0));
    };
    const std::vector<double> error = self.random_.normal(n);
    const double factor = tolerance * norm(rhs) / norm(error.data());
    for (int i = 0; i < n; ++i) {
      x[i] = rhs[i] + factor * error[i];
    }
    return LAPACKE_dgbtrs(LAPACK_COL_MAJOR, 'N', n, half_band, half_band, 1, self.factors_.data(),
                          height, self.pivots_.data(), x, n);
  }

  int n_;
  std::vector<double> factors_;
  std::vector<lapack_int> pivots_;
  Random random_{2};
};

std::string curve(const std::string &data, std::size_t index, const char *style) {
  return join(data, " with ", style, " lt ", index + 1, " title 'μ = ", mu_values[index], "'");
}

void print_nearest_poles(const cli::Solver &solver) {
  Index count = counter(solver, "steps");
  std::vector<Complex> poles(count);
  check(infgmres_solver_poles(solver.get(), count, cli::doubles(poles.data()), nullptr, &count));
  poles.resize(count);
  std::ranges::sort(poles, {}, [](Complex pole) { return std::abs(pole); });
  std::printf("nearest estimated pole: |mu| = %.2g\n", std::abs(poles.at(0)));
}

} // namespace

void delay_convergence(const Settings &settings) {
  const Workload workload = delay_problem(1000);
  const double epsilon = 1e-10;
  PerturbedSolver inner(workload);
  const Convergence perturbed =
      follow(workload, inner.start_run(workload, mu_values.back(), epsilon), steps, mu_values);
  const cli::Solver solver = start(workload, {mu_values.back(), 1, epsilon, 1, {{"inner", "lu"}}});
  const Convergence exact = follow(workload, solver, steps, mu_values);

  std::printf("|b| = %.1f\nmu     steps to 1e-8 (perturbed, exact)  last residual (the same)\n",
              workload.rhs_norm());
  Plot plot(640, 400);
  set_convergence_axes(plot, "relative residual");
  plot.command("set title 'points: perturbed; lines: exact'; set key outside right");
  std::vector<std::string> curves;
  for (std::size_t i = 0; i < mu_values.size(); ++i) {
    std::printf("%-6g %3s %3s %33.1e %.1e\n", mu_values[i],
                steps_to(perturbed.residuals[i], 1e-8).c_str(),
                steps_to(exact.residuals[i], 1e-8).c_str(), perturbed.residuals[i].back(),
                exact.residuals[i].back());
    curves.push_back(curve(plot.data({perturbed.steps, perturbed.residuals[i]}), i, "points pt 6"));
    curves.push_back(
        join(plot.data({exact.steps, exact.residuals[i]}), " with lines lt ", i + 1, " notitle"));
  }
  print_nearest_poles(solver);
  plot.curves(curves);
  plot.draw(settings.output / "paper_delay");
}

void delay_tolerances(const Settings &settings) {
  const Workload workload = delay_problem(1000);
  Plot plot(960, 600);
  plot.command(join("set xrange [0:", steps, "]; set multiplot layout 2,3 columnsfirst"));
  std::printf("epsilon  mu     last residual  first bound  step at which the bound passes 1\n");
  const std::vector epsilons{1e-10, 1e-8, 1e-6};
  for (const double epsilon : epsilons) {
    std::vector<std::string> residuals;
    std::vector<std::string> bounds;
    for (std::size_t i = 0; i < mu_values.size(); ++i) {
      PerturbedSolver inner(workload);
      const cli::Solver solver = inner.start_run(workload, mu_values[i], epsilon);
      const Convergence run = follow(workload, solver, steps, {mu_values[i]});
      const std::vector<double> allowed = history(solver, "inner_allowed");
      const auto loose = std::ranges::find_if(allowed, [](double bound) { return bound > 1; });
      std::printf("%-8.0e %-6g %-14.1e %-12.1e %s\n", epsilon, mu_values[i],
                  run.residuals[0].back(), allowed.front(),
                  loose == allowed.end() ? "-" : join(loose - allowed.begin() + 1).c_str());
      residuals.push_back(curve(plot.data({run.steps, run.residuals[0]}), i, "lines"));
      bounds.push_back(curve(plot.data({run.steps, allowed}), i, "lines"));
    }
    set_convergence_axes(plot, "relative residual");
    plot.command(join("set title 'ε = 10^{", std::lround(std::log10(epsilon)),
                      "}'; set yrange [1e-14:1e2]; unset key"));
    plot.curves(residuals);
    set_convergence_axes(plot, "bound on the inner residual");
    plot.command("unset title; set yrange [1e-12:1e4]");
    plot.command(epsilon == epsilons.back() ? "set key bottom right samplen 2" : "unset key");
    plot.curves(bounds);
  }
  plot.draw(settings.output / "paper_tolerance");
}

void delay_residual_map(const Settings &settings) {
  const Workload workload = delay_problem(100);
  const Complex target(0.5, 0.5);
  PerturbedSolver inner(workload);
  const cli::Solver solver = inner.start_run(workload, target, 1e-12);
  check(infgmres_solver_iterate(solver.get(), 150));
  const cli::Solution solution = solution_of(solver);

  const ResidualCheck true_residual(workload);
  std::vector<Complex> x(workload.n);
  const auto residual_at = [&](Complex mu) {
    check(infgmres_solution_evaluate(solution.get(), 1, cli::doubles(&mu), cli::doubles(x.data()),
                                     nullptr, INFGMRES_COMPLEX));
    return true_residual(mu, cli::doubles(x.data()), true);
  };
  constexpr int half_side = 40;
  Columns map(3);
  std::map<int, std::vector<double>> rings;
  for (int j = -half_side; j <= half_side; ++j) {
    for (int i = -half_side; i <= half_side; ++i) {
      const Complex mu = Complex(i, j) / double{half_side};
      const double residual = residual_at(mu);
      map[0].push_back(mu.real());
      map[1].push_back(mu.imag());
      map[2].push_back(std::log10(residual));
      rings[static_cast<int>(4 * std::abs(mu / target))].push_back(residual);
    }
  }
  std::printf("residual at the target: %.1e\n|mu| / |target|  median   largest\n",
              residual_at(target));
  for (auto &[ring, residuals] : rings) {
    std::ranges::sort(residuals);
    std::printf("%.2f to %.2f     %.1e  %.1e\n", ring / 4.0, (ring + 1) / 4.0,
                residuals[residuals.size() / 2], residuals.back());
  }

  Plot plot(540, 440);
  plot.command("unset grid; unset key; set size ratio 1; set xrange [-1:1]; set yrange [-1:1]");
  plot.command("set xlabel 'Re μ'; set ylabel 'Im μ'; set cblabel 'relative residual'");
  plot.command("set palette maxcolors 14; set cbrange [-14:0]; set format cb '10^{%.0f}'");
  plot.command(join("set object circle at 0,0 size ", std::abs(target), " front fc 'white'"));
  plot.curves(
      {plot.data(map) + " using 1:2:3 with image",
       plot.data({{target.real()}, {target.imag()}}) + " with points pt 7 ps 1.2 lc 'red'"});
  plot.draw(settings.output / "paper_map");
}

} // namespace bench
