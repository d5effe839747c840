// Verdicts and the route of the centers, from made-up findings.
#include "sweep/route.hpp"

#include <gtest/gtest.h>

namespace infgmres {
namespace {

TargetTable table_of(int count) {
  Targets targets;
  for (int i = count; i > 0; --i) {
    targets.points.emplace_back(i);
  }
  return TargetTable(targets);
}

// With an error so far over its bound.
Finding found(double error, bool curable = true) {
  Finding finding;
  finding.shortfall = {0, error, 0, error > Shortfall::aim && curable ? error : 0};
  finding.residual = {1e-6, 1e-15};
  return finding;
}

TEST(TargetTable, GivesEachKindOfFindingItsVerdict) {
  TargetTable table = table_of(3);
  EXPECT_TRUE(table.record(0, found(0.1), true, false));
  EXPECT_TRUE(table.record(1, found(5), true, false));
  EXPECT_TRUE(table.record(2, found(5, false), true, false));
  EXPECT_EQ(table[0].verdict, Verdict::met);
  EXPECT_EQ(table[1].verdict, Verdict::open);
  EXPECT_EQ(table[2].verdict, Verdict::rounding_floor);
  EXPECT_EQ(table.open(), 1);
  EXPECT_LT(table[1].residual_goal, 1e-6 / 5);
}

TEST(TargetTable, KeepsTheBetterFinding) {
  TargetTable table = table_of(1);
  table.record(0, found(5), true, false);
  EXPECT_FALSE(table.record(0, found(50), true, false));
  EXPECT_EQ(table[0].finding.shortfall.error, 5);
}

TEST(TargetTable, GivesUpNoTargetBeforeItHadANearCenter) {
  TargetTable table = table_of(1);
  for (int check = 0; check < 10; ++check) {
    table.record(0, found(5), true, false);
  }
  EXPECT_EQ(table[0].verdict, Verdict::open);
  table.record(0, found(5), true, true);
  EXPECT_EQ(table[0].verdict, Verdict::stalled);
}

TEST(TargetTable, CentersForOneTargetComeToAnEnd) {
  TargetTable table = table_of(2);
  table.note_center(0, true);
  EXPECT_EQ(table[0].verdict, Verdict::rounding_floor);
  int centers = 0;
  for (; table.open() > 0 && centers < 10; ++centers) {
    table.note_center(1, false);
  }
  EXPECT_EQ(centers, 3);
}

TEST(TargetTable, AFailedAuditOpensOnlyWhatItPutsInDoubt) {
  TargetTable table = table_of(2);
  table.record(0, found(0.001), true, true);
  table.record(1, found(0.1), true, true);
  table.doubt(0, 30);
  table.doubt(1, 30);
  EXPECT_EQ(table.open_in(table.all()), std::vector<Index>{1});
  EXPECT_EQ(table.open(), 1);
}

TEST(TargetTable, ATargetThatJoinsTwoSpansCannotFailAgain) {
  TargetTable table = table_of(2);
  table.record(0, found(0.1), true, true);
  table.overlap();
  EXPECT_EQ(table.open(), 2);
  EXPECT_FALSE(table.record(0, found(5, false), true, true));
  EXPECT_EQ(table[0].verdict, Verdict::met);
}

TEST(Route, LeadsOverAllTargetsInGrowingGapsWhileStaysAreCheap) {
  TargetTable table = table_of(300);
  const Prices prices{.set_up = 1};
  StayRecord stay{true, 5, 0.5, 0.1, {{0, 4}, {5, 0}}, 1, 10, 300};
  Route route(table);
  route.begin(150);
  route.learn(stay, 10, false, 20, prices);
  stay.exploring = false;

  std::vector<Index> windows;
  while (table.open() > 0 && windows.size() < 100) {
    const auto [center, window] = route.next();
    ASSERT_TRUE(window.holds(center));
    route.arrive(center);
    const std::vector<Index> open = table.open_in(table.range(window));
    for (const Index position : open) {
      table.record(position, found(0.1), true, true);
    }
    windows.push_back(std::ssize(open));
    stay.targets = static_cast<double>(open.size());
    route.learn(stay, stay.targets, true, 20, prices);
  }
  EXPECT_LT(windows.size(), 12);
  EXPECT_GT(std::ranges::max(windows), 5 * windows[1]);
}

} // namespace
} // namespace infgmres
