#pragma once

#include <cstdio>
#include <exception>
#include <string>
#include <string_view>

namespace matrix_market {

// The reader of standard output has gone, as `head` does when it has seen enough.
struct ClosedPipe : std::exception {};

// Text on its way to a file or to standard output. A write that fails throws an Error.
class TextOutput {
public:
  TextOutput(); // standard output

  // A regular file is replaced only by finish(), so an older one survives any failure.
  explicit TextOutput(const std::string &path);

  TextOutput(const TextOutput &) = delete;
  TextOutput &operator=(const TextOutput &) = delete;
  ~TextOutput();

  TextOutput &operator<<(std::string_view text);
  TextOutput &operator<<(double number); // the shortest text that reads back to the same bits

  // Without this call, text may be lost.
  void finish();

private:
  void flush();
  [[noreturn]] void fail() const;

  std::string name_;
  std::string destination_;
  std::string temporary_; // empty when writing in place
  std::FILE *file_ = nullptr;
  std::string pending_;
};

} // namespace matrix_market
