#include "spice.hpp"

#include "formats/export.hpp"

#include <array>
#include <cmath>

namespace cli {
namespace {

Complex hertz_per_mu(const Job &job) {
  const Argument *hertz = job.arguments.find("--hertz");
  if (hertz == nullptr) {
    return 1;
  }
  const std::array<Complex, 3> mu{1, 2, 4}; // doubling is exact
  const std::vector<Complex> f = job.formulas.evaluate(hertz->value, mu, hertz->text());
  const double slack = 1e-12 * std::abs(f[0]);
  if (!(std::abs(f[1] - 2.0 * f[0]) < slack && std::abs(f[2] - 4.0 * f[0]) < slack)) {
    fail(hertz->text(), ": --spice needs a constant times mu");
  }
  return f[0];
}

} // namespace

SpiceFile::SpiceFile(const Job &job) : file_(job.arguments.find("--spice")) {
  if (file_ == nullptr) {
    return;
  }
  if (job.outputs != job.loads) {
    fail(file_->text(), ": each port is a load and an output, but there are ", job.loads,
         " loads and ", job.outputs, " outputs");
  }
  if (const Argument *kind = job.arguments.find("--ports");
      kind != nullptr && kind->value != "impedance") {
    fail(file_->text(), ": the loads must be currents, and the outputs voltages");
  }
  s_per_mu_ = Complex(0, 2 * std::numbers::pi) * hertz_per_mu(job);
  if (const Argument *names = job.arguments.find("--port-names")) {
    const std::vector<std::string_view> list = formats::split(names->value, ',');
    if (std::ssize(list) != job.loads) {
      fail(names->text(), ": there are ", job.loads, " ports");
    }
    for (const std::string_view name : list) {
      ports_ += join(ports_.empty() ? "" : " ", name);
    }
  }
}

// Its warning does not follow from an earlier one, so it is always printed.
void SpiceFile::write(const Solution &outputs, Diagnostics &diagnostics) const {
  if (file_ != nullptr &&
      check(infgmres_solution_spice(outputs.get(), file_->value.c_str(), doubles(&s_per_mu_), 0,
                                    nullptr, ports_.empty() ? nullptr : ports_.c_str()),
            file_->text()) > 0) {
    diagnostics.warn(join(file_->text(), ": ", last_message()));
  }
}

} // namespace cli
