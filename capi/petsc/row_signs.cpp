#include "row_signs.hpp"

#include "handles.hpp"

#include <vector>

namespace infgmres::petsc {
namespace {

struct RowKind {
  bool coupled = false;
  bool negative = false;
};

std::vector<RowKind> classify_rows(Mat matrix, PetscInt parts) {
  PetscInt begin = 0, end = 0;
  check(MatGetOwnershipRange(matrix, &begin, &end));
  std::vector<RowKind> kinds(end - begin);
  for (PetscInt i = begin; i < end; ++i) {
    const Row row(matrix, i);
    RowKind &kind = kinds[i - begin];
    for (std::size_t entry = 0; entry < row.columns().size(); ++entry) {
      const PetscScalar value = row.values()[entry];
      if (row.columns()[entry] == i) {
        kind.negative = PetscRealPart(value) < 0;
      } else if (value != 0.0 && row.columns()[entry] / parts != i / parts) {
        kind.coupled = true;
      }
    }
  }
  return kinds;
}

} // namespace

bool choose_row_signs(Mat matrix, PetscInt parts, const Ranks &ranks, Vec signs) {
  std::vector<RowKind> kinds;
  ranks.together([&] { kinds = classify_rows(matrix, parts); });
  bool obstacle = false;
  for (const RowKind kind : kinds) {
    obstacle = obstacle || (kind.coupled && !kind.negative);
  }
  const bool negate_coupled = !ranks.any(obstacle);

  bool any_negated = false;
  const WriteEntries entries(signs);
  PetscScalar *sign = entries.begin();
  for (const RowKind kind : kinds) {
    const bool negated = kind.coupled ? negate_coupled : kind.negative;
    *sign++ = negated ? -1 : 1;
    any_negated = any_negated || negated;
  }
  return ranks.any(any_negated);
}

} // namespace infgmres::petsc
