// NumPy's file of one array: a magic word, a header that is a Python dictionary, and the data.
#pragma once

#include "formats/binary.hpp"

namespace formats {

// A view of the file's bytes.
struct NpyArray {
  std::vector<int64_t> shape;
  bool by_columns = false;
  std::string_view data;
  std::optional<Numbers> numbers; // unless the elements are something else
};

NpyArray parse_npy(std::string_view bytes, const Parts &parts);

// Adds an array of numbers with up to two dimensions, and returns whether it is one.
bool add_npy(const NpyArray &array, const std::string &name, Parts &parts);

} // namespace formats
