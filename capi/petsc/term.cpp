#include "term.hpp"

#include <petsc/private/petscimpl.h> // PetscObjectStateGet

namespace infgmres::petsc {
namespace {

// Lends an array to a vector.
class Placed {
public:
  Placed(Vec vector, const PetscScalar *array) : vector_(vector) {
    check(VecPlaceArray(vector, array));
  }
  Placed(const Placed &) = delete;
  Placed &operator=(const Placed &) = delete;
  ~Placed() { static_cast<void>(VecResetArray(vector_)); }

private:
  Vec vector_;
};

Owned<Vec> vector_without_array(Mat matrix) {
  MPI_Comm comm = PetscObjectComm(as_object(matrix));
  PetscInt rows = 0, all_rows = 0, block = 1;
  check(MatGetLocalSize(matrix, &rows, nullptr));
  check(MatGetSize(matrix, &all_rows, nullptr));
  check(MatGetBlockSize(matrix, &block));
  int ranks = 0;
  MPI_Comm_size(comm, &ranks);
  Owned<Vec> vector;
  check(ranks == 1 ? VecCreateSeqWithArray(comm, block, rows, nullptr, vector.put())
                   : VecCreateMPIWithArray(comm, block, rows, all_rows, nullptr, vector.put()));
  return vector;
}

} // namespace

Term::Term(std::string label, std::string coefficient, Mat matrix, HeldFailure &held)
    : label_(std::move(label)), coefficient_(std::move(coefficient)),
      matrix_(Owned<Mat>::share(matrix)), held_(held),
      assembled_(
          has_type(matrix, {MATSEQAIJ, MATMPIAIJ, MATSEQBAIJ, MATMPIBAIJ, MATSEQSBAIJ, MATMPISBAIJ,
                            MATSEQDENSE, MATMPIDENSE, MATCONSTANTDIAGONAL, diagonal_type})),
      input_(vector_without_array(matrix)), output_(vector_without_array(matrix)) {}

template <auto product> int Term::apply(void *context, const double *x, double *y) noexcept {
  const Term &term = *static_cast<const Term *>(context);
  return term.held_.attempt([&] {
    (term.*product)(reinterpret_cast<const PetscScalar *>(x), reinterpret_cast<PetscScalar *>(y));
  });
}

void Term::add_to(infgmres_problem *problem) {
  int64_t index = 0;
  check_core(infgmres_problem_get_int(problem, "terms", &index));
  check_core(infgmres_problem_add_operator(problem, coefficient_.c_str(), apply<&Term::multiply>,
                                           this, scalar_flags));
  check_core(infgmres_problem_set_operator_transpose(problem, index,
                                                     apply<&Term::multiply_transposed>, this));
}

bool Term::known_symmetric() const {
  PetscBool known = PETSC_FALSE, symmetric = PETSC_FALSE;
  check(MatIsSymmetricKnown(matrix_, &known, &symmetric));
  return known && symmetric;
}

void Term::multiply(const PetscScalar *x, PetscScalar *y) const {
  const Placed input(input_, x), output(output_, y);
  check_product(MatMult(matrix_, input_, output_));
}

void Term::multiply_transposed(const PetscScalar *x, PetscScalar *y) const {
  if (known_symmetric()) {
    return multiply(x, y);
  }
  PetscBool possible = PETSC_FALSE;
  check(MatHasOperation(matrix_, MATOP_MULT_TRANSPOSE, &possible));
  if (!possible) {
    fail(INFGMRES_ERROR_STATE, "the transpose of ", label_,
         " is needed, but its matrix has no MatMultTranspose: give it MATOP_MULT_TRANSPOSE, or set "
         "MAT_SYMMETRIC if it is symmetric");
  }
  const Placed input(input_, x), output(output_, y);
  check_product(MatMultTranspose(matrix_, input_, output_));
}

void Term::get_diagonal(PetscScalar *diagonal) const {
  const Placed output(output_, diagonal);
  check_product(MatGetDiagonal(matrix_, output_));
}

void Term::check_product(PetscErrorCode code) const {
  try {
    check(code, INFGMRES_ERROR_CALLBACK);
  } catch (const Failure &failure) {
    fail(failure.status, "the matrix of ", label_, " failed with ", failure.message.data());
  }
}

void Term::check_unchanged() {
  PetscObjectState state = 0;
  check(PetscObjectStateGet(as_object(matrix()), &state));
  if (assembled_ && state_.value_or(state) != state) {
    fail(INFGMRES_ERROR_STATE, "the matrix of ", label_,
         " has changed since the first run; create a new problem for it");
  }
  state_ = state;
}

} // namespace infgmres::petsc
