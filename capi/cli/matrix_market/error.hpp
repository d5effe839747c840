#pragma once

#include <cstdint>
#include <sstream>
#include <stdexcept>
#include <string>

namespace matrix_market {

// Joins strings and numbers into a message.
template <class... Parts> std::string join(const Parts &...parts) {
  std::ostringstream text;
  (text << ... << parts);
  return text.str();
}

// A file that cannot be read or written, or whose content is wrong.
class Error : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;

  // Line 0 stands for the whole file.
  Error(const std::string &name, std::int64_t line, const std::string &cause)
      : std::runtime_error(join(name, line > 0 ? join(":", line) : "", ": ", cause)) {}
};

} // namespace matrix_market
