#include "base/error.hpp"

#include <array>
#include <charconv>

namespace infgmres::detail {

void append(std::string &text, std::string_view part) { text += part; }

void append(std::string &text, double part) {
  std::array<char, 32> digits{};
  const auto written = std::to_chars(digits.data(), digits.data() + digits.size(), part,
                                     std::chars_format::general, 7);
  text.append(digits.data(), written.ptr);
}

void append(std::string &text, Complex part) {
  append(text, part.real());
  if (part.imag() != 0) {
    text += part.imag() < 0 ? '-' : '+';
    append(text, std::abs(part.imag()));
    text += 'i';
  }
}

} // namespace infgmres::detail
