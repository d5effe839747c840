#include "curves/touchstone.hpp"

#include "reports/report.hpp"

#include <cmath>

namespace cli {
namespace {

curves::Touchstone touchstone_file(const Job &job, const Argument &file) {
  if (job.outputs != job.loads) {
    fail(file.text(), ": each port is a load and an output, but there are ", job.loads,
         " loads and ", job.outputs, " outputs");
  }
  Complex ohms = 50;
  if (const Argument *reference = job.arguments.find("--reference")) {
    ohms = job.formulas.constant(reference->value, reference->text());
  }
  const Argument *kind = job.arguments.find("--ports");
  const std::string ports = kind == nullptr ? "" : kind->value;
  curves::Touchstone touchstone(file.value, job.loads, ports == "impedance",
                                ohms.imag() == 0 ? ohms.real() : 0);
  if (ports != "impedance" && ports != "admittance") {
    fail("--touchstone needs --ports impedance if the loads are currents and the outputs ",
         "voltages, or --ports admittance for the reverse");
  }
  return touchstone;
}

class TouchstoneReport : public Report {
public:
  explicit TouchstoneReport(const Job &job)
      : formulas_(job.formulas), file_(*job.arguments.find("--touchstone")),
        touchstone_(touchstone_file(job, file_)) {
    if (const Argument *hertz = job.arguments.find("--hertz")) {
      hertz_ = hertz->value;
    }
    static_cast<void>(frequencies(job.mu.values));
  }

  void add(const Response &block) override {
    const std::vector<double> hertz = frequencies(block.mu);
    for (int64_t k = 0; k < block.count(); ++k) {
      touchstone_.add(hertz[k], &block.values[block.place(k, 0, 0)]);
    }
  }

  void finish() override { touchstone_.write(infgmres_version()); }

private:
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

  const Formulas &formulas_;
  Argument file_;
  curves::Touchstone touchstone_;
  std::string hertz_ = "mu";
};

} // namespace

std::unique_ptr<Report> make_touchstone(const Job &job) {
  return std::make_unique<TouchstoneReport>(job);
}

} // namespace cli
