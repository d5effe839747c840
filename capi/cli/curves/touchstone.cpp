#include "curves/touchstone.hpp"

#include "matrix_market/text_input.hpp"
#include "matrix_market/text_output.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>

#define LAPACK_COMPLEX_CUSTOM
#define lapack_complex_float std::complex<float>
#define lapack_complex_double std::complex<double>
#include <lapacke.h>

namespace curves {

using matrix_market::Error;
using matrix_market::join;
using std::int64_t;

Touchstone::Touchstone(std::string path, int64_t ports, bool impedance, double ohms)
    : path_(std::move(path)), ports_(ports), impedance_(impedance), ohms_(ohms) {
  // Readers take the number of ports from it.
  const std::string ending =
      matrix_market::lower_case(std::filesystem::path(path_).extension().string());
  if (ending.starts_with(".s") && ending.ends_with('p') && ending != join(".s", ports_, "p")) {
    throw Error(path_, 0,
                join("the name of a file with ", ports_, " ports ends in .s", ports_, "p"));
  }
  if (!std::isfinite(ohms) || ohms <= 0) {
    throw Error(path_, 0, "the reference impedance must be real and positive");
  }
}

// S = (z + I)^-1 (z - I) for z = Z / R, and its negative for z = R Y.
void Touchstone::add(double hertz, const std::complex<double> *matrix) {
  if (!std::isfinite(hertz) || hertz < 0) {
    throw Error(path_, 0, "a frequency must be finite and not negative");
  }
  std::vector<std::complex<double>> sum(ports_ * ports_);
  std::vector<std::complex<double>> s(sum.size());
  for (int64_t k = 0; k < ports_ * ports_; ++k) {
    const std::complex<double> z = impedance_ ? matrix[k] / ohms_ : matrix[k] * ohms_;
    const double one = k % (ports_ + 1) == 0 ? 1 : 0;
    sum[k] = z + one;
    s[k] = impedance_ ? z - one : one - z;
  }
  const auto n = static_cast<lapack_int>(ports_);
  std::vector<lapack_int> pivots(n);
  if (LAPACKE_zgesv(LAPACK_COL_MAJOR, n, n, sum.data(), n, pivots.data(), s.data(), n) != 0 ||
      !std::ranges::all_of(s, [](auto z) { return std::isfinite(std::abs(z)); })) {
    throw Error(path_, 0, join("the S-parameters at ", hertz, " Hz are not finite"));
  }
  matrices_[hertz] = std::move(s);
}

// Two ports are written by columns on one line, and more by rows, four numbers to a line.
void Touchstone::write(const std::string &version) const {
  constexpr int64_t per_line = 4;
  matrix_market::TextOutput output(path_);
  output << "! infgmres " << version << "\n# Hz S RI R " << ohms_ << "\n";
  for (const auto &[hertz, s] : matrices_) {
    output << hertz;
    for (int64_t i = 0; i < ports_; ++i) {
      for (int64_t j = 0; j < ports_; ++j) {
        const std::complex<double> entry = ports_ == 2 ? s[j + ports_ * i] : s[i + ports_ * j];
        const bool new_line = ports_ > 2 && j % per_line == 0 && i + j > 0;
        output << (new_line ? "\n " : " ") << entry.real() << " " << entry.imag();
      }
    }
    output << "\n";
  }
  output.finish();
}

} // namespace curves
