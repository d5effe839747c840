#pragma once

#include <stdexcept>
#include <string>

namespace infgmres_mex {

// An error on its way to the user. The package derives the identifier from the status name.
struct Failure : std::runtime_error {
  Failure(const char *status_name, const std::string &message)
      : std::runtime_error(message), status(status_name) {}
  const char *status;
};

inline void require(bool condition, const std::string &message) {
  if (!condition) {
    throw Failure("INFGMRES_ERROR_ARGUMENT", message);
  }
}

} // namespace infgmres_mex
