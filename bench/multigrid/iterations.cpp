// Prints how the multigrid's iterations for one solve grow with n, as a Markdown table. Exits with
// 1 if a solve misses its tolerance or the count grows by more than half.
#include "inner/iterative/amg/amg.hpp"

#include <helmholtz_fem.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <numeric>
#include <vector>

namespace {

using namespace infgmres;

constexpr double tolerance = 1e-8;
constexpr double most_growth = 1.5;
constexpr int threads = 2;
constexpr std::array<Index, 4> sizes{15'000, 62'000, 250'000, 1'000'000};
constexpr std::array values_of_mu{0.0, 1.25, 2.5};

struct Run {
  Index iterations, bytes;
  double residual;
};

// |b - A x| for |b| = 1, apart from the solver's own account.
double residual_of(const helmholtz_fem &fem, const Buffer<double> &values,
                   const std::vector<double> &b, const std::vector<double> &x) {
  double square = 0;
  for (Index i = 0; i < fem.n; ++i) {
    double r = b[i];
    for (Index entry = fem.offsets[i]; entry < fem.offsets[i + 1]; ++entry) {
      r -= values[entry] * x[fem.indices[entry]];
    }
    square += r * r;
  }
  return std::sqrt(square);
}

Run solve_at(const helmholtz_fem &fem, double mu, Team &team) {
  const auto pattern = std::make_shared<Pattern>();
  pattern->offsets.assign(fem.offsets, fem.offsets + fem.n + 1);
  pattern->columns.assign(fem.indices, fem.indices + pattern->entries());
  SparseMatrix matrix{pattern, Buffer<double>(pattern->entries())};
  helmholtz_fem_matrix(&fem, mu, matrix.values.data());

  std::vector<double> b(fem.b, fem.b + fem.n), x(fem.n);
  const double norm = std::sqrt(std::inner_product(b.begin(), b.end(), b.begin(), 0.0));
  for (double &value : b) {
    value /= norm;
  }
  const auto solver = make_amg(matrix, 200, team);
  const InnerReport report = solver->solve(b.data(), x.data(), tolerance);
  return {report.iterations, solver->bytes(), residual_of(fem, matrix.values, b, x)};
}

// Prints the rows of one dimension, and says whether they meet the targets.
bool measure(int dimension, Team &team) {
  std::array<std::vector<Index>, values_of_mu.size()> counts;
  bool met = true;
  for (const Index size : sizes) {
    const std::unique_ptr<helmholtz_fem, decltype(&helmholtz_fem_destroy)> fem(
        helmholtz_fem_create(dimension, size), helmholtz_fem_destroy);
    if (!fem) {
      std::fputs("out of memory\n", stderr);
      return false;
    }
    std::printf("| %dD | %lld |", dimension, static_cast<long long>(fem->n));
    for (std::size_t k = 0; k < values_of_mu.size(); ++k) {
      const Run run = solve_at(*fem, values_of_mu[k], team);
      counts[k].push_back(run.iterations);
      std::printf(" %d (%d) |", static_cast<int>(run.iterations),
                  static_cast<int>(run.bytes / fem->n));
      if (!(run.residual <= tolerance)) {
        std::fprintf(stderr, "missed: the residual is %.1e\n", run.residual);
        met = false;
      }
    }
    std::puts("");
  }
  std::printf("| %dD | growth |", dimension);
  for (const std::vector<Index> &column : counts) {
    const double growth = static_cast<double>(std::ranges::max(column)) / column.front();
    std::printf(" %.0f%%%s |", 100 * (growth - 1), growth <= most_growth ? "" : " (missed)");
    met = met && growth <= most_growth;
  }
  std::puts("");
  return met;
}

} // namespace

int main() {
  Team team(threads);
  std::printf("Iterations to %g on %d threads, and (bytes per unknown)\n\n| | n |", tolerance,
              threads);
  for (const double mu : values_of_mu) {
    std::printf(" A(%g) |", mu);
  }
  std::puts("\n|---|---|---|---|---|");
  const bool square = measure(2, team), cube = measure(3, team);
  return square && cube ? 0 : 1;
}
