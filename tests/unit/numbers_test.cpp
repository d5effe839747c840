#include "platform/numbers.hpp"

#include <gtest/gtest.h>

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <random>

namespace platform {
namespace {

struct Case {
  std::string_view text;
  double value; // 7 if it is left alone
  int length;
  std::errc error = std::errc();
};

TEST(FromCharsByStrtod, FollowsTheRulesOfFromChars) {
  constexpr auto invalid = std::errc::invalid_argument, beyond = std::errc::result_out_of_range;
  for (const Case &each : std::initializer_list<Case>{{"-12.5e-1 3", -1.25, 8},
                                                      {".5", 0.5, 2},
                                                      {"5.", 5, 2},
                                                      {"1E+2", 100, 4},
                                                      {"1e", 1, 1},
                                                      {"1e+x", 1, 1},
                                                      {"0x10", 0, 1},
                                                      {"1,5", 1, 1},
                                                      {"0e999", 0, 5},
                                                      {"5e-324", 5e-324, 6},
                                                      {"-Infinity", -HUGE_VAL, 9},
                                                      {"infin", HUGE_VAL, 3},
                                                      {{"123", 2}, 12, 2},
                                                      {"", 7, 0, invalid},
                                                      {"+1", 7, 0, invalid},
                                                      {" 1", 7, 0, invalid},
                                                      {"-.", 7, 0, invalid},
                                                      {"1e309", 7, 5, beyond},
                                                      {"1e-400", 7, 6, beyond},
                                                      {"1e99999999999999999999", 7, 22, beyond}}) {
    double value = 7;
    const char *first = each.text.data();
    const auto [end, error] = from_chars_by_strtod(first, first + each.text.size(), value);
    EXPECT_EQ(value, each.value) << each.text;
    EXPECT_EQ(end - first, each.length) << each.text;
    EXPECT_EQ(error, each.error) << each.text;
  }
}

TEST(FromCharsByStrtod, ReadsEveryPrintedDoubleBack) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 10'000; ++trial) {
    const auto number = std::bit_cast<double>(std::uint64_t{random()});
    std::array<char, 40> text{};
    const int length = std::snprintf(text.data(), text.size(), "%.17g", number);
    double value = 0;
    ASSERT_EQ(from_chars_by_strtod(text.data(), text.data() + length, value).ec, std::errc());
    ASSERT_TRUE(value == number || (std::isnan(value) && std::isnan(number))) << text.data();
  }
}

} // namespace
} // namespace platform
