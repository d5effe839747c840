#include "outputs.hpp"

#include "formats/export.hpp"

#include <algorithm>

namespace cli {
namespace {

using matrix_market::Matrix;

// Sparse vectors, such as a few probes, are made dense only on the rows that they touch.
Solution project(const Solution &solution, Matrix vectors) {
  std::vector<int64_t> touched(vectors.row_indices.begin(), vectors.row_indices.end());
  touched.push_back(property(solution, "first_row")); // so that zero vectors leave a row
  std::ranges::sort(touched);
  touched.erase(std::unique(touched.begin(), touched.end()), touched.end());
  Solution selected;
  if (std::ssize(touched) <= vectors.rows / 4 || is_part(solution)) {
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

} // namespace

std::vector<std::string> output_labels(const Arguments &arguments, int64_t count) {
  std::vector<std::string> labels;
  for (const Argument &argument : arguments.all("--output-at")) {
    for (const std::string_view item : formats::split(argument.value, ',')) {
      labels.push_back(join(item.find('.') == std::string_view::npos ? "row " : "node ", item));
    }
  }
  labels.resize(std::ssize(labels) == count ? count : 0);
  return labels;
}

std::vector<std::string> output_labels(const Solution &solution) {
  std::vector<std::string> labels;
  for (int64_t k = 0; k < property(solution, "output_count"); ++k) {
    const char *label = "";
    check(infgmres_solution_output_label(solution.get(), k, &label));
    labels.emplace_back(label);
  }
  return labels;
}

Solution select_rows(const Solution &solution, std::span<const int64_t> rows) {
  return create<infgmres_solution>(infgmres_solution_select, solution.get(), std::ssize(rows),
                                   rows.data(), 0);
}

void Outputs::declare(infgmres_solver *solver, std::span<const std::string> labels) {
  if (!vectors_) {
    return;
  }
  const int flags = complex_flag(vectors_->complex);
  const auto c = compressed_columns(std::move(*vectors_));
  check(infgmres_solver_set_sparse_outputs(solver, count_, c.offsets.data(), c.indices.data(),
                                           c.values.data(), flags));
  for (int64_t k = 0; k < std::ssize(labels); ++k) {
    check(infgmres_solver_set_output_label(solver, k, labels[k].c_str()));
  }
  vectors_.reset();
}

Solution Outputs::of(const Solution &solution) const {
  if (vectors_) {
    return project(solution, *vectors_);
  }
  return count_ == 0 ? nullptr
                     : create<infgmres_solution>(infgmres_solution_outputs, solution.get());
}

} // namespace cli
