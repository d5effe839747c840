#include "base/error.hpp"
#include "require.hpp"
#include "storage/file_format.hpp"

#include <zlib.h>

#include <array>
#include <cstdint>
#include <cstring>
#include <optional>
#include <sstream>

using namespace infgmres;

namespace {

// Writes the true length and checksum, without which no mutation would reach the parser.
std::string repaired(std::string file) {
  constexpr std::size_t length_offset = 16;
  constexpr std::size_t field = sizeof(std::uint64_t);
  const std::uint64_t length = file.size();
  if (length >= length_offset + 2 * field) {
    std::memcpy(&file[length_offset], &length, field);
    const std::uint64_t checksum =
        crc32_z(0, reinterpret_cast<const Bytef *>(file.data()), length - field);
    std::memcpy(&file[length - field], &checksum, field);
  }
  return file;
}

std::optional<Solution> load(const std::string &file) {
  std::istringstream stream(file);
  try {
    return read_solution(stream, "input", {});
  } catch (const Error &error) {
    require(error.status() != INFGMRES_ERROR_INTERNAL, "a bad file is no internal error");
    return std::nullopt;
  }
}

void evaluate(const Solution &solution, bool complex) {
  // The seeds have a direct value at 1 and at 0, and none at the others.
  const std::array<double, 4> mu{1, 0, -2, 0.55};
  const Index count = std::ssize(mu) / width(complex);
  std::vector<double> sizes(solution.columns * count);
  std::vector<double> output_errors(solution.output_count() * sizes.size());
  std::vector<double> x(solution.distribution.rows * solution.columns * mu.size());
  for (const bool derivative : {false, true}) {
    try {
      solution.evaluate({mu.data(), count, complex},
                        {x.data(), complex, derivative, sizes.data(), sizes.data(), sizes.data(),
                         output_errors.data()});
    } catch (const Error &error) {
      require(error.status() != INFGMRES_ERROR_INTERNAL, "what loads can be evaluated");
    }
  }
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size) {
  const std::string file(data, data + size);
  load(file);
  const std::optional<Solution> solution = load(repaired(file));
  if (!solution) {
    return 0;
  }
  std::string saved;
  write_solution(*solution, [&](const char *bytes, std::size_t n) { saved.append(bytes, n); });
  require(load(saved).has_value(), "what loads can be saved and loaded again");

  // A basis of rank 0 can claim any number of rows, and the caller allocates x.
  if ((solution->distribution.rows + solution->output_count()) * solution->columns <= 100'000) {
    evaluate(*solution, false);
    evaluate(*solution, true);
    if (solution->output_count() > 0) {
      evaluate(solution->declared_outputs(), true);
    }
    if (solution->distribution.rows > 0) {
      evaluate(solution->select(std::array<Index, 1>{0}), true);
    }
  }
  return 0;
}
