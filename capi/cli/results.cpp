#include "results.hpp"

#include "matrix_market/text_output.hpp"
#include "matrix_market/writer.hpp"

#include <algorithm>
#include <array>
#include <vector>

namespace cli {
namespace {

using matrix_market::Matrix;

// Calls body on runs of mu that are long enough for matrix products and small enough to hold.
template <class Body>
void for_blocks(std::span<const Complex> mu, int64_t numbers_per_mu, const Body &body) {
  constexpr int64_t numbers_per_block = 1 << 22;
  constexpr int64_t longest = 1 << 14;
  const std::size_t length = std::clamp<int64_t>(numbers_per_block / numbers_per_mu, 1, longest);
  for (std::size_t start = 0; start < mu.size(); start += length) {
    body(mu.subspan(start, std::min(length, mu.size() - start)));
  }
}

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

// outputs is empty if there are none.
void print_csv(const Solution &solution, const Solution &outputs, std::span<const Complex> mu,
               Diagnostics &diagnostics) {
  const int64_t columns = property(solution, "columns");
  const int64_t output_count = outputs ? property(outputs, "rows") : 0;
  matrix_market::TextOutput csv;
  csv << "mu_re,mu_im," << (columns > 1 ? "column," : "") << "residual,norm";
  for (int64_t k = 1; k <= output_count; ++k) {
    csv << join(",out", k, "_re,out", k, "_im");
  }
  csv << "\n";

  std::vector<Complex> values;
  for_blocks(mu, columns * (output_count + 1), [&](std::span<const Complex> block) {
    const int64_t lines = std::ssize(block) * columns;
    std::vector<double> norms(lines);
    std::vector<double> residuals(lines);
    diagnostics.note(infgmres_solution_norm(solution.get(), std::ssize(block),
                                            doubles(block.data()), norms.data(), residuals.data(),
                                            INFGMRES_COMPLEX));
    if (outputs) {
      evaluate(outputs, block, values);
    }
    for (int64_t line = 0; line < lines; ++line) {
      csv << block[line / columns].real() << "," << block[line / columns].imag() << ",";
      if (columns > 1) {
        csv << std::to_string(line % columns + 1) << ",";
      }
      csv << residuals[line] << "," << norms[line];
      for (const Complex value : std::span(values).subspan(line * output_count, output_count)) {
        csv << "," << value.real() << "," << value.imag();
      }
      csv << "\n";
    }
  });
  csv.finish();
}

} // namespace

void write_results(const Arguments &arguments, const Solution &solution,
                   std::optional<Matrix> output_vectors, std::span<const Complex> mu,
                   Diagnostics &diagnostics) {
  const auto save = [&](std::string_view flag, const Solution &saved) {
    if (const Argument *file = arguments.find(flag)) {
      diagnostics.attempt([&] { check(infgmres_solution_save(saved.get(), file->value.c_str())); });
    }
  };
  save("--save", solution);
  diagnostics.attempt([&] {
    const Solution outputs =
        output_vectors ? project(solution, std::move(*output_vectors)) : nullptr;
    save("--save-outputs", outputs);
    const bool holds_outputs = !outputs && property(solution, "outputs") != 0;
    print_csv(solution, holds_outputs ? solution : outputs, mu, diagnostics);
  });
  if (const Argument *file = arguments.find("--solutions")) {
    diagnostics.attempt([&] { write_solutions(file->value, solution, mu); });
  }
}

} // namespace cli
