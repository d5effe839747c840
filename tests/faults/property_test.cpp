#include "faults/claims.hpp"

#include <gtest/gtest.h>

#include <cstdlib>
#include <iostream>

namespace faults {
namespace {

int from_environment(const char *name, int otherwise) {
  const char *text = std::getenv(name);
  return text != nullptr ? std::stoi(text) : otherwise;
}

// INFGMRES_FIRST_SEED and INFGMRES_SEEDS choose other problems, or a single one.
Tally run_all(RandomCase (*make)(int), int count) {
  const int first = from_environment("INFGMRES_FIRST_SEED", 1);
  Tally tally;
  for (int seed = first; seed < first + from_environment("INFGMRES_SEEDS", count); ++seed) {
    solve_and_check(make(seed), tally);
  }
  std::cout << tally.converged << " of " << tally.problems << " problems converged, and "
            << tally.well_conditioned - tally.missed << " of the " << tally.well_conditioned
            << " well-conditioned ones. Error estimates of x: " << tally.of_x
            << "; of outputs: " << tally.of_outputs << ". Of " << tally.warned_of_errors
            << " warnings of an error, " << tally.needless << " were needless.\n";
  // In a short run, the many targets of one interval can decide a share.
  if (tally.of_x.count >= 2000) {
    EXPECT_LE(100 * tally.of_x.far_too_high, 3 * tally.of_x.count);
    EXPECT_LE(10 * tally.of_outputs.far_too_high, tally.of_outputs.count);
  }
  return tally;
}

TEST(RandomProblems, NoSuccessIsFalseAndTheWellConditionedConverge) {
  const Tally tally = run_all(random_case, 2000);
  EXPECT_LE(100 * tally.missed, tally.well_conditioned) << tally.misses;
}

TEST(RandomProblems, NoSuccessOfAPhysicalModelHasALargeError) {
  const Tally tally = run_all(physical_case, 500);
  EXPECT_GE(3 * tally.converged, tally.problems / 100 * 100);
  EXPECT_LE(100 * tally.missed, tally.well_conditioned) << tally.misses;
}

TEST(RandomProblems, NoSuccessOfAResonantModelHasALargeError) {
  const Tally tally = run_all(resonant_case, 300);
  EXPECT_GE(3 * tally.converged, tally.problems / 100 * 100);
  EXPECT_LE(100 * tally.missed, tally.well_conditioned) << tally.misses;
}

// A wider search found these among the hardest of their kinds. hard_problems_test.cpp states the
// kinds.
TEST(RandomProblems, NoSuccessIsFalseAmongTheHardest) {
  Tally tally;
  for (const int seed : {10296, 10545, 14538, 15608, 22924, 23773, 24614, 26543, 31647, 40548,
                         41224, 44667, 45206, 47448, 48003, 67415, 95661}) {
    solve_and_check(random_case(seed), tally);
  }
  for (const int seed : {6484, 9545, 10378, 11046, 18345, 19764, 23821, 28892, 34555, 78065, 89916,
                         301418, 301609}) {
    solve_and_check(physical_case(seed), tally);
  }
  for (const int seed :
       {300094, 300327, 300649, 301357, 302078, 407394, 408996, 601283, 900590, 906775}) {
    solve_and_check(resonant_case(seed), tally);
  }
  Tally of_easier;
  for (const int seed : {149, 297, 535, 1276, 1431, 1718, 1731, 1801, 1897, 3884}) {
    solve_and_check(physical_case(seed), of_easier);
  }
  EXPECT_EQ(of_easier.converged, of_easier.problems);
}

} // namespace
} // namespace faults
