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

TEST(Team, DealGivesEveryItemToOneMember) {
  Team team(3);
  for (const Index count : {0, 1, 2, 1001}) {
    std::vector<int> visits(count);
    std::vector<Index> shares(team.size());
    team.deal(count, 1'000'000, [&](Index item, int member) {
      ++visits[item];
      ++shares.at(member);
    });
    EXPECT_EQ(visits, std::vector<int>(count, 1));
    EXPECT_EQ(shares[0] + shares[1] + shares[2], count);
  }
}

// Tasks so short that the caller and the workers keep racing for the members.
TEST(Team, PlaysEachMemberOnceWhileItsSizeChanges) {
  Team team(1);
  for (const int size : {2, 7, 3}) {
    team.resize(size);
    for (int round = 0; round < 2000; ++round) {
      const int members = 1 + round % size;
      std::vector<int> calls(members);
      team.run(members, [&](int member) { ++calls.at(member); });
      ASSERT_EQ(calls, std::vector<int>(members, 1));
    }
  }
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
