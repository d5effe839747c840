#pragma once

#include "failure.hpp"

#include <complex>
#include <memory>
#include <span>
#include <utility>

// Owners of PETSc's and the core's handles, and access to the entries of vectors.
namespace infgmres::petsc {

constexpr bool complex_petsc = PetscDefined(USE_COMPLEX);
constexpr int scalar_flags = complex_petsc ? INFGMRES_COMPLEX : 0;

using Complex = std::complex<double>;

// With a real PETSc, the real part. That comes first, so this is right for both kinds.
inline PetscScalar as_scalar(const Complex &value) {
  return *reinterpret_cast<const PetscScalar *>(&value);
}

template <class Object> PetscObject as_object(Object object) {
  return reinterpret_cast<PetscObject>(object);
}

// One reference to a Mat, Vec or KSP.
template <class Object> class Owned {
public:
  Owned() = default;
  Owned(Owned &&other) noexcept : object_(std::exchange(other.object_, nullptr)) {}
  Owned &operator=(Owned &&other) noexcept {
    std::swap(object_, other.object_);
    return *this;
  }
  ~Owned() { static_cast<void>(PetscObjectDereference(as_object(object_))); }

  static Owned share(Object object) {
    check(PetscObjectReference(as_object(object)));
    Owned shared;
    shared.object_ = object;
    return shared;
  }

  // Where a PETSc function puts a new object.
  Object *put() {
    *this = Owned();
    return &object_;
  }
  operator Object() const { return object_; }

private:
  Object object_ = nullptr;
};

template <auto destroy> struct CoreDeleter {
  template <class Handle> void operator()(Handle *handle) const { destroy(handle); }
};
using CoreProblem = std::unique_ptr<infgmres_problem, CoreDeleter<infgmres_problem_destroy>>;
using CoreSolver = std::unique_ptr<infgmres_solver, CoreDeleter<infgmres_solver_destroy>>;
using CoreSolution = std::unique_ptr<infgmres_solution, CoreDeleter<infgmres_solution_destroy>>;

inline int64_t property(const infgmres_solution *solution, const char *name) {
  int64_t value = 0;
  check_core(infgmres_solution_get_int(solution, name, &value));
  return value;
}

// The local entries of a vector, to read (Scalar is const) or to change.
template <class Scalar> class Entries {
public:
  explicit Entries(Vec vector) : vector_(vector) {
    check(VecGetLocalSize(vector, &size_), INFGMRES_ERROR_ARGUMENT);
    if constexpr (std::is_const_v<Scalar>) {
      check(VecGetArrayRead(vector, &data_), INFGMRES_ERROR_ARGUMENT);
    } else {
      check(VecGetArray(vector, &data_), INFGMRES_ERROR_ARGUMENT);
    }
  }
  Entries(const Entries &) = delete;
  Entries &operator=(const Entries &) = delete;
  ~Entries() {
    if constexpr (std::is_const_v<Scalar>) {
      static_cast<void>(VecRestoreArrayRead(vector_, &data_));
    } else {
      static_cast<void>(VecRestoreArray(vector_, &data_));
    }
  }

  [[nodiscard]] Scalar *begin() const { return data_; }
  [[nodiscard]] Scalar *end() const { return data_ + size_; }

private:
  Vec vector_;
  Scalar *data_ = nullptr;
  PetscInt size_ = 0;
};
using ReadEntries = Entries<const PetscScalar>;
using WriteEntries = Entries<PetscScalar>;

// One local row of an AIJ matrix, with ascending columns. A matrix lends one row at a time.
class Row {
public:
  Row(Mat matrix, PetscInt row) : matrix_(matrix), row_(row) {
    check(MatGetRow(matrix, row, &size_, &columns_, &values_));
  }
  Row(const Row &) = delete;
  Row &operator=(const Row &) = delete;
  ~Row() { static_cast<void>(MatRestoreRow(matrix_, row_, &size_, &columns_, &values_)); }

  [[nodiscard]] std::span<const PetscInt> columns() const { return {columns_, columns_ + size_}; }
  [[nodiscard]] std::span<const PetscScalar> values() const { return {values_, values_ + size_}; }

private:
  Mat matrix_;
  PetscInt row_;
  PetscInt size_ = 0;
  const PetscInt *columns_ = nullptr;
  const PetscScalar *values_ = nullptr;
};

template <class Object> bool has_type(Object object, std::initializer_list<const char *> types) {
  for (const char *type : types) {
    PetscBool same = PETSC_FALSE;
    check(PetscObjectBaseTypeCompare(as_object(object), type, &same));
    if (same) {
      return true;
    }
  }
  return false;
}

} // namespace infgmres::petsc
