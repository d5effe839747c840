#include "platform/numbers.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <string>
#include <string_view>

namespace platform {
namespace {

const char *end_of_digits(const char *first, const char *last) {
  return std::find_if(first, last, [](char letter) { return letter < '0' || letter > '9'; });
}

// Zero if none starts there. Otherwise `next` moves past it.
long long read_exponent(const char *&next, const char *last) {
  if (last - next < 2 || (*next != 'e' && *next != 'E')) {
    return 0;
  }
  const bool negative = next[1] == '-';
  const char *digits = next + (negative || next[1] == '+' ? 2 : 1);
  const char *end = end_of_digits(digits, last);
  long long exponent = 0;
  for (; digits != end; next = ++digits) {
    exponent = std::min(10 * exponent + (*digits - '0'), 1LL << 50);
  }
  return negative ? -exponent : exponent;
}

} // namespace

// strtod is given no decimal point, so the locale does not matter.
std::from_chars_result from_chars_by_strtod(const char *first, const char *last, double &value) {
  const bool negative = first != last && *first == '-';
  const char *start = first + (negative ? 1 : 0);
  for (const std::string_view word : {"infinity", "inf", "nan"}) {
    if (last - start >= std::ssize(word) &&
        std::equal(word.begin(), word.end(), start,
                   [](char lower, char any) { return lower == (any | ('a' - 'A')); })) {
      value = std::copysign(word == "nan" ? std::nan("") : HUGE_VAL, negative ? -1.0 : 1.0);
      return {start + word.size(), std::errc()};
    }
  }
  const char *next = end_of_digits(start, last);
  std::string digits(start, next);
  long long decimals = 0;
  if (next != last && *next == '.') {
    const char *fraction = next + 1;
    next = end_of_digits(fraction, last);
    digits.append(fraction, next);
    decimals = next - fraction;
  }
  if (digits.empty()) {
    return {first, std::errc::invalid_argument};
  }
  const bool zero = digits.find_first_not_of('0') == std::string::npos;
  digits += 'e';
  digits += std::to_string(read_exponent(next, last) - decimals);
  const double size = std::strtod(digits.c_str(), nullptr);
  if (std::isinf(size) || (size == 0 && !zero)) {
    return {next, std::errc::result_out_of_range};
  }
  value = negative ? -size : size;
  return {next, std::errc()};
}

} // namespace platform
