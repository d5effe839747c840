// Touchstone 1 with S-parameters, which every circuit simulator reads.
#pragma once

#include <complex>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace curves {

// Each function throws a matrix_market::Error that names the cause.
class Touchstone {
public:
  // The matrices will be impedances, or else admittances. `ohms` is the reference.
  Touchstone(std::string path, std::int64_t ports, bool impedance, double ohms);

  // The matrix is stored by columns.
  void add(double hertz, const std::complex<double> *matrix);
  void write(const std::string &version) const;

private:
  std::string path_;
  std::int64_t ports_;
  bool impedance_;
  double ohms_;
  std::map<double, std::vector<std::complex<double>>> matrices_; // at rising frequencies
};

} // namespace curves
