#pragma once

#include <infgmres/infgmres_petsc.h>

#include <array>
#include <optional>
#include <sstream>
#include <string>

namespace infgmres::petsc {

// A status with its message, which is thrown for errors and returned for warnings. It has a fixed
// size, so that it can be made and broadcast when memory has run out.
struct Failure {
  Failure() = default;
  Failure(int code, const char *text) noexcept;

  // What the exception that is being handled amounts to.
  static Failure current() noexcept;

  int status = INFGMRES_OK;
  std::array<char, 2048> message{};
};

template <class... Parts> [[noreturn]] void fail(int status, const Parts &...parts) {
  std::ostringstream text;
  (text << ... << parts);
  throw Failure(status, text.str().c_str());
}

template <class Pointer> Pointer required(const char *name, Pointer pointer) {
  if (pointer == nullptr) {
    fail(INFGMRES_ERROR_ARGUMENT, name, " is NULL");
  }
  return pointer;
}

// Throws an error of the core library, and returns its warning or success.
Failure check_core(int status);

// Throws PETSc's error with the given status. It needs an ErrorTrap for the message.
void check(PetscErrorCode code, int status = INFGMRES_ERROR_INNER_SOLVER);

// While one exists, PETSc neither prints nor aborts, and its message is kept for check().
class ErrorTrap {
public:
  ErrorTrap() noexcept;
  ErrorTrap(const ErrorTrap &) = delete;
  ErrorTrap &operator=(const ErrorTrap &) = delete;
  ~ErrorTrap();

private:
  bool installed_;
};

bool petsc_is_running() noexcept;

// Keeps the first failure of callbacks, which can only return a code.
class HeldFailure {
public:
  // Returns 0 if the work succeeds.
  template <class Work> int attempt(const Work &work) noexcept {
    const ErrorTrap trap;
    try {
      work();
      return 0;
    } catch (...) {
      if (!first_) {
        first_ = Failure::current();
      }
      return 1;
    }
  }

  // Throws the failure, if there is one, and forgets it.
  void release();
  void forget() { first_.reset(); }

private:
  std::optional<Failure> first_;
};

} // namespace infgmres::petsc
