// Section 5.2: the Helmholtz equation on a square with two holes.
#include "convergence.hpp"
#include "experiments.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace bench {
namespace {

constexpr double epsilon = 1e-12;

const Options exact{{"inner", "lu"}};
const Options multigrid{{"inner", "amg"}, {"identity_shortcut", "1"}};
const Options bicgstab{
    {"inner", "bicgstab"}, {"preconditioner", "none"}, {"identity_shortcut", "0"}};

struct Panel {
  double mu;
  double scale;
  Index steps;
};

// Draws and prints an inexact run beside the exact one.
void compare(const Workload &workload, const Panel &panel, const Options &inner, int threads,
             Plot &plot) {
  const auto solver_with = [&](const Options &options) {
    return start(workload, {panel.mu, panel.scale, epsilon, threads, options});
  };
  const Convergence direct = follow(workload, solver_with(exact), panel.steps, {panel.mu});
  const cli::Solver solver = solver_with(inner);
  const Convergence inexact = follow(workload, solver, panel.steps, {panel.mu});
  const std::vector<double> tolerances = history(solver, "inner_tolerance");
  const std::vector<double> iterations = history(solver, "inner_iterations");
  const std::vector<double> kinds = history(solver, "inner_solver");

  const std::string &name = inner.at("inner");
  std::printf("n = %s, |b| = %.2e, mu = %g, s = %g, %s: %.0f inner iterations\n"
              "step  residual  with lu   inner tolerance  inner iterations\n",
              std::to_string(workload.n).c_str(), workload.rhs_norm(), panel.mu, panel.scale,
              name.c_str(), std::accumulate(iterations.begin(), iterations.end(), 0.0));
  for (std::size_t i = 0; i < kinds.size(); ++i) {
    std::printf("%4zu  %.2e  %.2e  %15.1e  %16.0f%s\n", i + 1, inexact.residuals[0][i],
                direct.residuals[0][i], tolerances[i], iterations[i],
                kinds[i] == double{INFGMRES_INNER_IDENTITY} ? "  identity" : "");
  }

  const std::string data =
      plot.data({inexact.steps, direct.residuals[0], inexact.residuals[0], tolerances, kinds});
  const auto steps_with = [&](const char *relation, const std::string &style) {
    return join(data, " using 1:($5 ", relation, " ", int{INFGMRES_INNER_IDENTITY},
                " ? $3 : NaN) with points ps 1 ", style);
  };
  std::vector<std::string> curves{data + " using 1:2 with lines lt 6 title 'LU'",
                                  steps_with("!=", "lt 1 pt 7 title '" + name + "'")};
  if (std::ranges::count(kinds, double{INFGMRES_INNER_IDENTITY}) > 0) {
    curves.push_back(steps_with("==", "lt 2 pt 5 title 'identity'"));
  }
  curves.push_back(data + " using 1:4 with lines lt 3 dt 2 title 'inner tolerance'");
  plot.command(join("set title 'μ = ", panel.mu, ", s = ", panel.scale, "'"));
  plot.curves(curves);
}

void compare_all(const Settings &settings, Index n, const std::vector<Panel> &panels,
                 const Options &inner, const char *file) {
  const Workload workload = helmholtz(make_mesh(2, settings.scaled(n)));
  Plot plot(panels.size() == 1 ? 520 : 900, 380);
  set_convergence_axes(plot, "relative residual or tolerance");
  plot.command("set key below height 1; set yrange [1e-14:1e4]; set xrange [0:*]");
  plot.command(join("set multiplot layout 1,", panels.size()));
  for (const Panel &panel : panels) {
    compare(workload, panel, inner, settings.threads, plot);
  }
  plot.draw(settings.output / file);
}

// x1, x2 and u on at most about 170 x 170 grid points, with NaN in the holes.
Columns picture(const helmholtz_fem &mesh, const std::vector<double> &u) {
  std::vector<double> grid(mesh.side * mesh.side, std::nan(""));
  for (Index node = 0; node < mesh.n; ++node) {
    grid[mesh.grid_index[node]] = u[node];
  }
  const Index stride = 1 + mesh.side / 170;
  const double spacing = 1 / static_cast<double>(mesh.side - 1);
  Columns columns(3);
  for (Index j = 0; j < mesh.side; j += stride) {
    for (Index i = 0; i < mesh.side; i += stride) {
      columns[0].push_back(spacing * static_cast<double>(i));
      columns[1].push_back(spacing * static_cast<double>(j));
      columns[2].push_back(grid[i + mesh.side * j]);
    }
  }
  return columns;
}

} // namespace

void helmholtz_fields(const Settings &settings) {
  const auto mesh = make_mesh(2, settings.scaled(medium_size));
  const Workload workload = helmholtz(mesh);
  const cli::Solver solver = start(workload, {2.5, 5, epsilon, settings.threads, multigrid});
  check(infgmres_solver_iterate(solver.get(), 40));
  const cli::Solution solution = solution_of(solver);

  Plot plot(820, 640);
  plot.command("unset grid; unset key; set size ratio 1; set xrange [0:1]; set yrange [0:1]");
  plot.command("set xtics 0.5 out nomirror; set ytics 0.5 out nomirror; set format cb '%.1e'");
  plot.command("set palette maxcolors 24; set multiplot layout 2,2");
  std::vector<double> u(workload.n);
  for (const double mu : {0.01, 1.0, 2.0, 2.5}) {
    check(infgmres_solution_evaluate(solution.get(), 1, &mu, u.data(), nullptr, 0));
    const auto [least, most] = std::ranges::minmax(u);
    std::printf("mu = %-4g  residual %.1e  u from %.2e to %.2e\n", mu,
                ResidualCheck(workload)(mu, u.data(), false), least, most);
    plot.command(join("set title 'μ = ", mu, "'; set cbrange [", least, ":", most, "]"));
    plot.curves({plot.data(picture(*mesh, u)) + " using 1:2:3 with image"});
  }
  plot.draw(settings.output / "paper_fields");
}

void helmholtz_multigrid(const Settings &settings) {
  const Panel wide{1, 1.5, 50};
  compare_all(settings, medium_size, {{0.01, 0.06, 14}, wide}, multigrid, "paper_multigrid");

  // To the letter, the paper's epsilon is absolute, and this b is short.
  const Workload workload = helmholtz(make_mesh(2, settings.scaled(medium_size)));
  const cli::Solver solver = start(
      workload, {wide.mu, wide.scale, epsilon / workload.rhs_norm(), settings.threads, multigrid});
  const Convergence literal = follow(workload, solver, wide.steps, {wide.mu});
  std::printf("with an absolute epsilon: last residual %.1e, %d steps with the identity\n",
              literal.residuals[0].back(),
              static_cast<int>(std::ranges::count(history(solver, "inner_solver"),
                                                  double{INFGMRES_INNER_IDENTITY})));
}

void helmholtz_bicgstab(const Settings &settings) {
  compare_all(settings, medium_size, {{2, 4, 35}, {2.5, 5, 45}}, bicgstab, "paper_bicgstab");
}

void helmholtz_largest(const Settings &settings) {
  compare_all(settings, large_size, {{1, 5, 15}}, bicgstab, "paper_largest");
}

} // namespace bench
