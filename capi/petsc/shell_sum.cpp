#include "combination.hpp"

#include <algorithm>
#include <limits>

namespace infgmres::petsc {
namespace {

bool has_diagonal(const std::unique_ptr<Term> &term) {
  PetscBool has = PETSC_FALSE;
  check(MatHasOperation(term->matrix(), MATOP_GET_DIAGONAL, &has));
  return has;
}

class ShellSum final : public Combination {
public:
  ShellSum(const Terms &terms, HeldFailure &held) : terms_(terms), held_(held) {
    Mat first = terms.list.front()->matrix();
    PetscInt rows = 0, all_rows = 0;
    check(MatGetLocalSize(first, &rows, nullptr));
    check(MatGetSize(first, &all_rows, nullptr));
    check(MatCreateShell(PetscObjectComm(as_object(first)), rows, rows, all_rows, all_rows, this,
                         matrix_.put()));
    check(MatShellSetOperation(matrix_, MATOP_MULT, reinterpret_cast<void (*)()>(multiply)));
    if (std::ranges::all_of(terms.list, has_diagonal)) {
      check(MatShellSetOperation(matrix_, MATOP_GET_DIAGONAL,
                                 reinterpret_cast<void (*)()>(get_diagonal)));
    }
    part_.resize(rows);
  }

  [[nodiscard]] bool assembled() const override { return false; }

  void set_coefficients(std::span<const PetscScalar> f) override {
    f_.assign(f.begin(), f.end());
    signs_ = nullptr;
    // This tells the preconditioner that the matrix is new.
    check(MatAssemblyBegin(matrix_, MAT_FINAL_ASSEMBLY));
    check(MatAssemblyEnd(matrix_, MAT_FINAL_ASSEMBLY));
  }

  void set_signs(Vec signs) override { signs_ = signs; }

private:
  static PetscErrorCode multiply(Mat shell, Vec x, Vec y) noexcept {
    return add_up(shell, y, [x](const Term &term, PetscScalar *part) {
      term.multiply(ReadEntries(x).begin(), part);
    });
  }

  static PetscErrorCode get_diagonal(Mat shell, Vec diagonal) noexcept {
    return add_up(shell, diagonal,
                  [](const Term &term, PetscScalar *part) { term.get_diagonal(part); });
  }

  // result = S sum_k f_k part_k. The terms after a failure still run, since they may communicate.
  template <class Part> static PetscErrorCode add_up(Mat shell, Vec result, const Part &part_of) {
    ShellSum *self = nullptr;
    PetscCall(MatShellGetContext(shell, &self));
    PetscCall(VecSet(result, 0));
    int failures = 0;
    for (std::size_t k = 0; k < self->f_.size(); ++k) {
      const PetscScalar factor = self->f_[k];
      if (factor == 0.0) {
        continue;
      }
      failures += self->held_.attempt([&] {
        part_of(*self->terms_.list[k], self->part_.data());
        const WriteEntries sum(result);
        std::ranges::transform(sum, self->part_, sum.begin(),
                               [factor](PetscScalar a, PetscScalar b) { return a + factor * b; });
      });
    }
    if (self->signs_ != nullptr) {
      PetscCall(VecPointwiseMult(result, result, self->signs_));
    }
    if (failures > 0) {
      self->held_.attempt([result] {
        const WriteEntries sum(result);
        std::ranges::fill(sum, std::numeric_limits<double>::quiet_NaN());
      });
    }
    return PetscErrorCode{};
  }

  const Terms &terms_;
  HeldFailure &held_;
  std::vector<PetscScalar> f_, part_;
  Vec signs_ = nullptr;
};

} // namespace

std::unique_ptr<Combination> make_shell_sum(const Terms &terms, HeldFailure &held) {
  return std::make_unique<ShellSum>(terms, held);
}

} // namespace infgmres::petsc
