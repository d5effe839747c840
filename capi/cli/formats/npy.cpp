#include "formats/npy.hpp"

#include "formats/readers.hpp"

namespace formats {
namespace {

using Kind = NumberType::Kind;

// What follows 'key': in the header.
std::string_view field(std::string_view header, std::string_view key, const Parts &parts) {
  const size_t colon = header.find(':', header.find(key));
  if (colon == std::string_view::npos) {
    parts.fail("the header of the NumPy array lacks ", key);
  }
  return trim(header.substr(colon + 1));
}

// From a description such as '<f8'.
std::optional<NumberType> number_type(std::string_view description) {
  if (description.size() < 4 || description[0] != '\'') {
    return std::nullopt;
  }
  const bool big_endian = description[1] == '>';
  const std::string_view code = description.substr(2, description.find('\'', 2) - 2);
  for (const int bytes : {1, 2, 4, 8}) {
    if (code == join("i", bytes)) {
      return NumberType{Kind::integer, bytes, big_endian};
    }
    if (code == join("u", bytes) || code == join("b", bytes)) {
      return NumberType{Kind::natural, bytes, big_endian};
    }
    if (bytes >= 4 && code == join("f", bytes)) {
      return NumberType{Kind::real, bytes, big_endian};
    }
    if (bytes >= 4 && code == join("c", 2 * bytes)) {
      return NumberType{Kind::complex, 2 * bytes, big_endian};
    }
  }
  return std::nullopt;
}

std::vector<int64_t> parse_shape(std::string_view tuple, const Parts &parts) {
  if (!tuple.starts_with('(')) {
    parts.fail("the shape of the NumPy array is damaged");
  }
  std::vector<int64_t> shape;
  for (const std::string_view word : split(tuple.substr(1, tuple.find(')') - 1), ',')) {
    if (word.empty()) {
      continue;
    }
    shape.push_back(parse_integer(word.substr(0, word.find('L'))).value_or(-1));
    if (shape.back() < 0) {
      parts.fail("the shape of the NumPy array has the size ", quote(word));
    }
  }
  return shape;
}

} // namespace

NpyArray parse_npy(std::string_view bytes, const Parts &parts) {
  constexpr size_t version_place = 6;
  constexpr size_t length_place = 8;
  if (bytes.size() < length_place + 4 || !bytes.starts_with("\x93NUMPY")) {
    parts.fail("the NumPy array is cut short or damaged");
  }
  const int length_bytes = bytes[version_place] == 1 ? 2 : 4;
  const int64_t length =
      Numbers(bytes.substr(length_place), {Kind::natural, length_bytes, false}).whole(0);
  bytes.remove_prefix(length_place + length_bytes);
  if (length > std::ssize(bytes)) {
    parts.fail("the NumPy array is cut short");
  }
  const std::string_view header = bytes.substr(0, length);
  NpyArray array{parse_shape(field(header, "'shape'", parts), parts),
                 field(header, "'fortran_order'", parts).starts_with("True"), bytes.substr(length),
                 std::nullopt};
  if (const std::optional<NumberType> type = number_type(field(header, "'descr'", parts))) {
    double promised = type->bytes;
    for (const int64_t size : array.shape) {
      promised *= static_cast<double>(size);
    }
    if (promised != static_cast<double>(array.data.size())) {
      parts.fail("the NumPy array is cut short or damaged: its shape needs ", promised,
                 " bytes, but it has ", array.data.size());
    }
    array.numbers = Numbers(array.data, *type);
  }
  return array;
}

bool add_npy(const NpyArray &array, const std::string &name, Parts &parts) {
  if (!array.numbers || array.shape.size() > 2) {
    return false;
  }
  const Numbers &numbers = *array.numbers;
  Export part = parts.start(name, array.shape.empty() ? 1 : array.shape[0],
                            array.shape.size() < 2 ? 1 : array.shape[1], numbers.complex());
  add_dense(part.matrix, array.by_columns, numbers.size(),
            [&](int64_t k) { return numbers.value(k); });
  parts.add(std::move(part));
  return true;
}

void read_npy(std::string_view bytes, Parts &parts) {
  if (!add_npy(parse_npy(bytes, parts), "", parts)) {
    parts.fail("the NumPy array is not a vector or matrix of numbers in single or double ",
               "precision; for a sparse matrix use scipy.sparse.save_npz");
  }
}

} // namespace formats
