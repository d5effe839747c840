#include "formats/binary.hpp"

#include <bit>
#include <cmath>

namespace formats {

std::uint64_t Numbers::bits_at(int64_t offset, int bytes) const {
  std::uint64_t bits = 0;
  for (int k = 0; k < bytes; ++k) {
    const char byte = bytes_[offset + (type_.big_endian ? k : bytes - 1 - k)];
    bits = bits << 8U | static_cast<unsigned char>(byte);
  }
  return bits;
}

// A sign, 15 bits of exponent and 112 of fraction, rounded to a double.
double Numbers::quadruple(int64_t offset) const {
  const std::uint64_t high = bits_at(offset + (type_.big_endian ? 0 : 8), 8);
  const std::uint64_t low = bits_at(offset + (type_.big_endian ? 8 : 0), 8);
  const int exponent = static_cast<int>(high >> 48U & 0x7FFFU) - 0x3FFF;
  const double fraction =
      static_cast<double>(high << 16U >> 16U) * 0x1p-48 + static_cast<double>(low) * 0x1p-112;
  return std::ldexp(high >> 63U == 0 ? 1 + fraction : -1 - fraction, exponent);
}

double Numbers::scalar(int64_t offset, int bytes) const {
  if (bytes == 16) {
    return quadruple(offset);
  }
  const std::uint64_t bits = bits_at(offset, bytes);
  if (type_.kind == NumberType::Kind::natural) {
    return static_cast<double>(bits);
  }
  if (type_.kind == NumberType::Kind::integer) {
    const auto spare = static_cast<unsigned>(64 - 8 * bytes) % 64;
    return static_cast<double>(static_cast<int64_t>(bits << spare) >> spare);
  }
  return bytes == 4 ? std::bit_cast<float>(static_cast<std::uint32_t>(bits))
                    : std::bit_cast<double>(bits);
}

Complex Numbers::value(int64_t k) const {
  const int64_t offset = k * type_.bytes;
  const int half = type_.bytes / 2;
  return complex() ? Complex(scalar(offset, half), scalar(offset + half, half))
                   : scalar(offset, type_.bytes);
}

int64_t Numbers::whole(int64_t k) const {
  constexpr double limit = 0x1p53;
  const double x = value(k).real();
  return static_cast<int64_t>(std::abs(x) < limit && x == std::trunc(x) ? x : -limit);
}

void add_dense(Matrix &matrix, bool by_columns, int64_t count, const ValueAt &value) {
  if (count != matrix.rows * matrix.columns) {
    matrix.refuse(join("an array of ", matrix.shape(), " has ", count, " values"));
  }
  for (int64_t k = 0; k < count; ++k) {
    if (const Complex entry = value(k); entry != 0.0) {
      add_entry(matrix, by_columns ? k % matrix.rows : k / matrix.columns,
                by_columns ? k / matrix.rows : k % matrix.columns, entry);
    }
  }
}

void for_compressed(const Matrix &matrix, const Numbers &offsets, int64_t lines, int64_t stored,
                    const std::function<void(int64_t, int64_t)> &visit) {
  const auto require = [&](bool holds) {
    if (!holds) {
      matrix.refuse(join("the offsets of the sparse ", matrix.shape(), " matrix are damaged"));
    }
  };
  require(offsets.size() == lines + 1 && offsets.whole(0) == 0);
  for (int64_t line = 0, k = 0; line < lines; ++line) {
    const int64_t end = offsets.whole(line + 1);
    require(k <= end && end <= stored);
    for (; k < end; ++k) {
      visit(line, k);
    }
  }
}

} // namespace formats
