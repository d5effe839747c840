// Nastran's OUTPUT4, as text or binary. A matrix has a header (columns, rows, form, type, name,
// format), and then a record (column, first row, count) for each column that is not zero. A first
// row of 0 means that strings follow, each with a first row of its own. A record past the last
// column ends it.
#include "formats/binary.hpp"
#include "formats/fortran_fields.hpp"
#include "formats/readers.hpp"

#include <algorithm>

namespace formats {
namespace {

constexpr size_t integer_width = 8;
constexpr int symmetric_form = 6;
constexpr int identity_form = 8;

// A string starts with (words + 1, row), or with both in one number.
constexpr int64_t packing = 65536;

struct Header {
  int64_t columns;
  int64_t rows; // negative if strings start with two numbers
  int64_t form;
  int64_t type; // 1 and 2 are real, 3 and 4 complex; the even ones are in double precision
  std::string name;
  std::string format;
};

std::optional<Header> parse_header(std::string_view line) {
  const size_t name = line.find_first_not_of("0123456789- \t");
  if (name == std::string_view::npos) {
    return std::nullopt;
  }
  std::vector<std::string_view> words;
  split_fields(line.substr(0, name), 2 * integer_width, words);
  if (words.size() != 4) {
    split_fields(line.substr(0, name), integer_width, words);
  }
  std::vector<int64_t> numbers;
  for (const std::string_view word : words) {
    if (const std::optional<int64_t> value = parse_integer(word); value && *value > -(1LL << 62)) {
      numbers.push_back(*value);
    }
  }
  const std::string_view rest = line.substr(name);
  const size_t end = std::min({rest.find_first_of(" \t"), integer_width, rest.size()});
  const bool is_letter = lower_case(rest)[0] >= 'a' && lower_case(rest)[0] <= 'z';
  if (numbers.size() != 4 || words.size() != 4 || numbers[3] < 1 || numbers[3] > 4 || !is_letter ||
      parse_number(join(words[3], rest.substr(0, end)))) { // as in 1 1 6 2e5
    return std::nullopt;
  }
  const std::string_view format = trim(rest.substr(end));
  return Header{numbers[0],
                numbers[1],
                numbers[2],
                numbers[3],
                std::string(rest.substr(0, end)),
                format.empty() ? "1P,5E16.9" : std::string(format)};
}

Export start_matrix(const Header &header, const Parts &parts) {
  Export part = parts.start(header.name, std::abs(header.rows), header.columns, header.type > 2);
  part.storage = header.form == symmetric_form ? Storage::half : Storage::full;
  return part;
}

void offer_matrix(const Header &header, Export part, Parts &parts) {
  if (!parts.wants(header.name)) {
    return;
  }
  if (header.form == identity_form && part.matrix.entries() == 0) {
    part.matrix.refuse("this stands for the identity; write --term identity:EXPR");
  }
  parts.add(std::move(part));
}

class Output4Reader {
public:
  Output4Reader(LineReader &lines, Parts &parts) : lines_(lines), parts_(parts) {}

  void read() {
    while (lines_.advance()) {
      const std::optional<Header> header = parse_header(lines_.line());
      if (!header) {
        lines_.fail("expected the header of an OUTPUT4 matrix, but found ", quote(lines_.line()));
      }
      Export part = start_matrix(*header, parts_);
      width_ = field_width(lines_, header->format);
      read_columns(part.matrix, header->type);
      offer_matrix(*header, std::move(part), parts_);
    }
  }

private:
  void next_line() {
    if (!lines_.advance()) {
      lines_.fail("the file ends within a matrix");
    }
  }

  [[nodiscard]] bool at_values() const { return lines_.line().find('.') != std::string_view::npos; }

  std::vector<int64_t> integers() {
    split_words(lines_.line(), fields_);
    if (fields_.size() > 1) {
      split_fields(lines_.line(), integer_width, fields_);
    }
    std::vector<int64_t> values;
    for (const std::string_view field : fields_) {
      values.push_back(parse_integer(field).value_or(-1));
      if (values.back() < 0 || values.back() > int64_t{1} << 48) {
        lines_.fail("expected the start of a column or string, but found ", quote(lines_.line()));
      }
    }
    return values;
  }

  void read_columns(Matrix &matrix, int64_t type) {
    const int64_t words_per_number = type % 2 == 0 ? 2 : 1;
    int64_t column = 0;
    for (next_line();;) {
      const std::vector<int64_t> record = integers();
      if (record.size() != 3 || record[0] < std::max<int64_t>(column, 1)) {
        lines_.fail("expected the record of a later column, but found ", quote(lines_.line()));
      }
      column = record[0];
      next_line();
      if (column > matrix.columns) {
        return;
      }
      if (record[1] > 0) {
        read_run(matrix, record[1], column, record[2], words_per_number);
        continue;
      }
      for (std::vector<int64_t> start; (start = integers()).size() < 3 && !start.empty();) {
        const bool packed = start.size() == 1;
        next_line();
        read_run(matrix, packed ? start[0] % packing : start[1], column,
                 (packed ? start[0] / packing : start[0]) - 1, words_per_number);
      }
    }
  }

  // Writers differ on whether a count is of numbers or of words, so either passes.
  void read_run(Matrix &matrix, int64_t row, int64_t column, int64_t count,
                int64_t words_per_number) {
    std::vector<double> numbers;
    for (; at_values(); next_line()) {
      split_fields(lines_.line(), width_, fields_);
      for (const std::string_view field : fields_) {
        numbers.push_back(number(lines_, field));
      }
    }
    const int64_t found = std::ssize(numbers);
    const int64_t step = matrix.complex ? 2 : 1;
    if ((count != found && count != found * words_per_number) || found % step != 0) {
      lines_.fail("column ", column, " announces ", count, " words, but has ", found, " numbers");
    }
    for (int64_t k = 0; k < found; k += step, ++row) {
      if (const Complex value(numbers[k], matrix.complex ? numbers[k + 1] : 0); value != 0.0) {
        add_entry(matrix, row - 1, column - 1, value);
      }
    }
  }

  LineReader &lines_;
  Parts &parts_;
  size_t width_ = 1;
  std::vector<std::string_view> fields_;
};

// The first record is a header of six words, and tells their size and their order of bytes.
std::optional<NumberType> output4_word(std::string_view head) {
  constexpr int header_words = 6;
  for (const bool big_endian : {false, true}) {
    const Numbers length(head, {NumberType::Kind::integer, 4, big_endian});
    for (const int bytes : {4, 8}) {
      if (length.size() > 0 && length.whole(0) == int64_t{header_words} * bytes) {
        return NumberType{NumberType::Kind::integer, bytes, big_endian};
      }
    }
  }
  return std::nullopt;
}

// Fortran's records, each between two copies of its length.
class BinaryOutput4Reader {
public:
  BinaryOutput4Reader(std::string_view bytes, NumberType word, Parts &parts)
      : rest_(bytes), word_(word), parts_(parts) {}

  void read() {
    while (!rest_.empty()) {
      const Header header = read_header();
      Export part = start_matrix(header, parts_);
      for (int64_t column = 1;;) {
        next_record();
        const Numbers start(take(record_, 3, word_.bytes), word_);
        require(start.whole(0) >= column);
        column = start.whole(0);
        if (column > header.columns) {
          break;
        }
        read_column(header, part.matrix, start);
      }
      offer_matrix(header, std::move(part), parts_);
    }
  }

private:
  void require(bool holds) const {
    if (!holds) {
      parts_.fail("the binary OUTPUT4 file is cut short or damaged");
    }
  }

  std::string_view take(std::string_view &from, int64_t count, int bytes) const {
    require(count >= 0 && count <= std::ssize(from) / bytes);
    const std::string_view taken = from.substr(0, count * bytes);
    from.remove_prefix(taken.size());
    return taken;
  }

  void next_record() {
    const std::string_view length = take(rest_, 1, 4);
    record_ = take(rest_, Numbers(length, {word_.kind, 4, word_.big_endian}).whole(0), 1);
    require(take(rest_, 1, 4) == length);
  }

  int64_t word() { return Numbers(take(record_, 1, word_.bytes), word_).whole(0); }

  Header read_header() {
    next_record();
    Header header{word(), word(), word(), word(), std::string(take(record_, 2, word_.bytes)), ""};
    // A word of eight bytes holds four letters and four blanks.
    std::erase_if(header.name, [](char c) { return c == ' ' || c == 0; });
    require(record_.empty() && header.type >= 1 && header.type <= 4);
    return header;
  }

  void read_column(const Header &header, Matrix &matrix, const Numbers &start) {
    const int bytes = (header.type % 2 == 0 ? 8 : word_.bytes) * (matrix.complex ? 2 : 1);
    const NumberType type{matrix.complex ? NumberType::Kind::complex : NumberType::Kind::real,
                          bytes, word_.big_endian};
    const auto read_run = [&](int64_t row, int64_t words) {
      const std::string_view run = take(record_, words, word_.bytes);
      require(std::ssize(run) % bytes == 0);
      const Numbers values(run, type);
      for (int64_t k = 0; k < values.size(); ++k) {
        if (values.value(k) != 0.0) {
          add_entry(matrix, row - 1 + k, start.whole(0) - 1, values.value(k));
        }
      }
    };
    require(start.whole(2) * word_.bytes == std::ssize(record_));
    if (start.whole(1) != 0) {
      read_run(start.whole(1), start.whole(2));
    }
    const bool packed = header.rows > 0 && header.rows < packing;
    while (!record_.empty()) {
      const int64_t first = word();
      const int64_t row = packed ? first % packing : word();
      read_run(row, (packed ? first / packing : first) - 1);
    }
  }

  std::string_view rest_;
  std::string_view record_; // what is left of the current one
  NumberType word_;
  Parts &parts_;
};

} // namespace

bool is_binary_output4(std::string_view head) { return output4_word(head).has_value(); }

void read_binary_output4(std::string_view bytes, Parts &parts) {
  const std::optional<NumberType> word = output4_word(bytes);
  if (!word) {
    parts.fail("the file is no binary OUTPUT4");
  }
  BinaryOutput4Reader(bytes, *word, parts).read();
}

bool is_output4_header(std::string_view line) { return parse_header(line).has_value(); }

void read_output4(LineReader &lines, Parts &parts) { Output4Reader(lines, parts).read(); }

} // namespace formats
