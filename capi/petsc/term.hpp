#pragma once

#include "handles.hpp"

#include <vector>

namespace infgmres::petsc {

// MATDIAGONAL, which PETSc has from 3.20 on.
inline constexpr MatType diagonal_type = "diagonal";

// One Mat of the user's, which is applied to plain arrays of local rows.
class Term {
public:
  // The label names the term in messages. Failures of the callbacks go to `held`.
  Term(std::string label, std::string coefficient, Mat matrix, HeldFailure &held);

  // Makes it the next term of a core problem, with its transpose.
  void add_to(infgmres_problem *problem);

  void multiply(const PetscScalar *x, PetscScalar *y) const;
  void multiply_transposed(const PetscScalar *x, PetscScalar *y) const;
  void get_diagonal(PetscScalar *diagonal) const;

  [[nodiscard]] Mat matrix() const { return matrix_; }
  // Whether its entries are stored in a format that converts to AIJ.
  [[nodiscard]] bool assembled() const { return assembled_; }
  [[nodiscard]] bool known_symmetric() const;

  // Fails if an assembled matrix has changed since the first such call.
  void check_unchanged();

private:
  // An infgmres_operator_callback, whose context is a Term.
  template <auto product> static int apply(void *context, const double *x, double *y) noexcept;
  void check_product(PetscErrorCode code) const;

  std::string label_, coefficient_;
  Owned<Mat> matrix_;
  HeldFailure &held_;
  bool assembled_;
  Owned<Vec> input_, output_; // without arrays of their own
  std::optional<PetscObjectState> state_;
};

// The terms of A(mu) or P(mu), and a core problem with the same coefficients.
struct Terms {
  CoreProblem problem;
  std::vector<std::unique_ptr<Term>> list;
};

} // namespace infgmres::petsc
