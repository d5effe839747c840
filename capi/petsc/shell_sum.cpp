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
  ShellSum(const Terms &terms, PetscInt parts, HeldFailure &held)
      : terms_(terms), parts_(parts), held_(held) {
    Mat first = terms.list.front()->matrix();
    PetscInt rows = 0, all_rows = 0;
    check(MatGetLocalSize(first, &rows, nullptr));
    check(MatGetSize(first, &all_rows, nullptr));
    check(MatCreateShell(PetscObjectComm(as_object(first)), parts * rows, parts * rows,
                         parts * all_rows, parts * all_rows, this, matrix_.put()));
    check(MatShellSetOperation(matrix_, MATOP_MULT, reinterpret_cast<void (*)()>(multiply)));
    check(MatShellSetOperation(matrix_, MATOP_MULT_TRANSPOSE,
                               reinterpret_cast<void (*)()>(multiply_transposed)));
    if (std::ranges::all_of(terms.list, has_diagonal)) {
      check(MatShellSetOperation(matrix_, MATOP_GET_DIAGONAL,
                                 reinterpret_cast<void (*)()>(get_diagonal)));
    }
    input_.resize(rows);
    output_.resize(rows);
  }

  [[nodiscard]] bool assembled() const override { return false; }

  void set_coefficients(std::span<const Complex> f) override {
    f_.assign(f.begin(), f.end());
    signs_ = nullptr;
    // This tells the preconditioner that the matrix is new.
    check(MatAssemblyBegin(matrix_, MAT_FINAL_ASSEMBLY));
    check(MatAssemblyEnd(matrix_, MAT_FINAL_ASSEMBLY));
  }

  void set_signs(Vec signs) override { signs_ = signs; }

private:
  enum class Task { product, transposed_product, diagonal };

  static PetscErrorCode multiply(Mat shell, Vec x, Vec y) noexcept {
    return add_up(shell, Task::product, x, y);
  }
  static PetscErrorCode multiply_transposed(Mat shell, Vec x, Vec y) noexcept {
    return add_up(shell, Task::transposed_product, x, y);
  }
  static PetscErrorCode get_diagonal(Mat shell, Vec diagonal) noexcept {
    return add_up(shell, Task::diagonal, nullptr, diagonal);
  }

  // Sets input_ to one part of x, or of S x.
  void take_part(Vec x, PetscInt part, Vec signs) {
    const ReadEntries entries(x);
    for (std::size_t i = 0; i < input_.size(); ++i) {
      input_[i] = entries.begin()[i * parts_ + part];
    }
    if (signs != nullptr) {
      const ReadEntries sign(signs);
      for (std::size_t i = 0; i < input_.size(); ++i) {
        input_[i] *= sign.begin()[i * parts_ + part];
      }
    }
  }

  // Adds what one term makes of one part of x.
  void add_term(const Term &term, Complex factor, Task task, Vec x, PetscInt part, Vec result) {
    if (task == Task::diagonal) {
      term.get_diagonal(output_.data());
      factor = parts_ == 2 ? factor.real() : factor;
    } else if (task == Task::transposed_product) {
      take_part(x, part, signs_);
      term.multiply_transposed(input_.data(), output_.data());
      factor = parts_ == 2 ? std::conj(factor) : factor;
    } else {
      take_part(x, part, nullptr);
      term.multiply(input_.data(), output_.data());
    }
    factor *= part == 0 ? Complex(1) : Complex(0, 1);
    const WriteEntries sum(result);
    for (PetscInt to = 0; to < parts_; ++to) {
      const PetscScalar weight = as_scalar(to == 0 ? factor : factor.imag());
      for (std::size_t i = 0; i < output_.size(); ++i) {
        sum.begin()[i * parts_ + to] += weight * output_[i];
      }
    }
  }

  // The terms after a failure still run, since they may communicate.
  static PetscErrorCode add_up(Mat shell, Task task, Vec x, Vec result) {
    ShellSum *self = nullptr;
    PetscCall(MatShellGetContext(shell, &self));
    PetscCall(VecSet(result, 0));
    int failures = 0;
    for (std::size_t k = 0; k < self->f_.size(); ++k) {
      for (PetscInt part = 0; part < self->parts_ && self->f_[k] != 0.0; ++part) {
        failures += self->held_.attempt(
            [&] { self->add_term(*self->terms_.list[k], self->f_[k], task, x, part, result); });
      }
    }
    if (self->signs_ != nullptr && task != Task::transposed_product) {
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
  PetscInt parts_;
  HeldFailure &held_;
  std::vector<Complex> f_;
  std::vector<PetscScalar> input_, output_;
  Vec signs_ = nullptr;
};

} // namespace

std::unique_ptr<Combination> make_shell_sum(const Terms &terms, PetscInt parts, HeldFailure &held) {
  return std::make_unique<ShellSum>(terms, parts, held);
}

} // namespace infgmres::petsc
