#include "combination.hpp"

#include <algorithm>

namespace infgmres::petsc {
namespace {

// MatConvert needs MatGetRow, which a diagonal matrix may lack.
Owned<Mat> aij_of_diagonal(Mat matrix) {
  PetscInt rows = 0;
  Owned<Vec> diagonal;
  Owned<Mat> copy;
  check(MatGetLocalSize(matrix, &rows, nullptr));
  check(MatCreateAIJ(PetscObjectComm(as_object(matrix)), rows, rows, PETSC_DETERMINE,
                     PETSC_DETERMINE, 1, nullptr, 0, nullptr, copy.put()));
  check(MatCreateVecs(copy, nullptr, diagonal.put()));
  check(MatGetDiagonal(matrix, diagonal));
  check(MatDiagonalSet(copy, diagonal, INSERT_VALUES));
  return copy;
}

Owned<Mat> as_aij(Mat matrix) {
  if (has_type(matrix, {diagonal_type})) {
    return aij_of_diagonal(matrix);
  }
  if (has_type(matrix, {MATSEQAIJ, MATMPIAIJ})) {
    return Owned<Mat>::share(matrix);
  }
  Owned<Mat> converted;
  check(MatConvert(matrix, MATAIJ, MAT_INITIAL_MATRIX, converted.put()));
  return converted;
}

bool covers_local_pattern(Mat whole, Mat part) {
  PetscInt begin = 0, end = 0;
  check(MatGetOwnershipRange(whole, &begin, &end));
  for (PetscInt row = begin; row < end; ++row) {
    if (!std::ranges::includes(Row(whole, row).columns(), Row(part, row).columns())) {
      return false;
    }
  }
  return true;
}

double stored_entries(Mat matrix) {
  MatInfo info;
  check(MatGetInfo(matrix, MAT_GLOBAL_SUM, &info));
  return info.nz_used;
}

class AssembledSum final : public Combination {
public:
  // The pattern is the union of all terms', so that a factorization is analyzed only once.
  AssembledSum(const Terms &terms, const Ranks &ranks) : terms_(terms) {
    check(MatDuplicate(as_aij(terms.list.front()->matrix()), MAT_COPY_VALUES, matrix_.put()));
    for (const std::unique_ptr<Term> &term : std::span(terms.list).subspan(1)) {
      const Owned<Mat> part = as_aij(term->matrix());
      bool covered = false;
      ranks.together([&] { covered = covers_local_pattern(matrix_, part); });
      if (ranks.any(!covered)) {
        check(MatAXPY(matrix_, 1, part, DIFFERENT_NONZERO_PATTERN));
      }
    }
    for (const std::unique_ptr<Term> &term : terms.list) {
      MatNullSpace modes = nullptr;
      check(MatGetNearNullSpace(term->matrix(), &modes));
      if (modes != nullptr) {
        check(MatSetNearNullSpace(matrix_, modes));
        break;
      }
    }
  }

  [[nodiscard]] bool assembled() const override { return true; }

  void set_coefficients(std::span<const Complex> f) override {
    check(MatZeroEntries(matrix_));
    const double entries = stored_entries(matrix_);
    for (std::size_t k = 0; k < f.size(); ++k) {
      if (f[k] == 0.0) {
        continue;
      }
      const Owned<Mat> part = as_aij(terms_.list[k]->matrix());
      const bool same = stored_entries(part) == entries;
      check(MatAXPY(matrix_, as_scalar(f[k]), part,
                    same ? SAME_NONZERO_PATTERN : SUBSET_NONZERO_PATTERN));
    }
    // The copy of the first term may have brought along properties that the sum lacks.
    for (const MatOption property : {MAT_SPD, MAT_HERMITIAN}) {
      check(MatSetOption(matrix_, property, PETSC_FALSE));
    }
    const bool symmetric = std::ranges::all_of(terms_.list, &Term::known_symmetric);
    check(MatSetOption(matrix_, MAT_SYMMETRIC, symmetric ? PETSC_TRUE : PETSC_FALSE));
  }

  void set_signs(Vec signs) override {
    PetscBool known = PETSC_FALSE, symmetric = PETSC_FALSE;
    check(MatIsSymmetricKnown(matrix_, &known, &symmetric));
    check(MatDiagonalScale(matrix_, signs, nullptr));
    check(MatSetOption(matrix_, MAT_SYMMETRIC, symmetric));
  }

private:
  const Terms &terms_;
};

} // namespace

std::unique_ptr<Combination> make_assembled_sum(const Terms &terms, const Ranks &ranks) {
  return std::make_unique<AssembledSum>(terms, ranks);
}

} // namespace infgmres::petsc
