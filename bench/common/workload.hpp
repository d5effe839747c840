// Problems as a caller holds them, and the way from there into the library.
#pragma once

#include "library.hpp"

#include <helmholtz_fem.h>

#include <filesystem>
#include <map>
#include <span>
#include <string>
#include <vector>

namespace bench {

using cli::check;
using cli::Complex;
using cli::fail;
using cli::join;
using Index = std::int64_t;

// The sizes in the paper.
inline constexpr Index medium_size = 245'464;
inline constexpr Index large_size = 978'452;

struct Term {
  std::string coefficient;
  const Index *offsets;
  const Index *indices;
  const double *values;
  bool complex = false;

  [[nodiscard]] std::span<const Index> row(Index i) const {
    return {indices + offsets[i], indices + offsets[i + 1]};
  }
};

// A problem with real right-hand sides, and a band of real mu.
struct Workload {
  Index n = 0;
  std::vector<Term> terms;
  Index loads = 1;
  const double *b = nullptr; // n x loads
  double low = 0;
  double high = 0;
  bool logarithmic = false;
  Index values = 0; // as many as its file asks for
  double tolerance = 1e-8;
  bool complex = false;                      // whether x is, in the band
  std::vector<std::shared_ptr<void>> owners; // of the arrays

  // Evenly spaced from end to end, or so are their logarithms. A single value lies in the middle.
  [[nodiscard]] std::vector<double> band(Index count) const;
  // In x at one value of mu.
  [[nodiscard]] Index doubles() const { return (complex ? 2 : 1) * n * loads; }
  [[nodiscard]] int flags() const { return cli::complex_flag(complex); }
  [[nodiscard]] double rhs_norm(Index load = 0) const;

  template <class Item> const Item &keep(Item item) {
    const auto owner = std::make_shared<Item>(std::move(item));
    owners.push_back(owner);
    return *owner;
  }
};

std::shared_ptr<helmholtz_fem> make_mesh(int dimension, Index wanted_n);
Workload helmholtz(const std::shared_ptr<helmholtz_fem> &mesh);

// The folder's arguments.txt holds the arguments of `infgmres sweep`, one a line.
Workload read_workload(const std::filesystem::path &folder);

using Options = std::map<std::string, std::string>;

// With every digit.
std::string option_text(double value);

cli::Problem make_problem(const Workload &workload);
cli::Solver make_solver(const cli::Problem &problem, const Options &options);
cli::Solution solution_of(const cli::Solver &solver);
Index counter(const cli::Solver &solver, const char *name);
// What the solver has done, in words, and its status unless that is a success.
std::string describe_work(const cli::Solver &solver, int status);
std::vector<double> history(const cli::Solver &solver, const char *name);

// |b - A(mu) x| / |b| from the caller's arrays. The library only evaluates the coefficients.
class ResidualCheck {
public:
  explicit ResidualCheck(const Workload &workload);

  // The largest over the loads, for the n x loads array x. Infinite if x holds a NaN.
  double operator()(Complex mu, const double *x, bool complex) const;
  [[nodiscard]] std::vector<Complex> coefficients(Complex mu) const;

private:
  const Workload &workload_;
  cli::Problem formulas_;
};

} // namespace bench
