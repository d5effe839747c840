#include "mu_file.hpp"

#include "diagnostics.hpp"
#include "formats/cells.hpp"
#include "formats/read.hpp"
#include "formats/table.hpp"

#include <algorithm>
#include <sstream>

namespace cli {
namespace {

using formats::LineReader;
using formats::parse_number;
using formats::quote;
using Values = std::vector<Complex>;
using Words = std::vector<std::string_view>;

Values from_vector(const formats::Matrix &vector) {
  constexpr int64_t most_zeros = 1000;
  if ((vector.rows != 1 && vector.columns != 1) || vector.rows * vector.columns == 0) {
    vector.refuse(join("values of mu must be one row or column, but this is ", vector.shape()));
  }
  const int64_t count = vector.rows * vector.columns;
  if (count > vector.entries() + most_zeros) {
    vector.refuse(join("there would be ", count, " values of mu, but only ", vector.entries(),
                       " are given, and the rest would be zero"));
  }
  Values values(count);
  for (int64_t k = 0; k < vector.entries(); ++k) {
    values[vector.row_indices[k] + vector.column_indices[k]] += vector.value(k);
  }
  return values;
}

Values from_table(const formats::Table &table, const std::string &choice) {
  const bool pairs = table.width == 2 && (!choice.empty() || table.starts_complex_pair(0));
  if (table.rows() == 1 && !pairs && table.titles.empty()) {
    Values row(table.width);
    for (std::size_t column = 0; column < table.width; ++column) {
      row[column] = table.value(0, column);
    }
    return row;
  }
  const bool numbered =
      table.width == 2 && !pairs && table.rows() > 2 && table.counts_rows() && table.digits_only[0];
  if (table.width > 1 && !pairs && !numbered) {
    table.refuse(join("there are ", table.width, " columns; choose one by title or number, as in ",
                      table.name, "/1, or a real and an imaginary part, as in ", table.name,
                      "/1,2"));
  }
  if (numbered) {
    note(join(table.name, ": the first column counts the lines, so mu is read from the second; ",
              table.name, "/1 reads the first"));
  }
  Values values;
  for (int64_t row = 0; row < table.rows(); ++row) {
    values.push_back(table.value(row, numbered ? 1 : 0, pairs));
  }
  return values;
}

// On each line a number, a real and an imaginary part, or an expression.
class ValueLines {
public:
  ValueLines(const std::string &text, const std::string &name, const Formulas &formulas)
      : stream_(text), lines_(stream_, name), formulas_(formulas) {}

  // Nothing if the first line is a title, or a row of a table.
  std::optional<Values> read() {
    while (lines_.advance()) {
      const std::string_view whole = formats::without_comment(lines_);
      const std::string_view line = formats::trim(whole.substr(0, whole.find_first_of("#%")));
      if (line.empty()) {
        continue;
      }
      try {
        values_.push_back(parse(line));
      } catch (const std::runtime_error &) {
        if (values_.empty()) {
          return std::nullopt;
        }
        throw;
      }
      if (whole.find('%') == whole.find(line) + line.size()) {
        doubt(join("'", line, "%' is read as ", line, " and a comment"));
      }
    }
    if (values_.empty()) {
      lines_.fail("the file holds no value of mu");
    }
    note_other_reading();
    return std::move(values_);
  }

private:
  Complex parse(std::string_view line) {
    if (line.find(',') != std::string_view::npos && line.find('(') == std::string_view::npos) {
      lines_.fail(quote(line), " has a comma; write a decimal point for a decimal comma, and a ",
                  "complex value as '1.5 2' or '1.5+2i'");
    }
    Words words;
    formats::split_words(line, words);
    std::vector<double> numbers;
    for (const std::string_view word : words) {
      const std::optional<double> number = parse_number(word);
      if (!number) {
        return formulas_.constant(line, join(lines_.name(), ":", lines_.line_number()));
      }
      numbers.push_back(*number);
    }
    if (numbers.size() > 2) {
      lines_.fail("expected one value of mu a line, but found ", numbers.size(), " numbers");
    }
    if (numbers.size() == 2) {
      check_pair(line, words, numbers);
    }
    return {numbers[0], numbers.size() == 2 ? numbers[1] : 0};
  }

  void check_pair(std::string_view line, const Words &words, const std::vector<double> &numbers) {
    ++pairs_;
    const bool grouped = formats::parse_integer(words[0]) && std::abs(numbers[0]) < 1000 &&
                         words[1].find_first_not_of("0123456789") >= 3 &&
                         words[1].substr(0, words[1].find('.')).size() == 3;
    if (grouped && lines_.had_typography()) {
      lines_.fail(quote(line), " seems to group thousands; write plain numbers");
    }
    if (grouped) {
      doubt(join(quote(line), " is read as the complex value ", numbers[0], "+", numbers[1],
                 "i; write one number without a space"));
    }
  }

  void doubt(const std::string &remark) {
    if (doubt_.empty()) {
      doubt_ = join(lines_.name(), ":", lines_.line_number(), ": ", remark);
    }
  }

  void note_other_reading() const {
    const std::string &name = lines_.name();
    const auto not_next = [](Complex a, Complex b) { return b.real() != a.real() + 1; };
    const bool counts = (values_[0].real() == 0 || values_[0].real() == 1) &&
                        std::ranges::adjacent_find(values_, not_next) == values_.end();
    if (!doubt_.empty()) {
      note(doubt_);
    }
    if (pairs_ == values_.size() && (counts || pairs_ == 1)) {
      note(join(name, ": two numbers on a line are read as one complex value, such as ",
                values_[0].real(), std::showpos, values_[0].imag(), "i. ", name,
                "/2 reads the second column alone, and ", name, "/1,2 confirms this reading"));
    }
  }

  std::istringstream stream_;
  LineReader lines_;
  const Formulas &formulas_;
  Values values_;
  std::size_t pairs_ = 0;
  std::string doubt_;
};

} // namespace

Values read_mu_file(const std::string &source, const Formulas &formulas) {
  const formats::Location location(source);
  formats::File file(location.path);
  formats::Notes notes;
  if (!formats::is_table(file.input())) {
    const formats::Request request{formats::Request::Role::list, location.part, 0};
    const formats::Export part = formats::read(file.input(), request, notes);
    note_all(notes);
    return from_vector(part.matrix);
  }
  const std::string text = file.input().read_all();
  if (location.part.empty()) {
    if (std::optional<Values> values = ValueLines(text, location.path, formulas).read()) {
      return std::move(*values);
    }
  }
  std::istringstream stream(text);
  LineReader lines(stream, location.path);
  const formats::Table table = formats::read_table(lines, location.part, notes);
  note_all(notes);
  return from_table(table, location.part);
}

} // namespace cli
