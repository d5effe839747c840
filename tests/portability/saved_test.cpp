// Solutions that were saved on x86-64 Linux open anywhere.
#include "api/saved_kinds.hpp"

#include <gtest/gtest.h>

#include <filesystem>

namespace support {
namespace {

TEST(Saved, FilesOfEveryVersionOpenAndReplaceEachOther) {
  const std::string copy = "portable copy.sol";
  for (const int version : {2, 3, 4}) {
    for (const saved::Kind &kind : saved::kinds()) {
      if (version < kind.first_version) {
        continue;
      }
      const std::string name = "/v" + std::to_string(version) + "_" + kind.name + ".sol";
      checked(infgmres_solution_save(Solution::load(SAVED_SOLUTIONS + name), copy.c_str()));
      const Solution solution = Solution::load(copy);
      const Vector x = kind.model.solve(saved::band[7]);
      const Dense c = saved::outputs(kind.model.size());
      const Vector outputs{dot(c.column(0), x), dot(c.column(1), x)};
      EXPECT_LE(relative_error(solution.evaluate({saved::band[7]}).x.column(0),
                               solution.get("outputs") != 0 ? outputs : x),
                1e-6)
          << name;
    }
  }
  std::filesystem::remove(copy);
}

} // namespace
} // namespace support
