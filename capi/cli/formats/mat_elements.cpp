#include "formats/mat_elements.hpp"

#include "formats/binary.hpp"
#include "formats/input.hpp"

#include <algorithm>
#include <array>
#include <sstream>

namespace formats {
namespace {

constexpr size_t header_bytes = 128;
constexpr size_t tag_bytes = 8;

// Types of elements, and classes of arrays.
enum { int8_type = 1, int32_type = 5, uint32_type = 6, array_type = 14, compressed_type = 15 };
enum {
  cell_class = 1,
  struct_class = 2,
  char_class = 4,
  sparse_class = 5,
  last_numeric_class = 15
};
constexpr std::array<int, 14> bytes_of_type{0, 1, 1, 2, 2, 4, 4, 4, 0, 8, 0, 0, 8, 8};

struct Element {
  int64_t type = 0;
  std::string_view data;
};

struct ArrayHeader {
  int64_t kind = 0;
  bool complex = false;
  double count = 1; // the product of the dimensions
  std::string name;
};

class Checker {
public:
  Checker(bool big_endian, const Parts &parts) : big_endian_(big_endian), parts_(parts) {}

  void require(bool holds) const {
    if (!holds) {
      parts_.fail("the MAT file is cut short or damaged");
    }
  }

  // An element of up to four bytes shares the eight of its tag.
  Element take(std::string_view &rest) const {
    require(rest.size() >= tag_bytes);
    const int64_t first = words(rest).whole(0);
    const bool small = first > 0xFFFF;
    const size_t start = small ? 4 : tag_bytes;
    const size_t size = small ? first >> 16 : words(rest).whole(1);
    require(size <= (small ? 4 : rest.size() - start));
    const Element element{first & 0xFFFF, rest.substr(start, size)};
    const size_t end = start + size;
    const size_t padded = small ? tag_bytes : (end + tag_bytes - 1) / tag_bytes * tag_bytes;
    rest.remove_prefix(element.type == compressed_type ? end : std::min(padded, rest.size()));
    return element;
  }

  ArrayHeader take_header(std::string_view &rest) const {
    const Element flags = take(rest);
    require(flags.type == uint32_type && flags.data.size() == 8);
    ArrayHeader header;
    header.kind = words(flags.data).whole(0) & 0xFF;
    header.complex = (words(flags.data).whole(0) & 0x800) != 0;
    if (header.kind > last_numeric_class) {
      return header; // objects and functions have a layout of their own
    }
    const Element sizes = take(rest);
    require(sizes.type == int32_type && sizes.data.size() >= 8 && sizes.data.size() % 4 == 0);
    for (int64_t k = 0; k < words(sizes.data).size(); ++k) {
      header.count *= static_cast<double>(words(sizes.data).whole(k));
    }
    const Element name = take(rest);
    require(name.type == int8_type);
    header.name = name.data;
    return header;
  }

  // Whether the array is made of numbers, text, cells and structures alone.
  [[nodiscard]] bool check_array(std::string_view rest, int depth) const {
    constexpr int deepest = 16;
    if (rest.empty()) {
      return true;
    }
    const ArrayHeader header = take_header(rest);
    if (header.kind == cell_class || header.kind == struct_class) {
      return depth < deepest && check_members(header, rest, depth);
    }
    if (header.kind < char_class || header.kind > last_numeric_class) {
      return false;
    }
    if (header.kind == char_class) {
      require(header.count <= static_cast<double>(take(rest).data.size()));
      return true;
    }
    const bool sparse = header.kind == sparse_class;
    // The rows and the offsets. With another type or a broken size, matio loses its place in the
    // file.
    for (int list = 0; sparse && list < 2; ++list) {
      const auto [type, data] = take(rest);
      require((type == int32_type || type == uint32_type) && data.size() % 4 == 0);
    }
    const int64_t count = take_numbers(rest);
    require(sparse || static_cast<double>(count) == header.count);
    require(!header.complex || take_numbers(rest) == count);
    return true;
  }

private:
  [[nodiscard]] Numbers words(std::string_view bytes) const {
    return {bytes, {NumberType::Kind::natural, 4, big_endian_}};
  }

  int64_t take_numbers(std::string_view &rest) const {
    const Element element = take(rest);
    require(element.type < std::ssize(bytes_of_type) && bytes_of_type[element.type] > 0 &&
            element.data.size() % bytes_of_type[element.type] == 0);
    return std::ssize(element.data) / bytes_of_type[element.type];
  }

  [[nodiscard]] bool check_members(const ArrayHeader &header, std::string_view rest,
                                   int depth) const {
    double expected = header.count;
    if (header.kind == struct_class) {
      const Element length = take(rest);
      require(length.data.size() == 4 && words(length.data).whole(0) > 0);
      const int64_t fields = std::ssize(take(rest).data) / words(length.data).whole(0);
      expected *= static_cast<double>(fields);
    }
    for (; !rest.empty(); --expected) {
      const Element member = take(rest);
      require(member.type == array_type);
      if (!check_array(member.data, depth + 1)) {
        return false;
      }
    }
    require(expected == 0);
    return true;
  }

  bool big_endian_;
  const Parts &parts_;
};

// Appends until the text has that length, or the stream ends.
void read_up_to(std::streambuf &stream, size_t length, std::string &text) {
  std::string block(std::min<size_t>(length, 1 << 16), '\0');
  for (std::streamsize count = 1; count > 0 && text.size() < length;) {
    count = stream.sgetn(block.data(), std::ssize(block));
    text.append(block, 0, count);
  }
}

} // namespace

std::string checked_mat_file(std::string_view bytes, const std::string &variable, Parts &parts) {
  constexpr size_t enough_for_the_name = 1024;
  const Checker checker(bytes[header_bytes - 2] == 'M', parts);
  std::string file(bytes.substr(0, header_bytes));
  for (std::string_view rest = bytes.substr(header_bytes); !rest.empty();) {
    const std::string_view start = rest;
    const Element element = checker.take(rest);
    const bool compressed = element.type == compressed_type;
    std::stringbuf stored(
        std::string(compressed ? element.data : start.substr(0, start.size() - rest.size())));
    const auto unpacked = compressed ? inflating(stored, parts.file()) : nullptr;
    std::streambuf &source = compressed ? *unpacked : stored;

    std::string array;
    read_up_to(source, enough_for_the_name, array);
    checker.require(array.size() >= tag_bytes);
    std::string_view content = std::string_view(array).substr(tag_bytes);
    const std::string name = checker.take_header(content).name;
    if (name.empty()) {
      continue;
    }
    if (!variable.empty() && lower_case(name) != lower_case(variable)) {
      parts.wants(name);
      continue;
    }
    read_up_to(source, std::string::npos, array);
    content = array;
    const Element whole = checker.take(content);
    checker.require(whole.type == array_type && whole.data.size() % tag_bytes == 0 &&
                    content.empty());
    if (checker.check_array(whole.data, 0)) {
      file += array;
      check_inflation(parts.file(), static_cast<double>(bytes.size()),
                      static_cast<double>(file.size()));
    }
  }
  return file;
}

} // namespace formats
