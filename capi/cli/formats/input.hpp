#pragma once

#include <cstdint>
#include <istream>
#include <memory>
#include <string>
#include <string_view>

namespace formats {

// Throws if so few bytes unpack to so many that the file must be meant to exhaust the memory.
void check_inflation(const std::string &name, double packed_bytes, double unpacked_bytes);

// Unpacks a zlib or gzip stream as it is read.
std::unique_ptr<std::streambuf> inflating(std::streambuf &packed, const std::string &name);

// The bytes of a file, unpacked if it is gzip. It reads forward only, so a pipe will do.
class Input {
public:
  Input(std::streambuf &bytes, std::string name);

  [[nodiscard]] const std::string &name() const { return name_; }

  // The first bytes, by which to recognize the format. Looking at them consumes nothing.
  [[nodiscard]] std::string_view head() const { return head_; }

  std::istream &stream() { return stream_; }
  std::string read_all();

private:
  std::string name_;
  std::string head_;
  std::unique_ptr<std::streambuf> packed_;
  std::unique_ptr<std::streambuf> unpacked_;
  std::unique_ptr<std::streambuf> whole_;
  std::istream stream_{nullptr};
};

} // namespace formats
