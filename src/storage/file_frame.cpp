#include "storage/file_frame.hpp"

#include "linalg/norms.hpp"

#include <zlib.h>

#include <array>
#include <bit>

namespace infgmres {
namespace {

static_assert(std::endian::native == std::endian::little, "the file format needs byte swaps here");

constexpr std::string_view signature = "INFGMRES";
constexpr Index header_bytes = 24;
constexpr Index checksum_bytes = 8;

unsigned long extend_checksum(unsigned long checksum, const void *data, Index count) {
  return crc32_z(checksum, static_cast<const Bytef *>(data), count);
}

} // namespace

void FileWriter::write(const ByteSink &sink, const std::function<void(FileWriter &)> &contents) {
  FileWriter measure(nullptr);
  contents(measure);
  FileWriter file(&sink);
  file.bytes(signature.data(), std::ssize(signature));
  file.integer(file_version);
  file.integer(header_bytes + measure.length_ + checksum_bytes);
  contents(file);
  file.integer(static_cast<Index>(file.checksum_));
}

void FileWriter::text(const std::string &value) {
  integer(std::ssize(value));
  bytes(value.data(), std::ssize(value));
}

void FileWriter::bytes(const void *data, Index count) {
  length_ += count;
  if (sink_ != nullptr && count > 0) {
    checksum_ = extend_checksum(checksum_, data, count);
    (*sink_)(static_cast<const char *>(data), count);
  }
}

FileReader::FileReader(std::istream &stream, std::string name)
    : stream_(stream), name_(std::move(name)) {
  const Index length = stream_.seekg(0, std::ios::end).tellg();
  if (!stream_.seekg(0)) {
    fail(INFGMRES_ERROR_FILE, "cannot read ", name_, ": it is not a regular file");
  }
  remaining_ = length;
  std::string start(std::min<Index>(length, std::ssize(signature)), '\0');
  bytes("signature", start.data(), std::ssize(start));
  if (!signature.starts_with(start)) {
    fail(INFGMRES_ERROR_FORMAT, name_, " is not a saved infgmres solution");
  }
  if (length < header_bytes + checksum_bytes) {
    fail(INFGMRES_ERROR_FORMAT, name_, " is truncated: it has only ", length, " bytes");
  }
  constexpr Index any = std::numeric_limits<Index>::max();
  version_ = integer("version", 1, any);
  if (version_ > file_version) {
    fail(INFGMRES_ERROR_FORMAT, name_, " has format version ", version_,
         ", which is newer than this library's ", file_version, ": upgrade infgmres");
  }
  const Index promised = integer("length", 0, any);
  if (promised != length) {
    fail(INFGMRES_ERROR_FORMAT, name_, promised > length ? " is truncated" : " was altered",
         ": it has ", length, " bytes, but was saved with ", promised);
  }
  verify_checksum(length);
  stream_.seekg(header_bytes);
  remaining_ = length - header_bytes - checksum_bytes;
}

void FileReader::verify_checksum(Index length) {
  stream_.seekg(0);
  remaining_ = length;
  Buffer<char> block(std::min(length, Index{1} << 20));
  unsigned long computed = 0;
  while (remaining_ > checksum_bytes) {
    const Index count = std::min<Index>(std::ssize(block), remaining_ - checksum_bytes);
    bytes("contents", block.data(), count);
    computed = extend_checksum(computed, block.data(), count);
  }
  std::uint64_t stored = 0;
  bytes("checksum", &stored, checksum_bytes);
  if (stored != computed) {
    fail(INFGMRES_ERROR_FORMAT, name_, " was altered or damaged: its checksum does not match");
  }
}

void FileReader::require(bool condition, const char *what) const {
  if (!condition) {
    fail(INFGMRES_ERROR_FORMAT, name_, " is damaged: invalid ", what);
  }
}

void FileReader::bytes(const char *what, void *data, Index count) {
  require(count <= remaining_, what);
  if (!stream_.read(static_cast<char *>(data), count)) {
    fail(INFGMRES_ERROR_FILE, "cannot read ", name_);
  }
  remaining_ -= count;
}

Index FileReader::integer(const char *what, Index least, Index most) {
  Index value = 0;
  bytes(what, &value, 8);
  require(value >= least && value <= most, what);
  return value;
}

Index FileReader::count(const char *what, Index least, Index most, Index item_bytes) {
  const Index value = integer(what, least, most);
  require(item_bytes == 0 || value <= remaining_ / item_bytes, what);
  return value;
}

void FileReader::reals(const char *what, double *values, Index count, Finite finite) {
  bytes(what, values, 8 * count);
  require(finite == Finite::no || !std::isnan(sum_of_squares(values, count, 0.0)), what);
}

double FileReader::real(const char *what) {
  double value = 0;
  reals(what, &value, 1);
  return value;
}

double FileReader::size(const char *what) {
  double value = 0;
  bytes(what, &value, 8);
  require(value >= 0, what);
  return value;
}

std::string FileReader::text(const char *what) {
  std::string value(count(what, 0, remaining_, 1), '\0');
  bytes(what, value.data(), std::ssize(value));
  return value;
}

} // namespace infgmres
