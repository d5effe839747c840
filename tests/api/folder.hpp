#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <random>

namespace support {

// A test with a folder of its own.
class InFolder : public testing::Test {
protected:
  void SetUp() override { std::filesystem::create_directories(folder); }
  void TearDown() override { std::filesystem::remove_all(folder); }

  [[nodiscard]] std::string file(const char *name) const { return (folder / name).string(); }
  [[nodiscard]] std::ptrdiff_t file_count() const {
    return std::distance(std::filesystem::directory_iterator(folder), {});
  }

  const std::filesystem::path folder = std::filesystem::path(testing::TempDir()) /
                                       ("infgmres-" + std::to_string(std::random_device()()));
};

} // namespace support
