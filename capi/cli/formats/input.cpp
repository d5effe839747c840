#include "formats/input.hpp"

#include "formats/export.hpp"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <utility>

namespace formats {
namespace {

constexpr std::streamsize block_bytes = 1 << 16;

// Bytes that were read already, and then the rest of their stream. It serves sgetn() alone.
class Replay : public std::streambuf {
public:
  Replay(std::string head, std::streambuf &rest) : head_(std::move(head)), rest_(rest) {}

private:
  std::streamsize xsgetn(char *bytes, std::streamsize count) override {
    const auto replayed = static_cast<std::streamsize>(head_.copy(bytes, count, position_));
    position_ += replayed;
    return replayed + rest_.sgetn(bytes + replayed, count - replayed);
  }

  std::streamsize showmanyc() override { return rest_.in_avail(); }

  std::string head_;
  size_t position_ = 0;
  std::streambuf &rest_;
};

// It serves sgetn() alone.
class Inflater : public std::streambuf {
public:
  Inflater(std::streambuf &packed, std::string name) : packed_(packed), name_(std::move(name)) {
    constexpr int either_header = 32;
    if (inflateInit2(&state_, MAX_WBITS + either_header) != Z_OK) {
      throw std::bad_alloc();
    }
  }
  Inflater(const Inflater &) = delete;
  Inflater &operator=(const Inflater &) = delete;
  ~Inflater() override { inflateEnd(&state_); }

private:
  std::streamsize xsgetn(char *bytes, std::streamsize count) override {
    std::streamsize done = 0;
    while (done < count && has_input()) {
      const auto room = static_cast<uInt>(std::min(count - done, block_bytes));
      const uInt available = state_.avail_in;
      state_.next_out = reinterpret_cast<Bytef *>(bytes + done);
      state_.avail_out = room;
      const int status = inflate(&state_, Z_NO_FLUSH);
      if (status != Z_OK && status != Z_STREAM_END) {
        throw Error(name_, 0, "the compressed data are damaged or cut short");
      }
      done += room - state_.avail_out;
      unpacked_bytes_ += room - state_.avail_out;
      packed_bytes_ += available - state_.avail_in;
      check_inflation(name_, packed_bytes_, unpacked_bytes_);
      between_members_ = status == Z_STREAM_END;
      if (between_members_) {
        inflateReset(&state_);
      }
    }
    return done;
  }

  // A gzip file may hold several members in a row.
  bool has_input() {
    if (state_.avail_in == 0) {
      state_.next_in = reinterpret_cast<Bytef *>(buffer_.data());
      state_.avail_in = static_cast<uInt>(packed_.sgetn(buffer_.data(), block_bytes));
    }
    return state_.avail_in > 0 || !between_members_;
  }

  std::streambuf &packed_;
  std::string name_;
  z_stream state_{};
  std::array<char, block_bytes> buffer_{};
  bool between_members_ = false;
  double packed_bytes_ = 0;
  double unpacked_bytes_ = 0;
};

std::string read_block(std::streambuf &bytes) {
  std::string block(block_bytes, '\0');
  block.resize(bytes.sgetn(block.data(), block_bytes));
  return block;
}

} // namespace

void check_inflation(const std::string &name, double packed_bytes, double unpacked_bytes) {
  constexpr double harmless_bytes = 1 << 27;
  constexpr int largest_ratio = 200;
  if (unpacked_bytes > harmless_bytes + largest_ratio * packed_bytes) {
    throw Error(name, 0,
                join("the data unpack to more than ", largest_ratio, " times their size, which is ",
                     "past the limit; if that is right, save them sparse or uncompressed"));
  }
}

std::unique_ptr<std::streambuf> inflating(std::streambuf &packed, const std::string &name) {
  return std::make_unique<Inflater>(packed, name);
}

Input::Input(std::streambuf &bytes, std::string name)
    : name_(std::move(name)), head_(read_block(bytes)) {
  if (head_.starts_with("\x1f\x8b")) {
    packed_ = std::make_unique<Replay>(head_, bytes);
    unpacked_ = inflating(*packed_, name_);
    head_ = read_block(*unpacked_);
  }
  whole_ = std::make_unique<Replay>(head_, unpacked_ ? *unpacked_ : bytes);
  stream_.rdbuf(whole_.get());
  stream_.exceptions(std::ios::badbit); // or the stream would swallow an Error
}

std::string Input::read_all() {
  std::string all;
  all.reserve(head_.size() + std::max<std::streamsize>(whole_->in_avail(), 0));
  for (std::string block; !(block = read_block(*whole_)).empty();) {
    all += block;
  }
  return all;
}

} // namespace formats
