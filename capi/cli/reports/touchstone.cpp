// Touchstone 1 with S-parameters, which every circuit simulator reads.
#include "formats/export.hpp"
#include "matrix_market/text_output.hpp"
#include "reports/report.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <map>

#define LAPACK_COMPLEX_CUSTOM
#define lapack_complex_float std::complex<float>
#define lapack_complex_double std::complex<double>
#include <lapacke.h>

namespace cli {
namespace {

class Touchstone : public Report {
public:
  explicit Touchstone(const Job &job)
      : formulas_(job.formulas), file_(*job.arguments.find("--touchstone")), ports_(job.loads) {
    const Arguments &arguments = job.arguments;
    if (job.outputs != job.loads) {
      fail(file_.text(), ": each port is a load and an output, but there are ", job.loads,
           " loads and ", job.outputs, " outputs");
    }
    check_extension();
    const Argument *kind = arguments.find("--ports");
    if (kind == nullptr || (kind->value != "impedance" && kind->value != "admittance")) {
      fail("--touchstone needs --ports impedance if the loads are currents and the outputs ",
           "voltages, or --ports admittance for the reverse");
    }
    impedance_ = kind->value == "impedance";
    if (const Argument *reference = arguments.find("--reference")) {
      const Complex ohms = formulas_.constant(reference->value, reference->text());
      if (ohms.imag() != 0 || ohms.real() <= 0) {
        fail(reference->text(), ": the reference impedance must be real and positive");
      }
      ohms_ = ohms.real();
    }
    if (const Argument *hertz = arguments.find("--hertz")) {
      hertz_ = hertz->value;
    }
    static_cast<void>(frequencies(job.mu.values));
  }

  void add(const Response &block) override {
    const std::vector<double> hertz = frequencies(block.mu);
    for (int64_t k = 0; k < block.count(); ++k) {
      matrices_[hertz[k]] = scattering(&block.values[block.place(k, 0, 0)], hertz[k]);
    }
  }

  // Two ports are written by columns on one line, and more by rows, four numbers to a line.
  void finish() override {
    constexpr int64_t per_line = 4;
    matrix_market::TextOutput output(file_.value);
    output << "! infgmres " << infgmres_version() << "\n# Hz S RI R " << ohms_ << "\n";
    for (const auto &[hertz, s] : matrices_) {
      output << hertz;
      for (int64_t i = 0; i < ports_; ++i) {
        for (int64_t j = 0; j < ports_; ++j) {
          const Complex entry = ports_ == 2 ? s[j + ports_ * i] : s[i + ports_ * j];
          const bool new_line = ports_ > 2 && j % per_line == 0 && i + j > 0;
          output << (new_line ? "\n " : " ") << entry.real() << " " << entry.imag();
        }
      }
      output << "\n";
    }
    output.finish();
  }

private:
  // Readers take the number of ports from it.
  void check_extension() const {
    const std::string ending =
        formats::lower_case(std::filesystem::path(file_.value).extension().string());
    if (ending.starts_with(".s") && ending.ends_with('p') && ending != join(".s", ports_, "p")) {
      fail(file_.text(), ": the name of a file with ", ports_, " ports ends in .s", ports_, "p");
    }
  }

  [[nodiscard]] std::vector<double> frequencies(std::span<const Complex> mu) const {
    std::vector<double> hertz;
    for (const Complex f : formulas_.evaluate(hertz_, mu, join("--hertz ", hertz_))) {
      if (!std::isfinite(f.real()) || f.real() < 0 || !(std::abs(f.imag()) <= 1e-12 * f.real())) {
        fail(file_.text(), ": the frequency ", hertz_, " must be real and not negative; give it ",
             "as an expression in mu, such as --hertz 'mu/(2i*pi)'");
      }
      hertz.push_back(f.real());
    }
    return hertz;
  }

  // S = (z + I)^-1 (z - I) for z = Z / R, and its negative for z = R Y.
  [[nodiscard]] std::vector<Complex> scattering(const Complex *matrix, double hertz) const {
    std::vector<Complex> sum(ports_ * ports_);
    std::vector<Complex> s(sum.size());
    for (int64_t k = 0; k < ports_ * ports_; ++k) {
      const Complex z = impedance_ ? matrix[k] / ohms_ : matrix[k] * ohms_;
      const double one = k % (ports_ + 1) == 0 ? 1 : 0;
      sum[k] = z + one;
      s[k] = impedance_ ? z - one : one - z;
    }
    const auto n = static_cast<lapack_int>(ports_);
    std::vector<lapack_int> pivots(n);
    if (LAPACKE_zgesv(LAPACK_COL_MAJOR, n, n, sum.data(), n, pivots.data(), s.data(), n) != 0 ||
        !std::ranges::all_of(s, [](Complex z) { return std::isfinite(std::abs(z)); })) {
      fail(file_.text(), ": the S-parameters at ", hertz, " Hz are not finite");
    }
    return s;
  }

  const Formulas &formulas_;
  Argument file_;
  int64_t ports_;
  bool impedance_ = true;
  double ohms_ = 50;
  std::string hertz_ = "mu";
  std::map<double, std::vector<Complex>> matrices_; // the format wants rising frequencies
};

} // namespace

std::unique_ptr<Report> make_touchstone(const Job &job) {
  return std::make_unique<Touchstone>(job);
}

} // namespace cli
