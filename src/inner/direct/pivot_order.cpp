// Gaussian elimination row by row, with threshold pivoting among the columns.
#include "inner/direct/pivot_order.hpp"

#include "inner/direct/scaling.hpp"
#include "linalg/sparse_rows.hpp"

#include <numeric>
#include <queue>

namespace infgmres {
namespace {

// A diagonal of this part of the largest entry in its row keeps the fill that was planned.
constexpr double least_share_of_diagonal = 0.01;

template <class T> class RowElimination {
public:
  explicit RowElimination(const SparseMatrix &matrix)
      : a_(matrix), scales_(balanced_scales(matrix).columns), diagonal_of_row_(matrix.rows()),
        work_(matrix.rows()), seen_at_(matrix.rows(), -1) {
    std::iota(diagonal_of_row_.begin(), diagonal_of_row_.end(), 0);
    row_of_diagonal_ = diagonal_of_row_;
    order_.step_of_row.resize(matrix.rows());
    order_.step_of_column.assign(matrix.rows(), -1);
    order_.lower.offsets.push_back(0);
    order_.upper.offsets.push_back(0);
  }

  // False if the row has no pivot.
  bool eliminate(std::int32_t row) {
    const auto step = static_cast<std::int32_t>(pivots_.size());
    const std::vector<std::int32_t> &open = reduced(row, step);
    const auto size = [&](Index column) { return magnitude(work_[column]) * scales_[column]; };
    const auto largest = std::ranges::max_element(open, {}, size);
    if (largest == open.end() || !std::isnormal(size(*largest))) {
      return false;
    }
    const std::int32_t diagonal = diagonal_of_row_[row];
    const bool stays =
        seen_at_[diagonal] == step && size(diagonal) >= least_share_of_diagonal * size(*largest);
    const std::int32_t pivot = stays ? diagonal : *largest;
    // The row that loses its diagonal gets this one's.
    diagonal_of_row_[row_of_diagonal_[pivot]] = diagonal;
    row_of_diagonal_[diagonal] = row_of_diagonal_[pivot];

    order_.step_of_row[row] = order_.step_of_column[pivot] = step;
    order_.scales.push_back(scales_[pivot]);
    pivots_.push_back(pivot);
    const T inverse = 1.0 / work_[pivot];
    for (const std::int32_t column : open) {
      if (column != pivot) {
        order_.upper.columns.push_back(column);
        upper_.push_back(times(work_[column], inverse));
      }
    }
    order_.upper.offsets.push_back(std::ssize(upper_));
    return true;
  }

  [[nodiscard]] Index entries() const { return order_.lower.entries() + order_.upper.entries(); }

  PivotOrder finish() {
    for (std::int32_t &column : order_.upper.columns) {
      column = order_.step_of_column[column];
    }
    auto &[offsets, columns] = order_.upper;
    for (Index row = 0; row < order_.upper.rows(); ++row) {
      std::sort(columns.begin() + offsets[row], columns.begin() + offsets[row + 1]);
    }
    return std::move(order_);
  }

private:
  // Subtracts the earlier rows, and returns the columns in which entries are left.
  const std::vector<std::int32_t> &reduced(std::int32_t row, std::int32_t step) {
    open_.clear();
    const auto add = [&](std::int32_t column, T value) {
      if (std::exchange(seen_at_[column], step) == step) {
        work_[column] += value;
        return;
      }
      work_[column] = value;
      const std::int32_t earlier = order_.step_of_column[column];
      earlier >= 0 ? waiting_.push(earlier) : open_.push_back(column);
    };
    a_.each(row, add);
    while (!waiting_.empty()) {
      const std::int32_t k = waiting_.top();
      waiting_.pop();
      order_.lower.columns.push_back(k);
      const T factor = -work_[pivots_[k]];
      for (Index e = order_.upper.offsets[k]; e < order_.upper.offsets[k + 1]; ++e) {
        add(order_.upper.columns[e], times(factor, upper_[e]));
      }
    }
    order_.lower.offsets.push_back(std::ssize(order_.lower.columns));
    return open_;
  }

  SparseRows<T> a_;
  Buffer<double> scales_;
  PivotOrder order_;                 // until the end, U has the columns of the matrix
  std::vector<T> upper_;             // each row over its pivot
  std::vector<std::int32_t> pivots_; // their columns
  std::vector<std::int32_t> diagonal_of_row_;
  std::vector<std::int32_t> row_of_diagonal_;
  std::vector<T> work_;
  std::vector<std::int32_t> seen_at_; // the latest step whose row has that column
  std::vector<std::int32_t> open_;
  std::priority_queue<std::int32_t, std::vector<std::int32_t>, std::greater<>> waiting_;
};

} // namespace

std::optional<PivotOrder> find_pivot_order(const SparseMatrix &matrix,
                                           std::span<const std::int32_t> rows, Index most_entries) {
  return with_scalar(matrix.complex, [&]<class T>() -> std::optional<PivotOrder> {
    RowElimination<T> elimination(matrix);
    for (const std::int32_t row : rows) {
      if (!elimination.eliminate(row) || elimination.entries() > most_entries) {
        return std::nullopt;
      }
    }
    return elimination.finish();
  });
}

} // namespace infgmres
