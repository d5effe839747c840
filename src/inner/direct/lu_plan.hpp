#pragma once

#include "inner/direct/analysis.hpp"
#include "inner/direct/ldlt/factors.hpp"

namespace infgmres {

// How the multifrontal LU takes the unsymmetric matrices of one pattern. Its fronts are those of
// A + A^T. Rows that are out of order leave zeros on the diagonal and the pattern unsymmetric, and
// a matching puts them back. Saddle points keep their order, which a matching would only spoil.
class LuPlan {
public:
  // With `all`, no other solver is there to take what does not suit, so rows are moved regardless.
  enum class Patterns { nearly_symmetric, all };

  // `unmoved` is the analysis of the matrix as it is, and outlives the plan.
  LuPlan(const SparseMatrix &matrix, Analysis &unmoved, Team &team,
         Patterns patterns = Patterns::nearly_symmetric);

  // Whether the pattern is so nearly symmetric that few zeros are stored.
  [[nodiscard]] bool suits() const { return suits_; }
  [[nodiscard]] bool moves_rows() const { return moved_.has_value(); }
  Analysis &analysis() { return moved_ ? *moved_ : unmoved_; }

  // Only if it moves rows: the matrix to be factored, and the change that makes its factors solve
  // with the original.
  [[nodiscard]] SparseMatrix with_rows_moved(const SparseMatrix &matrix) const;
  void move_rows_back(ldlt::Factors &factors) const;

private:
  void try_matching(const SparseMatrix &matrix, Team &team, Patterns patterns);

  Analysis &unmoved_;
  std::optional<Analysis> moved_;
  std::shared_ptr<const Pattern> moved_pattern_;
  Buffer<std::int32_t> source_; // of each moved row
  bool suits_;
};

} // namespace infgmres
