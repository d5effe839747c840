// Symmetric matrices of which a file holds half.
#pragma once

#include "formats/export.hpp"

#include <functional>

namespace formats {

// Whether some nonzero off the diagonal has a nonzero opposite to it.
bool has_mirror_pairs(const Matrix &matrix);

// Adds the image of each entry off the diagonal.
void mirror(Matrix &matrix, const std::function<Complex(Complex)> &image = std::identity());

// Mirrors a square matrix if the user chose so, or else if its storage says so. Where a triangle
// leaves doubt, a note names the flag for the other reading of `file`.
void complete(Export &term, std::optional<bool> choice, const std::string &file, Notes &notes);

} // namespace formats
