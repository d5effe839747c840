#pragma once

#include "ranks.hpp"
#include "term.hpp"

namespace infgmres::petsc {

// The Mat S sum_k f_k(sigma) C_k at a center sigma, with a diagonal matrix S of signs.
//
// A real PETSc holds a complex sum in its real form, of twice the size: each entry a + ib becomes
// the block [a -b; b a], and a vector has the two parts of each entry in turn. The transpose of
// that form is the form of the conjugate transpose.
class Combination {
public:
  Combination(const Combination &) = delete;
  Combination &operator=(const Combination &) = delete;
  virtual ~Combination() = default;

  // The same Mat at every center, with the same nonzero pattern.
  [[nodiscard]] Mat matrix() const { return matrix_; }
  [[nodiscard]] virtual bool assembled() const = 0;

  // Both are collective. The first resets S to the identity.
  virtual void set_coefficients(std::span<const Complex> f) = 0;
  virtual void set_signs(Vec signs) = 0;

protected:
  Combination() = default;

  Owned<Mat> matrix_;
};

// An AIJ matrix, for terms that are all assembled.
std::unique_ptr<Combination> make_assembled_sum(const Terms &terms, const Ranks &ranks);

// The real form of such a sum.
std::unique_ptr<Combination> make_real_form(std::unique_ptr<Combination> assembled);

// A shell, in real form if each entry has two parts. A term that fails on one rank must not take
// that rank out of a KSP which the others go on with, so the failure goes to `held` and the result
// is NaN, which stops the KSP on all ranks.
std::unique_ptr<Combination> make_shell_sum(const Terms &terms, PetscInt parts, HeldFailure &held);

} // namespace infgmres::petsc
