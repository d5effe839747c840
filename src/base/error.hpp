#pragma once

#include "base/types.hpp"

#include <infgmres/infgmres.h>

#include <stdexcept>
#include <string>
#include <string_view>

namespace infgmres {

// A failure, with the INFGMRES_ERROR_* status that the C layer returns for it.
class Error : public std::runtime_error {
public:
  Error(int status, const std::string &message) : std::runtime_error(message), status_(status) {}
  [[nodiscard]] int status() const { return status_; }

private:
  int status_;
};

// How a call that did not fail ended: INFGMRES_OK, or a warning and its explanation.
struct Outcome {
  int status = INFGMRES_OK;
  std::string message;
};

namespace detail {
void append(std::string &text, std::string_view part);
void append(std::string &text, double part);
void append(std::string &text, Complex part);
template <class Integer>
requires std::is_integral_v<Integer>
void append(std::string &text, Integer part) { text += std::to_string(part); }
} // namespace detail

// Joins strings and numbers into a message, whatever the locale.
template <class... Parts> std::string join(const Parts &...parts) {
  std::string text;
  (detail::append(text, parts), ...);
  return text;
}

template <class... Parts> [[noreturn]] void fail(int status, const Parts &...parts) {
  throw Error(status, join(parts...));
}

} // namespace infgmres
