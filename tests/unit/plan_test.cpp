// The choices of solve, from made-up costs and progress.
#include "sweep/plan.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace infgmres {
namespace {

Prices with_set_up(double set_up) {
  return {.set_up = set_up,
          .direct = set_up + 0.02,
          .pass = 0.01,
          .column = 0.002,
          .basis_pass = 1e-4,
          .basis = 1e-4,
          .fit_square = 1e-8,
          .fit_cube = 1e-10};
}

// It starts with 8 digits to go, and gains so many a round.
StayRecord steady_stay(int rounds, double rate) {
  StayRecord stay{true, static_cast<double>(rounds), 0.02 * rounds, 0.02, {}};
  for (int round = 0; round <= rounds; ++round) {
    stay.looks.push_back({static_cast<double>(round), 8 - rate * round});
  }
  return stay;
}

TEST(Plan, ACheapSetUpShortensTheStay) {
  const StayRecord slow = steady_stay(20, 0.05);
  EXPECT_TRUE(should_leave(slow, with_set_up(0.02)));
  EXPECT_FALSE(should_leave(slow, with_set_up(5)));
}

TEST(Plan, DearStepsAreNoReasonToExploreLonger) {
  // Each round costs ten set-ups, and gains as much as the one before.
  StayRecord stay = steady_stay(5, 0.5);
  stay.round_price = 1;
  stay.spent = 5;
  stay.width = 32;
  EXPECT_TRUE(should_leave(stay, with_set_up(0.1)));
  EXPECT_FALSE(should_leave(stay, with_set_up(1)));
}

TEST(Plan, AWindowIsLeftSoonIfASetUpIsNearlyFree) {
  StayRecord stay = steady_stay(4, 0.5);
  stay.exploring = false;
  stay.round_price = 1;
  stay.spent = 4;
  EXPECT_TRUE(should_leave(stay, with_set_up(0.05)));
  EXPECT_FALSE(should_leave(stay, with_set_up(0.5)));
}

TEST(Plan, ItStaysIfFinishingIsCheaperThanMoving) {
  EXPECT_FALSE(should_leave(steady_stay(20, 0.39), with_set_up(0.02)));
}

TEST(Plan, AStallIsSeenOnlyAfterSeveralRounds) {
  EXPECT_FALSE(is_stalled(steady_stay(4, 0)));
  EXPECT_TRUE(is_stalled(steady_stay(12, 0)));
  EXPECT_FALSE(is_stalled(steady_stay(12, 0.05)));
  EXPECT_TRUE(is_stalled(steady_stay(12, not_a_number)));
}

TEST(Plan, GainsBesideTheCenterAreNoStall) {
  StayRecord stay = steady_stay(12, 0);
  for (StayRecord::Look &look : stay.looks) {
    look.sum = 40 - 0.3 * look.rounds;
  }
  EXPECT_FALSE(is_stalled(stay));
}

TEST(Plan, CentersMarchOverEveryTargetOnce) {
  for (const double gap : {1.0, 7.0, 30.0, 500.0}) {
    std::vector<char> open(200, 1);
    std::fill(open.begin() + 90, open.begin() + 110, 0);
    Range territory{90, 109};
    int stops = 0;
    while (const std::optional<Stop> stop = next_stop(open, {0, 199}, territory, gap)) {
      ASSERT_LE(++stops, 180 / gap + 2);
      ASSERT_EQ(open[stop->center], 1);
      const auto window = std::span(open).first(stop->window.last + 1).subspan(stop->window.first);
      ASSERT_EQ(std::ranges::count(window, 0), 0);
      std::ranges::fill(window, 0);
      territory = {std::min(territory.first, stop->center), std::max(territory.last, stop->center)};
    }
    EXPECT_EQ(std::ranges::count(open, 1), 0);
  }
}

TEST(Plan, AStragglerComesBeforeNewGround) {
  std::vector<char> open(100, 1);
  std::fill(open.begin() + 20, open.begin() + 60, 0);
  open[33] = 1;
  EXPECT_EQ(next_stop(open, {0, 99}, Range{25, 55}, 10).value_or(Stop{}).center, 33);
}

TEST(Plan, TheGapFollowsWhatTheLastOneCost) {
  EXPECT_GT(next_gap(20, 1, 0.5, 1), 20);
  EXPECT_LT(next_gap(20, 1, 2, 1), 20);
  EXPECT_LT(next_gap(20, 0.3, 0.5, 1), 20);
  EXPECT_EQ(next_gap(1, 1, 100, 1), 1);
}

TEST(Plan, ASpanIsClosedWhenItIsDearAndMuchIsLeft) {
  const auto span = [](double rank, double open) { return SpanRecord{rank, 8, 8, 4, 10, open}; };
  EXPECT_FALSE(should_close(span(80, 500), with_set_up(0.1)));
  EXPECT_TRUE(should_close(span(900, 500), with_set_up(0.1)));
  EXPECT_FALSE(should_close(span(200, 5), with_set_up(0.1)));
}

TEST(Plan, ABasisThatFinishesNothingLosesUnderAQuarterOfADirectLoop) {
  const Prices prices = with_set_up(1);
  const double loop = 100 * prices.direct;
  EXPECT_FALSE(Credit().is_used_up(0.05 * loop, 0, 0, 100, prices));
  EXPECT_TRUE(Credit().is_used_up(0.25 * loop, 0, 0, 100, prices));

  // What an easy part of the band has saved is not lost on a hard one.
  Credit credit;
  EXPECT_FALSE(credit.is_used_up(0.1 * loop, 60, 0, 100, prices));
  EXPECT_TRUE(credit.is_used_up(0.35 * loop, 60, 0, 100, prices));
}

TEST(Plan, APromiseThatACheckBreaksIsNoLoss) {
  const Prices prices = with_set_up(1);
  Credit credit;
  EXPECT_FALSE(credit.is_used_up(2, 0, 90, 100, prices));
  EXPECT_FALSE(credit.is_used_up(2.1, 60, 0, 100, prices));
}

TEST(Plan, AnExploringStayWidensOnlyIfItHasFarToGo) {
  const Prices prices = with_set_up(1);
  EXPECT_GT(wider_block(steady_stay(8, 0.05), prices), 2);
  EXPECT_EQ(wider_block(steady_stay(8, 0.5), prices), 1);
  EXPECT_EQ(wider_block(steady_stay(3, 0.05), prices), 1);
}

TEST(Plan, HopeLastsWhileTargetsAreMet) {
  Hope steady;
  Hope futile;
  bool lost = false;
  for (int stay = 1; stay <= 40; ++stay) {
    EXPECT_FALSE(steady.is_lost(30.0 * stay, 10.0 * stay, 1000));
    lost = lost || futile.is_lost(30.0 * stay, 50, 1000);
    EXPECT_EQ(lost, stay >= 7);
  }
}

TEST(Plan, OnlyLongStaysWithDearPassesWidenTheBlock) {
  Prices prices = with_set_up(1);
  EXPECT_EQ(block_width(15, 15, prices), 1);
  EXPECT_GT(block_width(60, 60, prices), 2);
  prices.column = prices.pass;
  EXPECT_EQ(block_width(60, 60, prices), 1);
}

} // namespace
} // namespace infgmres
