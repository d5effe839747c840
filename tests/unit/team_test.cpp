#include "linalg/team.hpp"

#include <gtest/gtest.h>

#include <stdexcept>

namespace infgmres {
namespace {

TEST(Team, SplitVisitsEveryItemOnce) {
  Team team(3);
  std::vector<int> visits(1001);
  for (int round = 0; round < 50; ++round) {
    team.split(1001, 1'000'000, [&](Index begin, Index end, int) {
      for (Index i = begin; i < end; ++i) {
        ++visits[i];
      }
    });
  }
  EXPECT_EQ(visits, std::vector<int>(1001, 50));
}

TEST(Team, RethrowsAWorkersFailureAndStaysUsable) {
  Team team(2);
  const auto fail_in_worker = [](int member) {
    if (member == 1) {
      throw std::runtime_error("worker");
    }
  };
  EXPECT_THROW(team.run(2, fail_in_worker), std::runtime_error);
  std::atomic<int> calls = 0;
  team.run(2, [&](int) { ++calls; });
  EXPECT_EQ(calls, 2);
}

} // namespace
} // namespace infgmres
