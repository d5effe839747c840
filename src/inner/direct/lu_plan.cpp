#include "inner/direct/lu_plan.hpp"

#include "inner/direct/symmetry.hpp"
#include "linalg/sparse_rows.hpp"

namespace infgmres {
namespace {

// The share of the entries off the diagonal that must have a mirror image. The first-order form
// [s I, -I; K, s M + C] has up to 0.6, and there UMFPACK needs a third of the operations.
constexpr double least_symmetry = 0.75;

double off_diagonal_entries(const Pattern &pattern) {
  Index count = pattern.entries();
  for (Index i = 0; i < pattern.rows(); ++i) {
    const auto columns = pattern.columns.begin();
    if (std::binary_search(columns + pattern.offsets[i], columns + pattern.offsets[i + 1], i)) {
      --count;
    }
  }
  return static_cast<double>(count);
}

bool is_nearly_symmetric(const Pattern &pattern, const Pattern &graph) {
  return &pattern == &graph ||
         off_diagonal_entries(graph) <= (2 - least_symmetry) * off_diagonal_entries(pattern);
}

bool has_zero_on_diagonal(const SparseMatrix &matrix) {
  return with_scalar(matrix.complex, [&]<class T>() {
    const SparseRows<T> a(matrix);
    Index i = 0;
    while (i < matrix.rows() && a.diagonal(i) != T{}) {
      ++i;
    }
    return i < matrix.rows();
  });
}

} // namespace

LuPlan::LuPlan(const SparseMatrix &matrix, Analysis &unmoved, Team &team, Patterns patterns)
    : unmoved_(unmoved), suits_(is_nearly_symmetric(*matrix.pattern, unmoved.graph())) {
  if (!suits_ && has_zero_on_diagonal(matrix)) {
    try_matching(matrix, team, patterns);
  }
}

void LuPlan::try_matching(const SparseMatrix &matrix, Team &team, Patterns patterns) {
  Buffer<std::int32_t> source = matched_rows(matrix);
  if (source.empty()) {
    return;
  }
  const auto &[offsets, columns] = *matrix.pattern;
  const auto pattern = std::make_shared<Pattern>();
  pattern->offsets.push_back(0);
  pattern->columns.reserve(columns.size());
  for (const Index row : source) {
    pattern->columns.insert(pattern->columns.end(), columns.begin() + offsets[row],
                            columns.begin() + offsets[row + 1]);
    pattern->offsets.push_back(std::ssize(pattern->columns));
  }
  std::shared_ptr<const Pattern> graph = symmetric_pattern(pattern);
  if (patterns == Patterns::all || is_nearly_symmetric(*pattern, *graph)) {
    moved_.emplace(std::move(graph), unmoved_.ordering(), team);
    moved_pattern_ = pattern;
    suits_ = true;
    source_ = std::move(source);
  }
}

SparseMatrix LuPlan::with_rows_moved(const SparseMatrix &matrix) const {
  SparseMatrix moved{moved_pattern_, Buffer<double>(matrix.values.size()), matrix.complex};
  const Buffer<Index> &offsets = matrix.pattern->offsets;
  const Index parts = width(matrix.complex);
  auto next = moved.values.begin();
  for (const Index row : source_) {
    next = std::copy(matrix.values.begin() + parts * offsets[row],
                     matrix.values.begin() + parts * offsets[row + 1], next);
  }
  return moved;
}

void LuPlan::move_rows_back(ldlt::Factors &factors) const {
  const Buffer<double> scales = factors.scales.rows;
  const ldlt::Labels slots = factors.slot_of[0];
  for (Index i = 0; i < std::ssize(source_); ++i) {
    factors.scales.rows[source_[i]] = scales[i];
    factors.slot_of[0][source_[i]] = slots[i];
  }
}

} // namespace infgmres
