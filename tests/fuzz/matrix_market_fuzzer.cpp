#include "matrix_market/reader.hpp"
#include "require.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <sstream>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size) {
  std::istringstream input(std::string(data, data + size));
  try {
    const matrix_market::Matrix matrix = matrix_market::read(input, "input");
    const std::int64_t width = matrix.complex ? 2 : 1;
    require(std::ssize(matrix.values) == width * matrix.entries(), "each entry has a value");
    require(std::ranges::all_of(matrix.values, [](double x) { return std::isfinite(x); }),
            "values are finite");
    for (std::int64_t k = 0; k < matrix.entries(); ++k) {
      require(matrix.row_indices[k] >= 0 && matrix.row_indices[k] < matrix.rows &&
                  matrix.column_indices[k] >= 0 && matrix.column_indices[k] < matrix.columns,
              "indices are in range");
    }
    if (matrix.rows <= 100 && matrix.columns <= 100) {
      require(compressed_rows(matrix).offsets.back() == matrix.entries(), "no entry is lost");
      require(std::ssize(dense(matrix)) == width * matrix.rows * matrix.columns, "the size fits");
    }
  } catch (const matrix_market::Error &error) {
    require(std::string_view(error.what()).starts_with("input:"), "an error names the file");
  }
  return 0;
}
