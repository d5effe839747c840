// PETSc's binary viewer writes matrices and vectors one after the other, big-endian. The file does
// not say whether its integers have 32 or 64 bits, or its scalars are real or complex.
#include "formats/binary.hpp"
#include "formats/readers.hpp"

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

class PetscReader {
public:
  PetscReader(std::string_view bytes, Parts &parts)
      : rest_(bytes), parts_(parts), integer_bytes_(starts_object(bytes, 4) ? 4 : 8) {}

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
  Numbers take(int64_t count, NumberType type) {
    if (count < 0 || count > std::ssize(rest_) / type.bytes) {
      parts_.fail("the PETSc file is cut short or damaged, or its numbers are not doubles");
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
    Numbers values = take(count, {NumberType::Kind::real, 8, true});
    if (!at_boundary()) {
      rest_ = start;
      values = take(count, {NumberType::Kind::complex, 16, true});
    }
    if (!at_boundary()) {
      parts_.fail("the PETSc file has something that is no Mat or Vec, or is damaged");
    }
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
};

} // namespace

bool is_petsc(std::string_view head) { return starts_object(head, 4) || starts_object(head, 8); }

void read_petsc(std::string_view bytes, Parts &parts) { PetscReader(bytes, parts).read(); }

} // namespace formats
