#pragma once

#include <charconv>

namespace platform {

// As std::from_chars for a double, where the standard library has none.
std::from_chars_result from_chars_by_strtod(const char *first, const char *last, double &value);

inline std::from_chars_result from_chars(const char *first, const char *last, double &value) {
#if defined(__cpp_lib_to_chars)
  return std::from_chars(first, last, value);
#else
  return from_chars_by_strtod(first, last, value);
#endif
}

} // namespace platform
