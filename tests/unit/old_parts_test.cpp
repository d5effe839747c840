// Before format 4, a saved part did not know its rows.
#include "storage/join.hpp"
#include "storage/storage.hpp"

#include <gtest/gtest.h>

namespace infgmres {
namespace {

TEST(OldParts, AreJoinedInTheOrderGivenAndCounted) {
  for (const char *name : {"/v1_real_minres.sol", "/v2_direct.sol", "/v3_mixed_units.sol"}) {
    const Solution whole = load_solution(SAVED_SOLUTIONS + std::string(name), {});
    const Index n = whole.distribution.rows;
    const auto part = [&](Index first, Index end) {
      Solution result = with_rows({&whole, 1}, {end - first, first, n});
      result.distribution = {end - first, 0, end - first};
      return result;
    };
    const Solution again = join_solutions({part(0, n / 3), part(n / 3, n)});
    EXPECT_TRUE(std::ranges::equal(again.spans.back().vectors.entries().all(),
                                   whole.spans.back().vectors.entries().all()))
        << name;
    EXPECT_THROW(join_solutions({part(0, n / 3), part(2 * n / 3, n)}), Error) << name;
  }
}

} // namespace
} // namespace infgmres
