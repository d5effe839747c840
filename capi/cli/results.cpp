#include "results.hpp"

#include "adaptive.hpp"
#include "matrix_market/writer.hpp"

#include <algorithm>
#include <array>
#include <vector>

namespace cli {
namespace {

using matrix_market::Matrix;

Solution select_rows(const Solution &solution, std::span<const int64_t> rows) {
  return create<infgmres_solution>(infgmres_solution_select, solution.get(), std::ssize(rows),
                                   rows.data(), 0);
}

// Sparse vectors, such as a few probes, are made dense only on the rows that they touch.
Solution project(const Solution &solution, Matrix vectors) {
  std::vector<int64_t> touched(vectors.row_indices.begin(), vectors.row_indices.end());
  touched.push_back(0); // so that zero vectors leave a row
  std::ranges::sort(touched);
  touched.erase(std::unique(touched.begin(), touched.end()), touched.end());
  Solution selected;
  if (std::ssize(touched) <= vectors.rows / 4) {
    selected = select_rows(solution, touched);
    vectors.rows = std::ssize(touched);
    for (std::int32_t &row : vectors.row_indices) {
      row = static_cast<std::int32_t>(std::ranges::lower_bound(touched, row) - touched.begin());
    }
  }
  return create<infgmres_solution>(infgmres_solution_project,
                                   (selected ? selected : solution).get(), vectors.columns,
                                   dense(vectors).data(), complex_flag(vectors.complex));
}

// The library refuses a real result exactly where x is complex, so ask it for one row.
bool is_real(const Solution &solution, std::span<const Complex> mu) {
  bool real = std::ranges::all_of(mu, [](Complex z) { return z.imag() == 0; });
  const Solution first_row = select_rows(solution, std::array<int64_t, 1>{0});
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
    writer.append(x);
  });
  writer.finish();
}

} // namespace

Results::Results(const Job &job, Diagnostics &diagnostics) : job_(job), diagnostics_(diagnostics) {
  reports_.push_back(make_csv(job));
  if (job.arguments.has("--touchstone")) {
    reports_.push_back(make_touchstone(job));
  }
  if (job.arguments.has("--plot")) {
    reports_.push_back(make_plot(job));
  }
}

void Results::write(const Solution &solution, std::optional<Matrix> output_vectors) {
  save("--save", solution);
  diagnostics_.attempt([&] {
    const Solution projected =
        output_vectors ? project(solution, std::move(*output_vectors)) : nullptr;
    const Solution &reported = projected ? projected : solution;
    save("--save-outputs", reported);
    report(reported);
  });
  if (const Argument *file = job_.arguments.find("--solutions")) {
    diagnostics_.attempt([&] {
      write_solutions(file->value, solution, adapted_mu_.empty() ? job_.mu.values : adapted_mu_);
    });
  }
}

void Results::save(std::string_view flag, const Solution &solution) {
  if (const Argument *file = job_.arguments.find(flag)) {
    diagnostics_.attempt(
        [&] { check(infgmres_solution_save(solution.get(), file->value.c_str())); });
  }
}

void Results::report(const Solution &solution) {
  const std::span<const Complex> mu = job_.mu.values;
  int64_t next = 0;
  if (job_.arguments.has("--adaptive")) {
    for (const MuRange &range : job_.mu.ranges) {
      report_values(solution, mu.subspan(next, range.first - next));
      distribute(sample_adaptively(solution, range, diagnostics_));
      next = range.first + range.count;
    }
  }
  report_values(solution, mu.subspan(next));
  for (const auto &report : reports_) {
    diagnostics_.attempt([&] { report->finish(); });
  }
}

void Results::report_values(const Solution &solution, std::span<const Complex> mu) {
  for_blocks(mu, job_.loads * (job_.outputs + 1), [&](std::span<const Complex> block) {
    if (!reports_.empty() || job_.arguments.has("--adaptive")) {
      distribute(evaluate_response(solution, block, diagnostics_));
    }
  });
}

// A report that fails gets no more.
void Results::distribute(const Response &block) {
  if (job_.arguments.has("--adaptive")) {
    adapted_mu_.insert(adapted_mu_.end(), block.mu.begin(), block.mu.end());
  }
  std::erase_if(reports_, [&](const auto &report) {
    return !diagnostics_.attempt([&] { report->add(block); });
  });
}

} // namespace cli
