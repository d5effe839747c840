// Saved solutions.
#include "saved_kinds.hpp"

#include <gtest/gtest.h>

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <span>

namespace support {
namespace {

// NaN equals NaN here.
template <class Number> bool same_bits(const std::vector<Number> &a, const std::vector<Number> &b) {
  return std::ranges::equal(std::as_bytes(std::span(a)), std::as_bytes(std::span(b)));
}

std::int64_t field_at(const std::string &file, std::size_t place) {
  std::int64_t value = 0;
  std::memcpy(&value, &file[place], 8);
  return value;
}

// The file with another number at that place, and a checksum that fits.
std::string with_field(std::string file, std::size_t place, std::int64_t value) {
  std::memcpy(&file[place], &value, 8);
  std::uint64_t checksum = 0xffffffff;
  for (const char byte : std::string_view(file).substr(0, file.size() - 8)) {
    checksum ^= static_cast<unsigned char>(byte);
    for (int bit = 0; bit < 8; ++bit) {
      checksum = checksum / 2 ^ (checksum % 2 * 0xedb88320);
    }
  }
  checksum ^= 0xffffffff;
  std::memcpy(&file[file.size() - 8], &checksum, 8);
  return file;
}

std::string sample(int version, const std::string &name) {
  return SAVED_SOLUTIONS "/v" + std::to_string(version) + "_" + name + ".sol";
}

// By the model's own dense solves, for x or for its outputs.
void expect_right(const Model &model, const Solution &solution) {
  const Values found = solution.evaluate(saved::band);
  EXPECT_EQ(found.status, INFGMRES_OK) << infgmres_last_error();
  EXPECT_LE(std::ranges::max(solution.errors(saved::band).of_x), 1e-4);
  const Dense c = saved::outputs(model.size());
  for (Index j = 0; j < found.x.columns; ++j) {
    const Vector x = model.solve(saved::band[j / 2], j % 2);
    const Vector outputs{dot(c.column(0), x), dot(c.column(1), x)};
    ASSERT_LE(relative_error(found.x.column(j), solution.get("outputs") != 0 ? outputs : x), 1e-6);
  }
}

class File : public testing::Test {
protected:
  File() { std::filesystem::create_directories(folder); }
  ~File() override { std::filesystem::remove_all(folder); }

  [[nodiscard]] static Solution solved(const Model &model, const char *options = "") {
    const Solver solver(model.problem(), options);
    EXPECT_EQ(solver.solve(linspace(0, 2, 21)), INFGMRES_OK);
    return solver.solution();
  }

  [[nodiscard]] std::string contents() const {
    std::ifstream stream(path, std::ios::binary);
    return {std::istreambuf_iterator<char>(stream), {}};
  }

  [[nodiscard]] int load_status(const std::string &bytes) const {
    std::ofstream(path, std::ios::binary) << bytes;
    infgmres_solution *raw = nullptr;
    const int status = infgmres_solution_load(path.c_str(), &raw);
    infgmres_solution_destroy(raw);
    return status;
  }

  // The loaded solution gives the same bits, and is saved as the same bytes.
  void expect_round_trip(const Solution &original, const Vector &mu) const {
    checked(infgmres_solution_save(original, path.c_str()));
    const std::string first = contents();
    const Solution loaded = Solution::load(path);
    for (const char *name :
         {"rows", "columns", "rank", "pieces", "outputs", "output_count", "complex"}) {
      EXPECT_EQ(loaded.get(name), original.get(name)) << name;
    }
    for (const auto call : {&Solution::evaluate, &Solution::derivative}) {
      const Values before = (original.*call)(mu);
      const Values after = (loaded.*call)(mu);
      EXPECT_EQ(after.status, before.status);
      EXPECT_TRUE(same_bits(after.x.values, before.x.values));
      EXPECT_TRUE(same_bits(after.residuals, before.residuals));
    }
    const Errors before = original.errors(mu);
    const Errors after = loaded.errors(mu);
    EXPECT_EQ(after.status, before.status);
    EXPECT_TRUE(same_bits(after.of_x, before.of_x));
    EXPECT_TRUE(same_bits(after.of_outputs, before.of_outputs));
    checked(infgmres_solution_save(loaded, path.c_str()));
    EXPECT_TRUE(contents() == first);
  }

  // Also of the outputs that it has, and of others that are chosen afterwards.
  void expect_round_trips(const Solution &solution, const Vector &mu) const {
    expect_round_trip(solution, mu);
    if (solution.get("output_count") > 0) {
      expect_round_trip(solution.outputs(), mu);
    }
    expect_round_trip(solution.project(as_column(linspace(1, {0, 2}, solution.get("rows")))), mu);
  }

  const std::filesystem::path folder =
      testing::TempDir() + "infgmres files " + std::to_string(getpid());
  const std::string path = folder / "x: 1.sol";
};

TEST_F(File, EveryKindOfSolutionComesBackWithTheSameBits) {
  for (const saved::Kind &kind : saved::kinds()) {
    SCOPED_TRACE(kind.name);
    const Solution solution = kind.solve(kind.model);
    expect_round_trips(solution, {0.33, {1.1, 0.2}, 50});
    checked(infgmres_solution_save(solution, path.c_str()));
    expect_right(kind.model, Solution::load(path));
  }
}

TEST_F(File, TheEstimateOfLeastSquaresInUnevenRowsComesBack) {
  Model model = saved::model(0.1);
  for (Summand &term : model.terms) {
    for (Index j = 0; j < model.size(); ++j) {
      term.matrix(2, j) *= 1e4;
    }
  }
  expect_round_trips(solved(model, "extraction=minres equilibrate=0"), {0.33, {1.1, 0.2}, 50});
}

TEST_F(File, ARandomLoadAndTheGoalComeBack) {
  const Model undamped = vibrating_string(80);
  const Solver sharp(undamped.problem(), "error_tolerance=1e-3 goal=outputs");
  sharp.set_outputs(saved::outputs(80));
  ASSERT_EQ(sharp.solve(linspace(1, 20, 30)), INFGMRES_OK) << infgmres_last_error();
  ASSERT_GT(std::ranges::count(sharp.history("step_kind"), INFGMRES_STEP_RESIDUAL), 0);
  expect_round_trips(sharp.solution(), {3.1414, 18.808, 50});
}

TEST_F(File, AWideBandComesBackWithAllItsPieces) {
  const Model model = vibrating_string(200, 0.5);
  const Solver solver(model.problem(), "direct=never");
  const Vector band = linspace(1, 200, 100);
  checked(solver.solve({band.begin(), band.begin() + 20}));
  ASSERT_EQ(solver.solve(band), INFGMRES_OK) << infgmres_last_error();
  EXPECT_GT(solver.count("pieces"), 1);
  expect_round_trips(solver.solution(), linspace(1.5, 199.5, 7));
  checked(infgmres_solution_save(solver.solution(), path.c_str()));
  EXPECT_EQ(Solution::load(path).evaluate(band).status, INFGMRES_OK) << infgmres_last_error();
}

TEST_F(File, ASolutionThatMissesItsGoalComesBackAsItIs) {
  const Model model = vibrating_string(40, 0.2);
  for (const Index steps : {0, 3}) {
    const Solver solver(model.problem());
    checked(solver.iterate(steps));
    expect_round_trips(solver.solution(), {0.33});
  }
  const Solver cut_short(model.problem(), "max_steps=3 direct=never");
  EXPECT_EQ(cut_short.solve(linspace(0, 20, 30)), INFGMRES_WARNING_MAX_STEPS);
  expect_round_trips(cut_short.solution(), {0.33});

  // A is singular at 2, a coefficient is not finite at 3, and x overflows at 1e-200.
  Model trouble{{constant(diagonal({4, 7, 0, 0})), minus_mu_squared(diagonal({1, 1, 0, 0})),
                 linear(diagonal({0, 0, 1e-200, 1}))},
                {constant(as_column({1, 1, 1, 1}))}};
  trouble.loads[0].text = "1/(mu-3)";
  for (const char *options : {"direct=always", "direct=auto", "direct=always keep=outputs"}) {
    SCOPED_TRACE(options);
    const Solver solver(trouble.problem(), options);
    solver.set_outputs(saved::outputs(4));
    EXPECT_GT(solver.solve({1e-200, 1, 2, 3}), INFGMRES_OK) << infgmres_last_error();
    expect_round_trips(solver.solution(), {1.5, 3});
  }
}

TEST_F(File, OutputsStaySmall) {
  const Model model = vibrating_string(900);
  checked(infgmres_solution_save(solved(model).project(model.b(0)), path.c_str()));
  EXPECT_LT(contents().size(), 900 * sizeof(double));
}

TEST_F(File, Version1StillOpens) {
  const Vector band = linspace(0, 2, 21);
  EXPECT_LT(saved::model(0).worst_residual(Solution::load(sample(1, "real_minres")), band), 1e-8);
  const Model damped = saved::model(0.2);
  EXPECT_LT(damped.worst_residual(Solution::load(sample(1, "complex_gmres")), band), 1e-8);

  // The sum of the entries of x.
  const Values outputs = Solution::load(sample(1, "outputs")).evaluate({1.25});
  EXPECT_EQ(outputs.status, INFGMRES_OK);
  for (Index column = 0; column < 2; ++column) {
    EXPECT_LT(relative_error(outputs.x.column(column),
                             {dot(Vector(12, 1.0), damped.solve(1.25, column))}),
              1e-7);
  }
}

TEST_F(File, Version1CanBeSavedAgain) {
  for (const char *name : {"real_minres", "complex_gmres", "outputs"}) {
    SCOPED_TRACE(name);
    expect_round_trip(Solution::load(sample(1, name)), {0.33, {1.1, 0.2}, 50});
  }
}

TEST_F(File, LaterVersionsStillOpenAndCanBeSavedAgain) {
  for (const int version : {2, 3, 4}) {
    for (const saved::Kind &kind : saved::kinds()) {
      if (version < kind.first_version) {
        continue;
      }
      SCOPED_TRACE(sample(version, kind.name));
      const Solution solution = Solution::load(sample(version, kind.name));
      expect_right(kind.model, solution);
      expect_round_trip(solution, {0.33, 1.1});
    }
  }
}

TEST_F(File, TheAdjointAndASweepFromTheOutputsStillOpen) {
  const Complex mu = saved::band[7];
  const Model unsymmetric = saved::mixed_units();
  const Dense c = saved::outputs(unsymmetric.size());
  infgmres_solution *adjoint = nullptr;
  checked(infgmres_solution_adjoint(Solution::load(sample(4, "adjoint")), &adjoint));
  // w^T b = c^T x, and both c and b are real here.
  const Vector w = Solution(adjoint).evaluate({mu}).x.column(1);
  EXPECT_LT(
      std::abs(dot(unsymmetric.b(mu).column(0), w) / dot(c.column(1), unsymmetric.solve(mu)) - 1.0),
      1e-3);

  const Values outputs = Solution::load(sample(4, "transposed")).evaluate({mu});
  ASSERT_EQ(outputs.x.columns, 3);
  const Vector x = saved::transposed().model.solve(mu, 2);
  EXPECT_LT(relative_error(outputs.x.column(2), {dot(c.column(0), x), dot(c.column(1), x)}), 1e-6);
}

// Run this once for a new version or a new kind. It leaves the files that exist.
TEST_F(File, DISABLED_WritesTheSamples) {
  std::vector<saved::Kind> kinds = saved::kinds();
  kinds.push_back(saved::transposed());
  for (const saved::Kind &kind : kinds) {
    ASSERT_EQ(infgmres_solution_save(kind.solve(kind.model), path.c_str()), INFGMRES_OK);
    std::filesystem::copy_file(path, sample(static_cast<int>(field_at(contents(), 8)), kind.name),
                               std::filesystem::copy_options::skip_existing);
  }
}

// A checksum does not guard against a faulty writer. The sanitizers watch this test.
TEST_F(File, AWrongCountOrFlagIsRefusedOrDoesNoHarm) {
  int refused = 0;
  for (const char *name : {"gmres", "pencil", "direct_outputs", "table", "black_box"}) {
    std::filesystem::copy_file(sample(3, name), path,
                               std::filesystem::copy_options::overwrite_existing);
    const std::string good = contents();
    ASSERT_EQ(with_field(good, 8, 3), good);
    std::vector<std::size_t> counts;
    for (std::size_t place = 24; place + 16 <= good.size(); ++place) {
      if (field_at(good, place) > 0 && field_at(good, place) < 60) {
        counts.push_back(place);
      }
    }
    for (std::size_t i = 0; i < counts.size(); i += i < 40 || counts.size() - i < 80 ? 1 : 7) {
      const std::int64_t change = i % 2 == 0 ? 1 : -1;
      const int status =
          load_status(with_field(good, counts[i], field_at(good, counts[i]) + change));
      refused += status == INFGMRES_ERROR_FORMAT ? 1 : 0;
      if (status == INFGMRES_OK) {
        EXPECT_GE(Solution::load(path).derivative({0.33}).status, INFGMRES_OK);
      } else {
        EXPECT_TRUE(message_has("is damaged") || status == INFGMRES_ERROR_EXPRESSION)
            << infgmres_last_error();
      }
    }
  }
  EXPECT_GT(refused, 200);
}

TEST_F(File, ATruncatedAlteredOrNewerFileIsRefusedWithItsCause) {
  checked(infgmres_solution_save(solved(vibrating_string(3)), path.c_str()));
  const std::string good = contents();
  ASSERT_EQ(load_status(good), INFGMRES_OK);
  for (std::size_t place = 0; place < good.size(); place += place < 40 ? 1 : 7) {
    EXPECT_EQ(load_status(good.substr(0, place)), INFGMRES_ERROR_FORMAT);
    EXPECT_TRUE(message_has("truncated")) << infgmres_last_error();
    std::string altered = good;
    altered[place] ^= 4;
    EXPECT_EQ(load_status(altered), INFGMRES_ERROR_FORMAT);
    EXPECT_TRUE(place < 24 || message_has("checksum")) << infgmres_last_error();
  }
  std::string newer = good;
  newer[8] = 5;
  EXPECT_EQ(load_status(newer), INFGMRES_ERROR_FORMAT);
  EXPECT_TRUE(message_has("version 5, which is newer"));
  EXPECT_EQ(load_status("%%MatrixMarket matrix array real general\n"), INFGMRES_ERROR_FORMAT);
  EXPECT_TRUE(message_has("not a saved"));
}

TEST_F(File, AFailedSaveLeavesTheOldFileWhole) {
  checked(infgmres_solution_save(solved(vibrating_string(3)), path.c_str()));
  const std::string old = contents();
  const Solution large = solved(vibrating_string(300));

  // A limit on the size of files acts like a full disk.
  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit tight{5000, usual.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &tight);
  const int status = infgmres_solution_save(large, path.c_str());
  setrlimit(RLIMIT_FSIZE, &usual);
  std::signal(SIGXFSZ, handler);

  EXPECT_EQ(status, INFGMRES_ERROR_FILE);
  EXPECT_TRUE(message_has(path));
  EXPECT_EQ(contents(), old);
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder), {}), 1);
  EXPECT_EQ(infgmres_solution_save(large, (folder / "missing" / "x").c_str()), INFGMRES_ERROR_FILE);
}

} // namespace
} // namespace support
