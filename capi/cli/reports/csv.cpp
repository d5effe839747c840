#include "matrix_market/text_output.hpp"
#include "reports/report.hpp"

#include <array>
#include <cmath>
#include <utility>

namespace cli {
namespace {

// A column for each output, which a flag asks for.
struct Quantity {
  std::string_view flag;
  std::string_view suffix;
  double (*of)(Complex);
};

constexpr std::array quantities{
    Quantity{"--magnitude", "abs", [](Complex z) { return std::abs(z); }},
    Quantity{"--db", "db", [](Complex z) { return 20 * std::log10(std::abs(z)); }},
    Quantity{"--phase", "deg", degrees}};

class Csv : public Report {
public:
  explicit Csv(const Job &job)
      : wide_(job.arguments.has("--wide") || job.loads == 1),
        errors_(job.arguments.has("--errors")) {
    for (const Quantity &quantity : quantities) {
      if (!job.arguments.has(quantity.flag)) {
        continue;
      }
      if (job.outputs == 0) {
        fail(quantity.flag, " needs outputs, from --output-at ROWS or --output-vectors FILE");
      }
      chosen_.push_back(quantity);
    }
  }

  void add(const Response &block) override {
    if (!std::exchange(started_, true)) {
      print_header(block);
    }
    for (int64_t k = 0; k < block.count(); ++k) {
      for (int64_t load = 0; load < block.loads; ++load) {
        if (load == 0 || !wide_) {
          for (const double value : block.design) {
            csv_ << value << ",";
          }
          csv_ << block.mu[k].real() << "," << block.mu[k].imag();
        }
        if (!wide_) {
          csv_ << "," << std::to_string(load + 1);
        }
        print_fields(block, k, load);
        csv_ << (load + 1 == block.loads || !wide_ ? "\n" : "");
      }
    }
  }

  void finish() override { csv_.finish(); }

private:
  void print_header(const Response &block) {
    for (const std::string &name : block.parameters) {
      csv_ << name << ",";
    }
    csv_ << (wide_ ? "mu_re,mu_im" : "mu_re,mu_im,column");
    for (int64_t load = 1; load <= (wide_ ? block.loads : 1); ++load) {
      const std::string start = wide_ && block.loads > 1 ? join(",load", load, "_") : ",";
      csv_ << start << "residual" << start << "norm";
      for (int64_t k = 1; k <= block.outputs; ++k) {
        csv_ << join(start, "out", k, "_re", start, "out", k, "_im");
      }
      for (const Quantity &quantity : chosen_) {
        for (int64_t k = 1; k <= block.outputs; ++k) {
          csv_ << join(start, "out", k, "_", quantity.suffix);
        }
      }
      for (int64_t k = 0; errors_ && k <= block.outputs; ++k) {
        csv_ << start << (k == 0 ? "error" : join("out", k, "_error"));
      }
      for (std::size_t k = 1; k <= block.forms.size(); ++k) {
        csv_ << join(start, "quad", k, "_re", start, "quad", k, "_im")
             << (errors_ ? join(start, "quad", k, "_error") : "");
      }
    }
    csv_ << "\n";
  }

  void print_fields(const Response &block, int64_t k, int64_t load) {
    const int64_t line = block.line(k, load);
    csv_ << "," << block.residuals[line] << "," << block.norms[line];
    const auto values = std::span(block.values).subspan(block.place(k, load, 0), block.outputs);
    for (const Complex value : values) {
      csv_ << "," << value.real() << "," << value.imag();
    }
    for (const Quantity &quantity : chosen_) {
      for (const Complex value : values) {
        csv_ << "," << quantity.of(value);
      }
    }
    if (errors_) {
      csv_ << "," << block.errors[line];
      for (int64_t output = 0; output < block.outputs; ++output) {
        csv_ << "," << block.output_errors[block.place(k, load, output)];
      }
    }
    for (const Response::Form &form : block.forms) {
      csv_ << "," << form.values[line].real() << "," << form.values[line].imag();
      if (errors_) {
        csv_ << "," << form.errors[line];
      }
    }
  }

  bool wide_;
  bool errors_;
  std::vector<Quantity> chosen_;
  bool started_ = false;
  matrix_market::TextOutput csv_;
};

} // namespace

std::unique_ptr<Report> make_csv(const Job &job) { return std::make_unique<Csv>(job); }

} // namespace cli
