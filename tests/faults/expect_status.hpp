#pragma once

#include "support/client.hpp"

#include <gtest/gtest.h>

namespace faults {

inline void expect_status(const char *file, int line, int status, int wanted,
                          std::initializer_list<std::string> phrases) {
  bool right = status == wanted;
  std::string quoted;
  for (const std::string &phrase : phrases) {
    right = right && support::message_has(phrase);
    quoted += " [" + phrase + "]";
  }
  if (!right) {
    ADD_FAILURE_AT(file, line) << "wanted " << infgmres_status_name(wanted) << quoted << ", got "
                               << infgmres_status_name(status) << ": " << infgmres_last_error();
  }
}

} // namespace faults

// The call returns that status, and the message holds each of the phrases.
#define EXPECT_STATUS(call, wanted, ...)                                                           \
  faults::expect_status(__FILE__, __LINE__, call, wanted, {__VA_ARGS__})
