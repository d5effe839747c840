// Saved solutions.
#include "support/model.hpp"

#include <gtest/gtest.h>

#include <sys/resource.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <fstream>

namespace support {
namespace {

// The problem of the files in saved/, which stay for good. It uses no random numbers, since those
// differ between standard libraries.
Model saved_model(double damping) {
  constexpr Index n = 12;
  Dense b(n, 2);
  b.values = linspace(1, -2, 2 * n);
  Model model = vibrating_string(n, damping);
  model.loads = {constant(b), linear(b)};
  model.loads[1].matrix(3, 0) = 5;
  return model;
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

  const std::filesystem::path folder =
      testing::TempDir() + "infgmres files " + std::to_string(getpid());
  const std::string path = folder / "x: 1.sol";
};

TEST_F(File, ALoadedSolutionEvaluatesToTheSameBits) {
  const Vector mu{0.3, {1.1, 0.2}, 50};
  for (const Model &model : {vibrating_string(300), saved_model(0.2)}) {
    for (const char *options : {"threads=1", "extraction=gmres"}) {
      const Solution whole = solved(model, options);
      const Solution outputs = whole.project(model.b(1));
      for (const Solution *original : {&whole, &outputs}) {
        checked(infgmres_solution_save(*original, path.c_str()));
        const Solution loaded = Solution::load(path);
        EXPECT_EQ(loaded.evaluate(mu).x.values, original->evaluate(mu).x.values);
        EXPECT_EQ(loaded.evaluate(mu).residuals, original->evaluate(mu).residuals);
        EXPECT_EQ(loaded.derivative(mu).x.values, original->derivative(mu).x.values);
        EXPECT_EQ(loaded.evaluate(mu).status, original->evaluate(mu).status);
        EXPECT_EQ(loaded.get("outputs"), original == &outputs);
      }
    }
  }
}

TEST_F(File, OutputsStaySmall) {
  const Model model = vibrating_string(900);
  checked(infgmres_solution_save(solved(model).project(model.b(0)), path.c_str()));
  EXPECT_LT(contents().size(), 900 * sizeof(double));
}

TEST_F(File, Version1StillOpens) {
  const Vector band = linspace(0, 2, 21);
  const std::string saved = SAVED_SOLUTIONS;
  EXPECT_LT(saved_model(0).worst_residual(Solution::load(saved + "/v1_real_minres.sol"), band),
            1e-8);
  const Model damped = saved_model(0.2);
  EXPECT_LT(damped.worst_residual(Solution::load(saved + "/v1_complex_gmres.sol"), band), 1e-8);

  // The sum of the entries of x.
  const Values outputs = Solution::load(saved + "/v1_outputs.sol").evaluate({1.25});
  EXPECT_EQ(outputs.status, INFGMRES_OK);
  for (Index column = 0; column < 2; ++column) {
    EXPECT_LT(relative_error(outputs.x.column(column),
                             {dot(Vector(12, 1.0), damped.solve(1.25, column))}),
              1e-7);
  }
}

TEST_F(File, ATruncatedAlteredOrNewerFileIsRefusedWithItsCause) {
  checked(infgmres_solution_save(solved(vibrating_string(3)), path.c_str()));
  const std::string good = contents();
  ASSERT_EQ(load_status(good), INFGMRES_OK);
  for (std::size_t place = 0; place < good.size(); ++place) {
    EXPECT_EQ(load_status(good.substr(0, place)), INFGMRES_ERROR_FORMAT);
    EXPECT_TRUE(message_has("truncated")) << infgmres_last_error();
    std::string altered = good;
    altered[place] ^= 4;
    EXPECT_EQ(load_status(altered), INFGMRES_ERROR_FORMAT);
    EXPECT_TRUE(place < 24 || message_has("checksum")) << infgmres_last_error();
  }
  std::string newer = good;
  newer[8] = 2;
  EXPECT_EQ(load_status(newer), INFGMRES_ERROR_FORMAT);
  EXPECT_TRUE(message_has("version 2, which is newer"));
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
