#include "modes.hpp"

#include "interruption.hpp"
#include "matrix_market/text_input.hpp"
#include "matrix_market/text_output.hpp"
#include "matrix_market/writer.hpp"
#include "response.hpp"

#include <array>

namespace cli {
namespace {

struct Column {
  const char *title;
  const char *name; // in the library
};

constexpr std::array mode_columns{Column{"pole_re", "pole"},
                                  Column{"pole_im", "pole_imag"},
                                  Column{"frequency", "frequency"},
                                  Column{"damping_ratio", "damping_ratio"},
                                  Column{"q", "q"},
                                  Column{"residual", "residual"},
                                  Column{"share", "share"}};

class Modes {
public:
  // Its warning does not follow from an earlier one, so it is always printed.
  Modes(const Solution &solution, double tolerance, std::optional<Complex> s_per_mu,
        Diagnostics &diagnostics)
      : rows_(property(solution, "rows")) {
    infgmres_modes *modes = nullptr;
    const int status = check(infgmres_solution_modes_with_time_factor(
        solution.get(), tolerance, s_per_mu ? doubles(&*s_per_mu) : nullptr, &modes));
    handle_.reset(modes);
    if (status > 0) {
      diagnostics.warn(last_message());
    }
    check(infgmres_modes_values(modes, "pole", 0, nullptr, &count_));
  }

  [[nodiscard]] int64_t count() const { return count_; }

  [[nodiscard]] std::vector<double> values(const char *name) const {
    std::vector<double> values(count_);
    int64_t count = 0;
    check(infgmres_modes_values(handle_.get(), name, count_, values.data(), &count));
    return values;
  }

  [[nodiscard]] std::vector<Complex> shape(int64_t mode) const {
    std::vector<Complex> shape(rows_);
    check(infgmres_modes_shapes(handle_.get(), mode, 1, doubles(shape.data())));
    return shape;
  }

private:
  Handle<infgmres_modes> handle_;
  int64_t rows_;
  int64_t count_ = 0;
};

} // namespace

ModeFiles::ModeFiles(const Arguments &arguments, const Formulas &formulas)
    : table_(arguments.find("--modes")), shapes_(arguments.find("--mode-shapes")) {
  if (const Argument *tolerance = arguments.find("--mode-tolerance")) {
    tolerance_ = matrix_market::parse_number(tolerance->value).value_or(0);
    if (tolerance_ <= 0 || tolerance_ > 1) {
      fail(tolerance->text(), ": expected a number above 0 and at most 1");
    }
  }
  if (const Argument *factor = arguments.find("--s-per-mu")) {
    s_per_mu_ = formulas.constant(factor->value, factor->text());
    if (*s_per_mu_ == 0.0) {
      fail(factor->text(), ": expected a number that is not 0");
    }
  }
}

void ModeFiles::write_table(const Solution &solution, Diagnostics &diagnostics) const {
  if (table_ == nullptr) {
    return;
  }
  const Modes modes(solution, tolerance_, s_per_mu_, diagnostics);
  const int64_t outputs = output_count(solution);
  matrix_market::TextOutput csv(table_->value);
  std::vector<std::vector<double>> values;
  csv << "mode";
  for (const Column &column : mode_columns) {
    csv << "," << column.title;
    values.push_back(modes.values(column.name));
  }
  for (int64_t k = 1; k <= outputs; ++k) {
    csv << join(",out", k, "_re,out", k, "_im");
  }
  for (int64_t mode = 0; mode < modes.count(); ++mode) {
    csv << join("\n", mode + 1);
    for (const std::vector<double> &column : values) {
      csv << "," << column[mode];
    }
    if (outputs > 0) {
      for (const Complex entry : modes.shape(mode)) {
        csv << "," << entry.real() << "," << entry.imag();
      }
    }
  }
  csv << "\n";
  csv.finish();
}

void ModeFiles::write_shapes(const Solution &whole, Diagnostics &diagnostics) const {
  if (shapes_ == nullptr) {
    return;
  }
  const Modes modes(whole, tolerance_, s_per_mu_, diagnostics);
  matrix_market::ArrayWriter writer(shapes_->value, property(whole, "rows"), modes.count(), true);
  for (int64_t mode = 0; mode < modes.count(); ++mode) {
    give_up_if_ending();
    writer.append(modes.shape(mode));
  }
  writer.finish();
}

} // namespace cli
