#include "inner/direct/analysis.hpp"

#include "base/error.hpp"
#include "inner/direct/ordering/nested_dissection.hpp"

#include <amd.h>

#include <array>

namespace infgmres {
namespace {

static_assert(sizeof(SuiteSparse_long) == sizeof(Index));

// With this share of all entries, no order can save much of the work.
constexpr double nearly_dense = 0.75;

// Returns the order, and sets the counts that AMD knows.
Buffer<Index> minimum_degree(const Pattern &graph, ldlt::Counts &counts) {
  const Index n = graph.rows();
  Buffer<Index> offsets(n + 1, 0), indices, order(n);
  indices.reserve(graph.entries() / 2 + 1);
  for (Index i = 0; i < n; ++i) {
    const auto row = graph.columns.begin() + graph.offsets[i];
    indices.insert(indices.end(), row,
                   std::lower_bound(row, graph.columns.begin() + graph.offsets[i + 1], i));
    offsets[i + 1] = std::ssize(indices);
  }
  std::array<double, AMD_INFO> info{};
  const auto longs = [](Buffer<Index> &array) {
    return reinterpret_cast<SuiteSparse_long *>(array.data());
  };
  const auto status =
      amd_l_order(n, longs(offsets), longs(indices), longs(order), nullptr, info.data());
  if (status == AMD_OUT_OF_MEMORY) {
    fail(INFGMRES_ERROR_OUT_OF_MEMORY, "out of memory in the ordering");
  }
  if (status < 0) {
    fail(INFGMRES_ERROR_INTERNAL, "AMD failed with status ", status);
  }
  counts.rows = static_cast<double>(n);
  counts.entries = counts.rows + info[AMD_LNZ];
  counts.multiply_adds = (counts.rows + info[AMD_NDIV]) / 2 + info[AMD_NMULTSUBS_LDL];
  return order;
}

} // namespace

Analysis::Analysis(std::shared_ptr<const Pattern> graph, Ordering ordering, Team &team)
    : graph_(std::move(graph)), ordering_(ordering), team_(team) {
  const auto n = static_cast<double>(graph_->rows());
  if (n > 0 && static_cast<double>(graph_->entries()) >= nearly_dense * n * n) {
    counts_ = counts_of(tree_.emplace(graph_->rows()));
  }
}

void Analysis::order_by_minimum_degree() {
  ldlt::Counts counts;
  minimum_degree_order_ = minimum_degree(*graph_, counts);
  counts_ = sparse_counts_ = counts;
}

bool Analysis::dissection_may_pay() const { return counts_->multiply_adds > 2e4 * counts_->rows; }

ldlt::Counts Analysis::counts() {
  if (!counts_) {
    order_by_minimum_degree();
  }
  return *counts_;
}

const ldlt::AssemblyTree &Analysis::tree() {
  if (tree_) {
    return *tree_;
  }
  if (ordering_ != Ordering::metis && !counts_) {
    order_by_minimum_degree();
  }
  if (ordering_ == Ordering::metis || (ordering_ == Ordering::automatic && dissection_may_pay())) {
    ldlt::AssemblyTree dissected(*graph_, nested_dissection(*graph_, team_));
    const ldlt::Counts counts = counts_of(dissected);
    if (ordering_ == Ordering::metis || counts.multiply_adds < counts_->multiply_adds) {
      tree_ = std::move(dissected);
    }
  }
  if (!tree_) {
    tree_.emplace(*graph_, minimum_degree_order_);
  }
  counts_ = counts_of(*tree_);
  minimum_degree_order_ = {};
  return *tree_;
}

} // namespace infgmres
