#include "formats/triangle.hpp"

#include <algorithm>

namespace formats {
namespace {

// Where the nonzeros are.
struct Sides {
  explicit Sides(const Matrix &matrix) {
    for (int64_t k = 0; k < matrix.entries() && !(lower && upper); ++k) {
      const int64_t below = int64_t{matrix.row_indices[k]} - matrix.column_indices[k];
      (below == 0 ? diagonal : (below > 0 ? lower : upper)) |= matrix.value(k) != 0.0;
    }
  }

  bool lower = false;
  bool upper = false;
  bool diagonal = false; // known only if a side is empty
};

} // namespace

bool has_mirror_pairs(const Matrix &matrix) {
  if (const Sides sides(matrix); !sides.lower || !sides.upper) {
    return false;
  }
  const auto key = [](int64_t row, int64_t column) { return row << 32 | column; };
  std::vector<int64_t> lower;
  for (int64_t k = 0; k < matrix.entries(); ++k) {
    if (matrix.row_indices[k] > matrix.column_indices[k] && matrix.value(k) != 0.0) {
      lower.push_back(key(matrix.row_indices[k], matrix.column_indices[k]));
    }
  }
  std::ranges::sort(lower);
  for (int64_t k = 0; k < matrix.entries(); ++k) {
    if (matrix.value(k) != 0.0 &&
        std::ranges::binary_search(lower, key(matrix.column_indices[k], matrix.row_indices[k]))) {
      return true;
    }
  }
  return false;
}

void mirror(Matrix &matrix, const std::function<Complex(Complex)> &image) {
  const int64_t stored = matrix.entries();
  matrix.reserve(2 * stored);
  for (int64_t k = 0; k < stored; ++k) {
    if (matrix.row_indices[k] != matrix.column_indices[k] && matrix.value(k) != 0.0) {
      matrix.append(matrix.column_indices[k], matrix.row_indices[k], image(matrix.value(k)));
    }
  }
}

void complete(Export &term, std::optional<bool> choice, const std::string &file, Notes &notes) {
  if (choice.value_or(term.storage == Storage::half)) {
    if (!has_mirror_pairs(term.matrix)) {
      mirror(term.matrix);
    }
    return;
  }
  const Sides sides(term.matrix);
  if (choice.has_value() || sides.lower == sides.upper) {
    return;
  }
  // Without a diagonal it is more likely the coupling between two fields.
  const bool symmetric = term.storage == Storage::unstated && sides.diagonal;
  if (symmetric) {
    mirror(term.matrix);
  }
  notes.push_back(
      join(file, " holds only the ", sides.lower ? "lower" : "upper", " triangle, and is read as ",
           symmetric ? "half of a symmetric matrix. If it is triangular, add --no-mirror "
                     : "a triangular matrix. If it is half of a symmetric one, add --mirror ",
           file, "; --", symmetric ? "mirror" : "no-mirror", " confirms this reading"));
}

} // namespace formats
