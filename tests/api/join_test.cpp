// Parts of distributed solutions, and solutions on several bands.
#include "folder.hpp"
#include "support/model.hpp"

#include <algorithm>
#include <array>
#include <thread>

namespace support {
namespace {

using Join = InFolder;

constexpr Index string_rows = 60;

Solution swept(const Model &model, const Vector &mu, const std::string &options = "") {
  const Solver solver(model.problem(), "error_tolerance=1e-7 " + options);
  Dense c(string_rows, 1);
  c(7, 0) = 1;
  solver.set_outputs(c);
  EXPECT_EQ(solver.solve(mu), INFGMRES_OK) << infgmres_last_error();
  return solver.solution();
}

Solution part_of(const Solution &whole, Index first, Index end) {
  const auto alone = [](void *, int64_t, double *) { return 0; };
  infgmres_solution *part = nullptr;
  checked(infgmres_solution_distribute(whole, end - first, first, alone, nullptr, &part));
  return Solution(part);
}

// Null if it is refused.
Solution joined(const std::vector<const infgmres_solution *> &all) {
  infgmres_solution *result = nullptr;
  infgmres_solution_join(std::ssize(all), all.data(), &result);
  return Solution(result);
}

void expect_no_join(const std::vector<const infgmres_solution *> &all, const char *cause) {
  EXPECT_EQ(static_cast<infgmres_solution *>(joined(all)), nullptr) << cause;
  EXPECT_TRUE(message_has(cause)) << infgmres_last_error();
}

TEST_F(Join, ALoadedPartAnswersForItsOwnRowsAlone) {
  const Model model = vibrating_string(string_rows, 0.3);
  const Solution whole = swept(model, linspace(1, 9, 12));
  checked(infgmres_solution_save(part_of(whole, 25, 60), file("part").c_str()));
  const Solution part = Solution::load(file("part"));
  EXPECT_EQ(part.get("first_row"), 25);
  EXPECT_EQ(part.get("global_rows"), string_rows);

  infgmres_solution *selected = nullptr;
  int64_t row = 30;
  checked(infgmres_solution_select(part, 1, &row, 0, &selected));
  EXPECT_LT(relative_error(Solution(selected).at(1), {model.solve(1)[30]}), 1e-6);
  row = 3;
  EXPECT_EQ(infgmres_solution_select(part, 1, &row, 0, &selected), INFGMRES_ERROR_ARGUMENT);
  EXPECT_TRUE(message_has("not row 3")) << infgmres_last_error();
}

TEST_F(Join, PartsInAnyOrderGiveTheWholeAgain) {
  const Model model = vibrating_string(string_rows, 0.3, 2);
  const Vector mu = linspace(1, 9, 12);
  for (const char *options : {"direct=never", "direct=always derivative=1 adjoint=1"}) {
    const Solution whole = swept(model, mu, options);
    const Solution a = part_of(whole, 0, 10);
    const Solution none = part_of(whole, 10, 10);
    const Solution b = part_of(whole, 10, 60);
    const Solution again = joined({b, none, a});
    EXPECT_LT(model.worst_error(again, mu), 1e-7);
    EXPECT_EQ(again.derivative(mu).x.values, whole.derivative(mu).x.values);
    EXPECT_EQ(again.get("adjoint_rows"), whole.get("adjoint_rows"));

    expect_no_join({b, none}, "row 0 of 60");
    expect_no_join({a, a, b}, "in two of the parts");
    expect_no_join({a, part_of(swept(model, {2, 3}), 10, 60)}, "not of one solution");
  }
}

TEST_F(Join, ProcessesThatSaveToOneNameLoseNothing) {
  const std::vector<Index> firsts{0, 20, 20, 45, 60};
  const std::array models{vibrating_string(string_rows, 0.1), vibrating_string(string_rows, 0.7)};
  const std::array wholes{swept(models[0], {1, 2}), swept(models[1], {1, 2})};
  for (std::size_t round = 0; round < 100; ++round) {
    const Model &model = models[round % 2];
    const Solution &whole = wholes[round % 2];
    std::vector<std::thread> processes;
    for (std::size_t i = 1; i < firsts.size(); ++i) {
      processes.emplace_back([&, i] {
        EXPECT_EQ(
            infgmres_solution_save(part_of(whole, firsts[i - 1], firsts[i]), file("x").c_str()),
            INFGMRES_OK)
            << infgmres_last_error();
      });
    }
    std::ranges::for_each(processes, &std::thread::join);
    const Solution loaded = Solution::load(file("x"));
    ASSERT_EQ(loaded.get("rows"), string_rows);
    EXPECT_LT(model.worst_error(loaded, {1, 2}), 1e-7);
    EXPECT_LE(file_count(), 5);
  }
}

TEST_F(Join, PartsGoWhereALinkPointsEvenIfNoFileIsThere) {
  std::error_code error;
  std::filesystem::create_symlink("x", file("link"), error);
  if (error) {
    GTEST_SKIP() << "this system has no links";
  }
  const Model model = vibrating_string(string_rows, 0.3);
  const Solution whole = swept(model, {1, 2});
  checked(infgmres_solution_save(part_of(whole, 0, 20), file("link").c_str()));
  checked(infgmres_solution_save(part_of(whole, 20, 60), file("link").c_str()));
  EXPECT_TRUE(std::filesystem::is_symlink(file("link")));
  for (const char *name : {"link", "x"}) {
    EXPECT_LT(model.worst_error(Solution::load(file(name)), {1, 2}), 1e-7);
  }

  std::filesystem::create_symlink("loop", file("loop"));
  EXPECT_EQ(infgmres_solution_save(whole, file("loop").c_str()), INFGMRES_ERROR_FILE);
  EXPECT_TRUE(message_has("cannot follow the link")) << infgmres_last_error();
}

TEST_F(Join, BandsOfOneProblemServeAllTheirTargets) {
  const Model model = vibrating_string(string_rows, 0.3);
  const Vector low = linspace(1, 12, 30);
  const Vector high = linspace(50, 70, 30);
  checked(infgmres_solution_save(swept(model, high, "direct=always"), file("high").c_str()));
  const Solution first = swept(model, low, "direct=never");
  const Solution both = joined({first, Solution::load(file("high"))});
  for (const Vector &mu : {low, high}) {
    EXPECT_EQ(both.evaluate(mu).status, INFGMRES_OK);
    EXPECT_LT(model.worst_error(both, mu), 1e-7);
  }
  EXPECT_GT(both.evaluate({31}).status, INFGMRES_OK);

  const Solution outputs = joined({first, swept(model, high, "keep=outputs")});
  EXPECT_LT(relative_error(outputs.at(high[3]), {model.solve(high[3])[7]}), 1e-7);

  Model other = model;
  other.terms.front().matrix(3, 3) *= 1 + 1e-9;
  expect_no_join({first, swept(other, high)}, "a matrix");
  expect_no_join({first, both.project(as_column(Vector(string_rows, 1)))}, "what they keep");
  expect_no_join({}, "count");
}

} // namespace
} // namespace support
