// PETSc's binary viewer writes matrices and vectors one after the other, big-endian. The file does
// not say whether its integers have 32 or 64 bits, whether its scalars are real or complex, or
// their precision.
#include "formats/binary.hpp"
#include "formats/readers.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace formats {
namespace {

constexpr int64_t matrix_class = 1211216;
constexpr int64_t vector_class = 1211214;
constexpr int64_t dense_mark = -1;

NumberType integer_type(int bytes) { return {NumberType::Kind::integer, bytes, true}; }

bool starts_object(std::string_view bytes, int integer_bytes) {
  const Numbers words(bytes, integer_type(integer_bytes));
  return words.size() > 0 && (words.whole(0) == matrix_class || words.whole(0) == vector_class);
}

constexpr std::array<std::pair<std::string_view, int>, 3> precisions{
    {{"single", 4}, {"double", 8}, {"quad", 16}}};

int real_bytes(std::string_view precision) {
  const auto *found =
      std::ranges::find_if(precisions, [&](const auto &known) { return known.first == precision; });
  return found == precisions.end() ? 0 : found->second;
}

bool is_within(double x, double limit) { return std::abs(x) < limit && std::abs(x) > 1 / limit; }

// A real double is as long as a complex single, and a complex double as a real quad. In the wrong
// reading, the last half of the bytes are the random digits of a fraction taken for a number.
bool could_be_other_precision(std::string_view bytes, bool complex) {
  const Numbers singles(bytes, {NumberType::Kind::complex, 8, true});
  const Numbers doubles(bytes, {NumberType::Kind::complex, 16, true});
  const Numbers quads(bytes, {NumberType::Kind::real, 16, true});
  const auto fits_single = [&](int64_t k) {
    const Complex z = singles.value(k);
    return z.real() == 0 || z.imag() == 0 || is_within(z.imag() / z.real(), 1e12);
  };
  const auto fits_quad = [&](int64_t k) {
    const double imaginary = doubles.value(k).imag();
    const bool few_digits = singles.value(2 * k).imag() == 0;
    return is_within(quads.value(k).real(), 1e40) &&
           (imaginary == 0 ? few_digits : !is_within(imaginary, 1e40));
  };
  const Numbers &values = complex ? doubles : singles;
  int64_t votes = 0;
  for (int64_t k = 0; k < values.size(); ++k) {
    if (values.value(k) != 0.0) {
      votes += (complex ? fits_quad(k) : fits_single(k)) ? 1 : -1;
    }
  }
  return votes > 0;
}

class PetscReader {
public:
  PetscReader(std::string_view bytes, std::string_view precision, Parts &parts)
      : rest_(bytes), parts_(parts), integer_bytes_(starts_object(bytes, 4) ? 4 : 8),
        real_bytes_(precision.empty() ? 8 : real_bytes(precision)) {}

  // The bytes of the scalars of the longest object.
  [[nodiscard]] std::string_view longest() const { return longest_; }
  [[nodiscard]] bool complex() const { return complex_; }

  void read() {
    for (int object = 1; !rest_.empty(); ++object) {
      const std::string name = std::to_string(object);
      Export part = integer() == matrix_class ? read_matrix(name) : read_vector(name);
      if (parts_.wants(name)) {
        parts_.add(std::move(part));
      }
    }
  }

private:
  [[nodiscard]] std::string other_precisions() const {
    return join(". If its numbers have another precision, write ", parts_.file(),
                "/single or /quad");
  }

  Numbers take(int64_t count, NumberType type) {
    if (count < 0 || count > std::ssize(rest_) / type.bytes) {
      parts_.fail("the PETSc file is cut short or damaged", other_precisions());
    }
    const Numbers numbers(rest_.substr(0, count * type.bytes), type);
    rest_.remove_prefix(count * type.bytes);
    return numbers;
  }

  Numbers integers(int64_t count) { return take(count, integer_type(integer_bytes_)); }
  int64_t integer() { return integers(1).whole(0); }

  [[nodiscard]] bool at_boundary() const {
    return rest_.empty() || starts_object(rest_, integer_bytes_);
  }

  // They are real if the object then ends where the file does, or where another begins.
  Numbers scalars(int64_t count) {
    const std::string_view start = rest_;
    Numbers values = take(count, {NumberType::Kind::real, real_bytes_, true});
    if (!at_boundary()) {
      rest_ = start;
      values = take(count, {NumberType::Kind::complex, 2 * real_bytes_, true});
    }
    if (!at_boundary()) {
      parts_.fail("the PETSc file has something that is no Mat or Vec, or is damaged",
                  other_precisions());
    }
    if (const size_t length = start.size() - rest_.size(); length > longest_.size()) {
      longest_ = start.substr(0, length);
    }
    complex_ |= values.complex();
    return values;
  }

  void read_dense(Matrix &matrix) {
    const Numbers values = scalars(matrix.rows * matrix.columns);
    matrix.complex = values.complex();
    add_dense(matrix, false, values.size(), [&](int64_t k) { return values.value(k); });
  }

  Export read_vector(const std::string &name) {
    Export part = parts_.start(name, integer(), 1, false);
    read_dense(part.matrix);
    return part;
  }

  Export read_matrix(const std::string &name) {
    const Numbers header = integers(3);
    Export part = parts_.start(name, header.whole(0), header.whole(1), false);
    Matrix &matrix = part.matrix;
    const int64_t entries = header.whole(2);
    if (entries == dense_mark) {
      read_dense(matrix);
      return part;
    }
    const Numbers lengths = integers(matrix.rows);
    const Numbers columns = integers(entries);
    const Numbers values = scalars(entries);
    matrix.complex = values.complex();
    matrix.reserve(entries);
    int64_t k = 0;
    for (int64_t row = 0; row < matrix.rows; ++row) {
      const int64_t end = k + lengths.whole(row);
      if (end < k || end > entries) {
        break;
      }
      for (; k < end; ++k) {
        add_entry(matrix, row, columns.whole(k), values.value(k));
      }
    }
    if (k != entries) {
      matrix.refuse("the lengths of the rows do not add up to the number of entries");
    }
    return part;
  }

  std::string_view rest_;
  Parts &parts_;
  int integer_bytes_;
  int real_bytes_;
  std::string_view longest_;
  bool complex_ = false;
};

} // namespace

bool is_petsc(std::string_view head) { return starts_object(head, 4) || starts_object(head, 8); }

std::string take_precision(std::string &part) {
  const size_t start = part.rfind('/') + 1; // 0 if there is none
  std::string last = part.substr(start);
  if (real_bytes(last) == 0) {
    return "";
  }
  part.resize(start == 0 ? 0 : start - 1);
  return last;
}

void read_petsc(std::string_view bytes, std::string_view precision, Parts &parts, Notes &notes) {
  PetscReader reader(bytes, precision, parts);
  reader.read();
  // One build of PETSc wrote the whole file, so its longest object speaks for all.
  if (precision.empty() && could_be_other_precision(reader.longest(), reader.complex())) {
    const std::string source =
        join(parts.file(), parts.wanted().empty() ? "" : "/", parts.wanted());
    notes.push_back(join(parts.file(),
                         " is read in double precision, but its numbers could also be ",
                         reader.complex() ? "real quads: " : "complex singles: ", source,
                         reader.complex() ? "/quad" : "/single", " reads those, and ", source,
                         "/double confirms this reading"));
  }
}

} // namespace formats
