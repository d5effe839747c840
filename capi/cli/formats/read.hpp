// Reads a matrix or vectors in any format, which it recognizes by content.
#pragma once

#include "formats/export.hpp"
#include "formats/input.hpp"

#include <fstream>

namespace formats {

// FILE, or FILE/NAME for a part of it. No path leads through a file, so there is no doubt which.
struct Location {
  explicit Location(const std::string &text);

  [[nodiscard]] bool exists() const;

  std::string path;
  std::string part;
};

class File {
public:
  explicit File(const std::string &path);

  Input &input() { return input_; }

private:
  std::ifstream bytes_;
  Input input_;
};

// Whether the file is text with no header of any format.
bool is_table(const Input &input);

// Throws an Error that names the file and the cause.
Export read(Input &input, const Request &request, Notes &notes);

} // namespace formats
