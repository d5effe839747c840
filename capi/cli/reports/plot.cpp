#include "formats/export.hpp"
#include "matrix_market/text_output.hpp"
#include "reports/chart.hpp"
#include "reports/report.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace cli {
namespace {

struct Trace {
  int64_t load;
  int64_t output;
  std::string name;
  std::vector<Complex> values;
  std::vector<double> errors;
};

// Of a plain list: most values would share the first tenth of a linear axis.
bool spans_decades(const MuValues &mu) {
  const auto size = [](Complex z) { return std::abs(z); };
  const double largest = size(std::ranges::max(mu.values, {}, size));
  const auto is_small = [&](Complex z) { return size(z) < largest / 10; };
  return mu.ranges.empty() &&
         2 * std::ranges::count_if(mu.values, is_small) > std::ssize(mu.values);
}

class Plot : public Report {
public:
  explicit Plot(const Job &job)
      : path_(job.arguments.find("--plot")->value), has_outputs_(job.outputs > 0),
        logarithmic_(job.arguments.has("--mu-log") || spans_decades(job.mu)) {
    require_drawing();
    const std::string name = formats::lower_case(path_);
    svg_ = name.ends_with(".svg");
    if (!svg_ && !name.ends_with(".png")) {
      fail("--plot ", path_, ": the name must end in .svg or .png");
    }
    const int64_t per_load = std::max<int64_t>(job.outputs, 1);
    for (int64_t k = 0; k < std::min<int64_t>(job.loads * per_load, most_curves); ++k) {
      const std::string label = job.labels.empty() ? "" : job.labels[k % per_load];
      const std::string output =
          has_outputs_ ? join("out", k % per_load + 1, label.empty() ? "" : ": ", label) : "x";
      traces_.push_back({k / per_load,
                         k % per_load,
                         job.loads > 1 ? join(output, ", load ", k / per_load + 1) : output,
                         {},
                         {}});
    }
    if (job.loads * per_load > most_curves) {
      note(join(path_, " shows the first ", most_curves, " of ", job.loads * per_load, " curves"));
    }
  }

  void add(const Response &block) override {
    for (int64_t k = 0; k < block.count(); ++k) {
      mu_.push_back(block.mu[k]);
      for (Trace &trace : traces_) {
        const int64_t line = block.line(k, trace.load);
        const int64_t place = block.place(k, trace.load, trace.output);
        trace.values.push_back(has_outputs_ ? block.values[place] : block.norms[line]);
        trace.errors.push_back(has_outputs_ ? block.output_errors[place] : block.errors[line]);
        estimated_ = estimated_ || std::isfinite(trace.errors.back());
      }
      residuals_.push_back(
          std::ranges::max(std::span(block.residuals).subspan(block.line(k, 0), block.loads)));
    }
  }

  void finish() override {
    const Chart chart = make_chart();
    matrix_market::TextOutput output(path_);
    output << (svg_ ? draw_svg(chart) : draw_png(chart));
    output.finish();
  }

private:
  // Of complex values, the part that varies more goes along the axis.
  [[nodiscard]] Chart make_chart() const {
    const auto spread = [&](auto part) {
      const auto [low, high] = std::ranges::minmax(mu_, {}, part);
      return part(high) - part(low);
    };
    const bool imaginary =
        spread([](Complex z) { return z.imag(); }) > spread([](Complex z) { return z.real(); });
    const auto position = [&](std::size_t k) { return imaginary ? mu_[k].imag() : mu_[k].real(); };
    std::vector<std::size_t> order(mu_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, position);
    const auto in_order = [&](const auto &value) {
      std::vector<double> y(order.size());
      std::ranges::transform(order, y.begin(), value);
      return y;
    };

    const bool real = std::ranges::all_of(mu_, [](Complex z) { return z.imag() == 0; });
    Chart chart{real ? "μ" : (imaginary ? "Im μ" : "Re μ"),
                logarithmic_ && position(order[0]) > 0,
                in_order(position),
                {}};
    Panel magnitude{has_outputs_ ? "magnitude" : "norm", Panel::Scale::logarithmic, 2.2, {}};
    Panel phase{"phase (degrees)", Panel::Scale::degrees, 1, {}};
    Panel error{"estimated error", Panel::Scale::logarithmic, 1, {}};
    for (const Trace &trace : traces_) {
      magnitude.curves.push_back(
          {trace.name, in_order([&](std::size_t k) { return std::abs(trace.values[k]); })});
      phase.curves.push_back(
          {"", in_order([&](std::size_t k) { return degrees(trace.values[k]); })});
      error.curves.push_back({"", in_order([&](std::size_t k) { return trace.errors[k]; })});
    }
    chart.panels.push_back(std::move(magnitude));
    if (has_outputs_) {
      chart.panels.push_back(std::move(phase));
    }
    if (!estimated_) {
      error.label = "residual";
      error.curves = {{"", in_order([&](std::size_t k) { return residuals_[k]; })}};
    }
    chart.panels.push_back(std::move(error));
    return chart;
  }

  std::string path_;
  bool svg_ = false;
  bool has_outputs_;
  bool logarithmic_;
  bool estimated_ = false; // a file of release 1.0 has residuals alone
  std::vector<Complex> mu_;
  std::vector<Trace> traces_;
  std::vector<double> residuals_; // the largest among the loads
};

} // namespace

std::unique_ptr<Report> make_plot(const Job &job) { return std::make_unique<Plot>(job); }

} // namespace cli
