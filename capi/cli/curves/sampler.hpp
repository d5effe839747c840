#pragma once

#include <complex>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace curves {

using Complex = std::complex<double>;
using std::int64_t;

// Adds samples to a range until the peaks of some curves are resolved. The caller supplies the
// curves at the wanted positions, until none is wanted.
class Sampler {
public:
  // The range has that many evenly spaced values, and each load that many curves.
  Sampler(int64_t count, int64_t loads, int64_t curves);

  // A position counts gaps from the start of the range.
  [[nodiscard]] double gaps() const { return gaps_; }
  [[nodiscard]] const std::vector<double> &wanted() const { return wanted_; }

  // For each wanted position and each load: the curves' values, and the solution's residual.
  void supply(std::span<const Complex> values, std::span<const double> residuals);

  // The samples along the range, each by its place in the order of supply.
  [[nodiscard]] std::vector<int64_t> order() const;

  // Empty, unless it gave up.
  [[nodiscard]] const std::string &warning() const { return warning_; }

private:
  struct Sample {
    double position;
    int64_t index;
    bool open; // the gap that follows needs a look
  };

  void halve();
  [[nodiscard]] Complex value(int64_t k, int64_t load, int64_t curve) const;
  [[nodiscard]] double noise(int64_t k, int64_t load) const;
  [[nodiscard]] bool is_predicted(const Sample &middle, int64_t gap) const;

  double gaps_;
  int64_t loads_;
  int64_t curves_;
  int64_t most_samples_ = 0;
  std::vector<double> wanted_;
  std::vector<Complex> values_; // in the order of supply
  std::vector<double> residuals_;
  std::vector<Sample> samples_;
  std::string warning_;
};

} // namespace curves
