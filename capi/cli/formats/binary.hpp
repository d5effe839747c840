// Arrays of numbers as binary files hold them.
#pragma once

#include "formats/export.hpp"

#include <functional>

namespace formats {

struct NumberType {
  enum class Kind { real, complex, integer, natural };

  Kind kind = Kind::real;
  int bytes = 8; // 4, 8 or 16 for a real number, twice that for a complex one, else 1 to 8
  bool big_endian = false;
};

// A view of the bytes.
class Numbers {
public:
  Numbers() = default;
  Numbers(std::string_view bytes, NumberType type) : bytes_(bytes), type_(type) {}

  [[nodiscard]] int64_t size() const { return std::ssize(bytes_) / type_.bytes; }
  [[nodiscard]] bool complex() const { return type_.kind == NumberType::Kind::complex; }
  [[nodiscard]] Complex value(int64_t k) const;

  // What is no whole number below 2^53 in size comes back as -2^53, which no check passes.
  [[nodiscard]] int64_t whole(int64_t k) const;

private:
  [[nodiscard]] std::uint64_t bits_at(int64_t offset, int bytes) const;
  [[nodiscard]] double quadruple(int64_t offset) const;
  [[nodiscard]] double scalar(int64_t offset, int bytes) const;

  std::string_view bytes_;
  NumberType type_;
};

using ValueAt = std::function<Complex(int64_t)>;

// Adds the nonzeros among that many values, which must fill the matrix.
void add_dense(Matrix &matrix, bool by_columns, int64_t count, const ValueAt &value);

// Calls visit(line, k) for offsets[line] <= k < offsets[line + 1], after checking that the offsets
// of these compressed rows or columns rise from 0 to no more than `stored`.
void for_compressed(const Matrix &matrix, const Numbers &offsets, int64_t lines, int64_t stored,
                    const std::function<void(int64_t, int64_t)> &visit);

} // namespace formats
