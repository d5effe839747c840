#pragma once

#include "storage/file_format.hpp"

// What all versions of the file share: a signature, the version and the file's length, then the
// contents, then the CRC-32 of all that. Every number takes eight bytes, little-endian.
namespace infgmres {

inline constexpr Index file_version = 4;

// Whether NaN and Inf are signs of damage.
enum class Finite : bool { no, yes };

class FileWriter {
public:
  // Calls contents twice, first to measure them.
  static void write(const ByteSink &sink, const std::function<void(FileWriter &)> &contents);

  void integer(Index value) { bytes(&value, 8); }
  void reals(const double *values, Index count) { bytes(values, 8 * count); }
  void flag(bool value) { integer(value ? 1 : 0); }
  void real(double value) { reals(&value, 1); }
  void text(const std::string &value);

private:
  explicit FileWriter(const ByteSink *sink) : sink_(sink) {}
  void bytes(const void *data, Index count);

  const ByteSink *sink_; // null while measuring
  Index length_ = 0;
  unsigned long checksum_ = 0;
};

class FileReader {
public:
  // Checks the frame, and so reads the whole stream once.
  FileReader(std::istream &stream, std::string name);

  Index integer(const char *what, Index least, Index most);
  // A number of items, each of which takes at least that many of the bytes that are left.
  Index count(const char *what, Index least, Index most, Index item_bytes);
  void reals(const char *what, double *values, Index count, Finite finite = Finite::yes);
  double real(const char *what);
  // A number from 0 to Inf.
  double size(const char *what);
  bool flag(const char *what) { return integer(what, 0, 1) != 0; }
  std::string text(const char *what);

  void require(bool condition, const char *what) const;
  [[nodiscard]] Index version() const { return version_; }
  [[nodiscard]] Index remaining() const { return remaining_; }
  [[nodiscard]] const std::string &name() const { return name_; }

private:
  void bytes(const char *what, void *data, Index count);
  void verify_checksum(Index length);

  std::istream &stream_;
  std::string name_;
  Index version_ = 0;
  Index remaining_ = 0;
};

} // namespace infgmres
