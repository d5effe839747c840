#pragma once

#include "inner/direct/direct_solver.hpp"
#include "inner/direct/ldlt/assembly_tree.hpp"

#include <optional>

namespace infgmres {

// The order of elimination for one symmetric pattern. Each step is taken once, when first needed.
// A pattern that is nearly dense is not ordered, and is one front.
class Analysis {
public:
  Analysis(std::shared_ptr<const Pattern> graph, Ordering ordering, Team &team);

  [[nodiscard]] const Pattern &graph() const { return *graph_; }
  [[nodiscard]] Ordering ordering() const { return ordering_; }

  const ldlt::AssemblyTree &tree();
  // Of the tree if there is one, and else a guess by minimum degree.
  ldlt::Counts counts();
  // By minimum degree, and without the zeros that fronts store. Nothing if that has not been run.
  [[nodiscard]] const std::optional<ldlt::Counts> &sparse_counts() const { return sparse_counts_; }

private:
  void order_by_minimum_degree();
  [[nodiscard]] bool dissection_may_pay() const;

  std::shared_ptr<const Pattern> graph_;
  Ordering ordering_;
  Team &team_;
  Buffer<Index> minimum_degree_order_;
  std::optional<ldlt::AssemblyTree> tree_;
  std::optional<ldlt::Counts> counts_;
  std::optional<ldlt::Counts> sparse_counts_;
};

} // namespace infgmres
