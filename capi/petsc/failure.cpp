#include "failure.hpp"

#include <cstdio>
#include <cstring>
#include <utility>

namespace infgmres::petsc {
namespace {

thread_local std::array<char, 1024> petsc_message{};

// PETSc calls this where an error arises, and again in each function that passes it on.
PetscErrorCode record(MPI_Comm, int, const char *function, const char *, PetscErrorCode code,
                      PetscErrorType type, const char *message, void *) {
  if (type == PETSC_ERROR_INITIAL || petsc_message[0] == '\0') {
    const bool has_text = type == PETSC_ERROR_INITIAL && message != nullptr;
    std::snprintf(petsc_message.data(), petsc_message.size(), " in %s%s%s",
                  function != nullptr ? function : "a function", has_text ? ": " : "",
                  has_text ? message : "");
  }
  return code;
}

} // namespace

Failure::Failure(int code, const char *text) noexcept : status(code) {
  std::snprintf(message.data(), message.size(), "%s", text);
}

Failure Failure::current() noexcept {
  try {
    throw;
  } catch (const Failure &failure) {
    return failure;
  } catch (const std::bad_alloc &) {
    return {INFGMRES_ERROR_OUT_OF_MEMORY, "out of memory"};
  } catch (const std::exception &error) {
    return {INFGMRES_ERROR_INTERNAL, error.what()};
  } catch (...) {
    return {INFGMRES_ERROR_CALLBACK, "a callback threw an exception"};
  }
}

Failure check_core(int status) {
  if (status == INFGMRES_OK) {
    return {};
  }
  // The message begins with the name of a function that the user did not call.
  const char *message = infgmres_last_error();
  const char *colon = std::strstr(message, ": ");
  const char *cause = colon != nullptr ? colon + 2 : message;
  if (status < 0) {
    throw Failure(status, cause);
  }
  return {status, cause};
}

void check(PetscErrorCode code, int status) {
  if (code != 0) {
    const auto message = std::exchange(petsc_message, {});
    fail(code == PETSC_ERR_MEM ? INFGMRES_ERROR_OUT_OF_MEMORY : status, "PETSc error ", code,
         message.data());
  }
}

bool petsc_is_running() noexcept { return PetscInitializeCalled && !PetscFinalizeCalled; }

ErrorTrap::ErrorTrap() noexcept
    : installed_(petsc_is_running() && PetscPushErrorHandler(record, nullptr) == 0) {
  petsc_message[0] = '\0';
}

ErrorTrap::~ErrorTrap() {
  if (installed_) {
    static_cast<void>(PetscPopErrorHandler());
  }
}

void HeldFailure::release() {
  if (const std::optional<Failure> failure = std::exchange(first_, std::nullopt)) {
    throw Failure(*failure);
  }
}

} // namespace infgmres::petsc
