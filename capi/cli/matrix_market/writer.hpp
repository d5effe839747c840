#pragma once

#include "matrix_market/text_output.hpp"

#include <complex>
#include <cstdint>
#include <span>
#include <string>

namespace matrix_market {

// Writes a dense array a few columns at a time, so that the whole is never in memory.
class ArrayWriter {
public:
  ArrayWriter(const std::string &path, std::int64_t rows, std::int64_t columns, bool complex);

  // The next entries, column-major. A real array takes their real parts.
  void append(std::span<const std::complex<double>> entries);

  // Puts the file in place.
  void finish() { output_.finish(); }

private:
  TextOutput output_;
  bool complex_;
};

} // namespace matrix_market
