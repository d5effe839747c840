#pragma once

#include "arguments.hpp"
#include "formulas.hpp"

#include <vector>

namespace cli {

inline constexpr int64_t max_mu_values = 100'000'000;

// LO:HI:COUNT.
struct MuRange {
  Complex low;
  Complex high;
  bool logarithmic = false;
  int64_t first = 0; // its place among the values
  int64_t count = 0;

  // The point that lies k of that many gaps from low.
  [[nodiscard]] Complex point(double k, double gaps) const;
};

struct MuValues {
  std::vector<Complex> values;
  std::vector<MuRange> ranges;
};

// From --mu, --mu-log and --mu-file, in the order given.
MuValues read_mu_values(const Arguments &arguments, const Formulas &formulas);

} // namespace cli
