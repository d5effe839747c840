#include "unfinished.hpp"

#include <algorithm>

namespace cli {
namespace {

// The library warns of a call with any value that misses a tolerance.
bool all_met(const Solution &solution, std::span<const Complex> mu) {
  std::vector<double> residuals(mu.size() * property(solution, "columns"));
  return check(infgmres_solution_evaluate(solution.get(), std::ssize(mu), doubles(mu.data()),
                                          nullptr, residuals.data(), INFGMRES_COMPLEX)) == 0;
}

std::vector<bool> finished_values(std::span<const Complex> mu, const Solution &solution) {
  constexpr std::size_t block_length = 64;
  std::vector<bool> finished(mu.size());
  for (std::size_t start = 0; start < mu.size(); start += block_length) {
    const auto block = mu.subspan(start, std::min(block_length, mu.size() - start));
    const bool whole = all_met(solution, block);
    for (std::size_t k = 0; k < block.size(); ++k) {
      finished[start + k] = whole || all_met(solution, block.subspan(k, 1));
    }
  }
  return finished;
}

std::string value_text(Complex mu) {
  return mu.imag() == 0 ? join(mu.real()) : join(mu.real(), std::showpos, mu.imag(), "i");
}

std::string unfinished_runs(std::span<const Complex> mu, const std::vector<bool> &finished) {
  constexpr int most_shown = 20;
  std::string text;
  auto first = std::find(finished.begin(), finished.end(), false);
  for (int run = 0; run < most_shown && first != finished.end(); ++run) {
    const auto end = std::find(first, finished.end(), true);
    text += join(run == 0 ? "" : ", ", value_text(mu[first - finished.begin()]),
                 end - first > 1 ? join(" to ", value_text(mu[end - finished.begin() - 1])) : "");
    first = std::find(end, finished.end(), false);
  }
  return first == finished.end() ? text : text + ", and more";
}

} // namespace

void drop_unfinished(MuValues &mu, const Solution &solution, const Solution &outputs,
                     Diagnostics &diagnostics) {
  const std::vector<bool> finished = finished_values(mu.values, outputs ? outputs : solution);
  std::vector<Complex> kept;
  for (std::size_t k = 0; k < finished.size(); ++k) {
    if (finished[k]) {
      kept.push_back(mu.values[k]);
    }
  }
  if (kept.empty()) {
    diagnostics.warn(
        "interrupted before any value of mu had met the tolerance; nothing is written");
  } else if (kept.size() == finished.size()) {
    diagnostics.warn("interrupted: the listed values of mu met the tolerance and are written, but "
                     "none between them");
  } else {
    diagnostics.warn(join("interrupted: ", kept.size(), " of ", finished.size(),
                          " values of mu are ",
                          "written. The others had not met the tolerance, and are missing: ",
                          unfinished_runs(mu.values, finished)));
  }
  mu = {std::move(kept), {}};
}

} // namespace cli
