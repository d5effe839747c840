#include "results.hpp"

#include "adaptive.hpp"
#include "interruption.hpp"
#include "matrix_market/writer.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

namespace cli {
namespace {

// The library refuses a real result exactly where x is complex, so ask it for one row.
bool is_real(const Solution &solution, std::span<const Complex> mu) {
  bool real = std::ranges::all_of(mu, [](Complex z) { return z.imag() == 0; });
  const Solution first_row = select_rows(solution, std::array{property(solution, "first_row")});
  const int64_t columns = property(solution, "columns");
  for_blocks(mu, columns, [&](std::span<const Complex> block) {
    if (!real) {
      return;
    }
    std::vector<double> real_mu(block.size());
    std::ranges::transform(block, real_mu.begin(), [](Complex z) { return z.real(); });
    std::vector<double> x(block.size() * columns);
    const int status = infgmres_solution_evaluate(first_row.get(), std::ssize(block),
                                                  real_mu.data(), x.data(), nullptr, 0);
    real = status != INFGMRES_ERROR_COMPLEX_RESULT && check(status) >= 0;
  });
  return real;
}

// Its warnings are those that the CSV meets too.
void evaluate(const Solution &solution, std::span<const Complex> mu, std::vector<Complex> &x) {
  x.resize(property(solution, "rows") * property(solution, "columns") * mu.size());
  check(infgmres_solution_evaluate(solution.get(), std::ssize(mu), doubles(mu.data()),
                                   doubles(x.data()), nullptr, INFGMRES_COMPLEX));
}

void write_solutions(const std::string &path, const Solution &solution,
                     std::span<const Complex> mu) {
  const int64_t rows = property(solution, "rows");
  const int64_t columns = property(solution, "columns");
  matrix_market::ArrayWriter writer(path, rows, columns * std::ssize(mu), !is_real(solution, mu));
  std::vector<Complex> x;
  for_blocks(mu, rows * columns, [&](std::span<const Complex> block) {
    evaluate(solution, block, x);
    for (int64_t start = 0; start < std::ssize(x); start += rows) {
      give_up_if_ending();
      writer.append(std::span(x).subspan(start, rows));
    }
  });
  writer.finish();
}

} // namespace

Results::Results(const Job &job, std::vector<matrix_market::Matrix> forms, Diagnostics &diagnostics)
    : job_(job), diagnostics_(diagnostics), modes_(job.arguments, job.formulas), spice_(job),
      forms_(std::move(forms)) {
  reports_.push_back(make_csv(job));
  if (job.arguments.has("--touchstone")) {
    reports_.push_back(make_touchstone(job));
  }
  if (job.arguments.has("--plot")) {
    reports_.push_back(make_plot(job));
  }
}

void Results::write(const Solution &solution, const Outputs &outputs, bool whole_band) {
  if (!job_.arguments.has("--parameter")) {
    save("--save", solution);
  }
  diagnostics_.attempt([&] {
    const Solution projected = outputs.of(solution);
    const Solution &reported = projected ? projected : solution;
    save("--save-outputs", reported);
    const bool wanted = job_.arguments.has("--errors") || job_.arguments.has("--plot");
    report({reported, wanted || outputs.undeclared(), diagnostics_, prepare_forms(solution)});
    review_errors(reported, outputs);
    write_file([&] { modes_.write_table(reported, diagnostics_); });
    if (whole_band) {
      write_file([&] { spice_.write(reported, diagnostics_); });
    } else if (job_.arguments.has("--spice")) {
      diagnostics_.warn("the subcircuit needs the whole band, and is not written");
    }
  });
  write_file([&] { modes_.write_shapes(solution, diagnostics_); });
  if (const Argument *file = job_.arguments.find("--solutions")) {
    write_file([&] {
      write_solutions(file->value, solution, adapted_mu_.empty() ? job_.mu.values : adapted_mu_);
    });
  }
}

// If one fails, none is printed, so that no column has another's number.
std::vector<Quadratic> Results::prepare_forms(const Solution &solution) {
  std::vector<Quadratic> prepared;
  const bool all = diagnostics_.attempt([&] {
    for (const matrix_market::Matrix &form : std::exchange(forms_, {})) {
      const auto rows = compressed_rows(form);
      prepared.push_back(create<infgmres_quadratic>(
          infgmres_solution_quadratic, solution.get(), rows.offsets.data(), rows.indices.data(),
          rows.values.data(), complex_flag(form.complex)));
    }
  });
  prepared.resize(all ? prepared.size() : 0);
  return prepared;
}

void Results::write_file(const std::function<void()> &step) {
  diagnostics_.attempt([&] { with_temporary_file(step); });
}

void Results::save(std::string_view flag, const Solution &solution) {
  if (const Argument *file = job_.arguments.find(flag)) {
    write_file([&] { check(infgmres_solution_save(solution.get(), file->value.c_str())); });
  }
}

void Results::report(const Evaluator &evaluator) {
  const std::span<const Complex> mu = job_.mu.values;
  int64_t next = 0;
  if (job_.arguments.has("--adaptive")) {
    for (const MuRange &range : job_.mu.ranges) {
      report_values(evaluator, mu.subspan(next, range.first - next));
      distribute(sample_adaptively(evaluator, range));
      next = range.first + range.count;
    }
  }
  report_values(evaluator, mu.subspan(next));
  for (const auto &report : reports_) {
    write_file([&] { report->finish(); });
  }
}

void Results::report_values(const Evaluator &evaluator, std::span<const Complex> mu) {
  for_blocks(mu, job_.loads * (job_.outputs + 1), [&](std::span<const Complex> block) {
    if (!reports_.empty() || job_.arguments.has("--adaptive")) {
      distribute(evaluator.at(block));
    }
  });
}

// A report that fails gets no more.
void Results::distribute(const Response &block) {
  if (job_.arguments.has("--adaptive")) {
    adapted_mu_.insert(adapted_mu_.end(), block.mu.begin(), block.mu.end());
  }
  record_errors(block);
  std::erase_if(reports_, [&](const auto &report) {
    return !diagnostics_.attempt([&] { report->add(block); });
  });
}

void Results::record_errors(const Response &block) {
  for (int64_t line = 0; line < std::ssize(block.errors); ++line) {
    if (!std::isfinite(block.errors[line])) {
      lacks_estimate_ = true;
      continue;
    }
    for (int64_t output = 0; output < block.outputs; ++output) {
      if (const double error = block.output_errors[line * block.outputs + output];
          error > worst_.error) {
        worst_ = {error, output, block.mu[line / block.loads]};
      }
    }
  }
}

// The library itself warns of x and of the declared outputs.
void Results::review_errors(const Solution &solution, const Outputs &outputs) {
  if (lacks_estimate_ && job_.arguments.has("--errors") && diagnostics_.exit_code() == 0) {
    diagnostics_.warn("this solution has no error estimate, as when release 1.0 saved it; sweep "
                      "again to get one");
  }
  if (outputs.undeclared() && worst_.error > real_property(solution, "error_tolerance")) {
    note(join("the error of out", worst_.output + 1, " may be ", worst_.error,
              " times its size at ", "mu = ", worst_.mu.real(), std::showpos, worst_.mu.imag(),
              "i, since the solver did ", "not watch it; --errors prints all estimates"));
  }
}

} // namespace cli
