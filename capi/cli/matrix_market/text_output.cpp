#include "matrix_market/text_output.hpp"

#include "matrix_market/error.hpp"
#include "platform/files.hpp"

#include <array>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstring>
#include <filesystem>
#include <utility>

namespace matrix_market {

namespace fs = std::filesystem;

TextOutput::TextOutput() : name_("standard output"), file_(stdout) {}

TextOutput::TextOutput(const std::string &path) : name_("'" + path + "'") {
  std::error_code ignored;
  const fs::file_status status = fs::status(path, ignored);
  if (!fs::exists(status)) {
    destination_ = path;
  } else if (fs::is_regular_file(status)) {
    destination_ = fs::canonical(path, ignored).string(); // a link stays a link
    if (!platform::may_write(path)) {
      fail();
    }
  }
  if (destination_.empty()) {
    file_ = std::fopen(path.c_str(), "wb");
  } else {
    file_ = platform::create_numbered(
        fs::path(destination_).replace_filename(".infgmres-").string(), temporary_);
  }
  if (file_ == nullptr) {
    fail();
  }
  if (!temporary_.empty() && fs::exists(status)) {
    fs::permissions(temporary_, status.permissions(), ignored);
  }
}

TextOutput::~TextOutput() {
  if (file_ != nullptr && file_ != stdout) {
    std::fclose(file_);
  }
  if (!temporary_.empty()) {
    std::remove(temporary_.c_str());
  }
}

TextOutput &TextOutput::operator<<(std::string_view text) {
  constexpr std::size_t block_bytes = 1 << 16;
  pending_ += text;
  if (pending_.size() >= block_bytes) {
    flush();
  }
  return *this;
}

TextOutput &TextOutput::operator<<(double number) {
  if (!std::isfinite(number)) {
    return *this << (std::isnan(number) ? "NaN" : (number > 0 ? "Inf" : "-Inf"));
  }
  std::array<char, 32> digits{};
  const auto written = std::to_chars(digits.data(), digits.data() + digits.size(), number,
                                     std::chars_format::general);
  return *this << std::string_view(digits.data(), written.ptr);
}

void TextOutput::finish() {
  flush();
  if (file_ == stdout) {
    return;
  }
  if (std::fclose(std::exchange(file_, nullptr)) != 0 ||
      (!temporary_.empty() && !platform::replace_file(temporary_, destination_))) {
    fail();
  }
  temporary_.clear();
}

void TextOutput::flush() {
  if (std::fwrite(pending_.data(), 1, pending_.size(), file_) != pending_.size() ||
      std::fflush(file_) != 0) {
    fail();
  }
  pending_.clear();
}

void TextOutput::fail() const {
  if (errno == EPIPE && file_ == stdout) {
    throw ClosedPipe();
  }
  const char *cause = std::strerror(errno);
  throw Error("cannot write " + name_ + ": " + cause);
}

} // namespace matrix_market
