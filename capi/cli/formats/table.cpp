#include "formats/table.hpp"

#include "formats/preamble.hpp"

#include <algorithm>
#include <utility>

namespace formats {
namespace {

constexpr size_t none = std::string_view::npos;

bool names_summary(std::string_view cell) {
  const std::string label = lower_case(cell.substr(0, cell.find(':')));
  return label == "total" || label == "totals" || label == "grand total" || label == "sum" ||
         label == "mean" || label == "average";
}

class TableReader {
public:
  TableReader(LineReader &lines, const std::string &choice, Notes &notes)
      : lines_(lines), choice_(choice), notes_(notes), preamble_(lines, choice) {}

  Table read() {
    table_.name = lines_.name();
    while (lines_.advance()) {
      if (table_.width == 0 && !preamble_.ends()) {
        continue;
      }
      if (table_.width == 0) {
        choose_columns();
      }
      split_cells(without_comment(lines_, separator_, needed_), separator_, cells_);
      if (all_empty(cells_)) {
        review_comment();
        continue;
      }
      read_row();
      check_ending();
    }
    if (table_.width == 0) {
      preamble_.refuse();
    }
    check_commas();
    table_.imaginary.resize(table_.complex() ? table_.cells.size() : 0);
    return std::move(table_);
  }

private:
  void choose_columns() {
    table_.first_line = lines_.line_number();
    table_.comments = preamble_.comments();
    separator_ = preamble_.separator();
    needed_ = preamble_.needed_cells();
    split_cells(without_comment(lines_, separator_, needed_), separator_, cells_);
    first_cells_ = cells_.size();
    for (size_t k = 0; k < cells_.size(); ++k) {
      if (!cells_[k].empty()) {
        columns_.push_back(k);
      }
    }
    const std::vector<Cells> titles = preamble_.title_rows(columns_.back() + 1);
    most_cells_ = std::max(cells_.size(), titles.empty() ? 0 : titles[0].size());
    if (!choice_.empty()) {
      columns_ = preamble_.find_columns(cells_.size(), columns_.back() + 1);
      needed_ = std::ranges::max(columns_) + 1;
    } else if (!titles.empty() && separator_ != ' ') {
      for (size_t k = 0; k < titles[0].size(); ++k) {
        if (!titles[0][k].empty() && (k >= cells_.size() || cells_[k].empty())) {
          lines_.fail("the cell under ", quote(titles[0][k]), " is empty");
        }
      }
    }
    preamble_.review(cells_, columns_, notes_);
    table_.width = columns_.size();
    table_.digits_only.assign(table_.width, true);
    for (size_t k = 0; k < table_.width && !titles.empty(); ++k) {
      table_.titles.emplace_back(columns_[k] < titles[0].size() ? titles[0][columns_[k]] : "");
    }
  }

  void review_comment() {
    const std::string doubt = doubt_about_comment(lines_.line(), separator_, columns_);
    if (!doubt.empty() && !std::exchange(noted_comment_, true)) {
      note(quote(lines_.line()), " ", doubt);
    }
  }

  template <class... Remark> void note(const Remark &...remark) {
    notes_.push_back(join(table_.name, ":", lines_.line_number(), ": ", remark...));
  }

  void read_row() {
    const auto filled =
        static_cast<size_t>(std::ranges::count_if(cells_, [](auto cell) { return !cell.empty(); }));
    const bool fits = choice_.empty()     ? filled == table_.width
                      : separator_ == ' ' ? cells_.size() == most_cells_
                                          : filled <= most_cells_;
    if (!fits) {
      refuse_row();
    }
    // A separator within a label shifts the columns.
    if (!choice_.empty() && cells_.size() != first_cells_ && !std::exchange(noted_cells_, true)) {
      note("this line has ", cells_.size(), " cells, but line ", table_.first_line, " has ",
           first_cells_, "; check that the right columns are read");
    }
    if (!choice_.empty() && std::ranges::any_of(cells_, names_summary)) {
      note(quote(lines_.line()), " is read as values; remove it if it sums up the others");
    }
    for (size_t k = 0; k < table_.width; ++k) {
      const size_t place = columns_[k];
      const std::string_view cell = place < cells_.size() ? cells_[place] : "";
      if (cell.size() == 3 && cell[0] == '0' && is_digits(cell) && place > 0 &&
          (separator_ == ',' || separator_ == ' ') && is_digits(cells_[place - 1]) &&
          cells_[place - 1].size() < 3) {
        lines_.fail(quote(lines_.line()), " seems to group thousands; write plain numbers");
      }
      if (const std::optional<int64_t> whole = parse_integer(cell)) {
        table_.cells.push_back(static_cast<double>(*whole));
      } else {
        table_.digits_only[k] = false;
        table_.cells.push_back(parse_cell(cell));
      }
    }
    has_spaced_commas_ |= separator_ == ',' && contains(lines_.line(), ", ");
  }

  // A program gives all its values one length, and ends its last line.
  void check_ending() {
    constexpr size_t longer_than_typed = 10;
    const std::string_view last = cells_.back();
    const size_t length = last.size() - (last.starts_with('-') ? 1 : 0);
    if (lines_.ends_abruptly() && table_.rows() > 2 && usual_length_ >= longer_than_typed &&
        length < usual_length_) {
      lines_.fail("the file seems to be cut short in ", quote(last),
                  "; if it is whole, end this line");
    }
    usual_length_ = table_.rows() == 1 || length == usual_length_ ? length : 0;
  }

  [[noreturn]] void refuse_row() const {
    if (table_.rows() == 1 && table_.width == 4 && cells_.size() == 3 && table_.digits_only[3]) {
      table_.refuse("this looks like one process's part of a hypre IJ matrix. Join the parts "
                    "without their first lines, as in: tail -qn+2 K.0* > K.txt");
    }
    if (separator_ != ',' && contains(lines_.line(), ",") && table_.width == 1) {
      refuse_comma(lines_.line());
    }
    lines_.fail(quote(lines_.line()), " does not have the same columns as line ", table_.first_line,
                separator_ == ',' ? "; write a decimal point for a decimal comma" : "");
  }

  [[noreturn]] void refuse_comma(std::string_view cell) const {
    lines_.fail(quote(cell), " has a comma; write a decimal point for a decimal comma, and do not ",
                "group thousands");
  }

  // Between semicolons or tabs, a comma is a decimal one.
  double parse_cell(std::string_view cell) {
    if (const std::optional<double> value = parse_number(cell)) {
      has_points_ = has_points_ || contains(cell, ".");
      return *value;
    }
    if (const std::optional<Complex> value = parse_complex(cell)) {
      table_.imaginary.resize(table_.cells.size());
      table_.imaginary.push_back(value->imag());
      has_points_ = true;
      return value->real();
    }
    const size_t comma = cell.find(',');
    if (comma == none && separator_ == ',' && contains(cell, " ") && is_number_like(cell)) {
      refuse_comma(lines_.line());
    }
    if (comma == none) {
      lines_.fail(cell.empty() ? "a cell is empty" : join(quote(cell), " is not a finite number"),
                  table_.rows() == 0 && table_.width > 1 && choice_.empty()
                      ? join("; to choose columns, write them after the file: ", table_.name, "/2")
                      : "");
    }
    std::string pointed(cell);
    pointed[comma] = '.';
    const std::optional<double> value = parse_number(pointed);
    if (!value || (separator_ != ';' && separator_ != '\t')) {
      refuse_comma(cell);
    }
    if (comma_example_.empty()) {
      comma_example_ = cell;
    }
    only_groups_ &= cell.size() == comma + 4 && is_digits(cell.substr(comma + 1)) && cell[0] != '0';
    return *value;
  }

  void check_commas() const {
    if (!comma_example_.empty() && (has_points_ || only_groups_)) {
      table_.refuse(join("it is not clear whether the comma in ", quote(comma_example_),
                         " is a decimal one; write decimal points, and do not group thousands"));
    }
    const bool bare_pairs = separator_ == ',' && most_cells_ == 2 && table_.width == 2 &&
                            choice_.empty() && table_.titles.empty() && !has_spaced_commas_ &&
                            table_.digits_only[0];
    if (bare_pairs && could_follow_comma()) {
      table_.refuse("it is not clear whether these are decimal commas or two columns; write "
                    "decimal points, or put a title above each column");
    }
  }

  [[nodiscard]] bool could_follow_comma() const {
    for (int64_t row = 0; row < table_.rows(); ++row) {
      if (table_.at(row, 1) < 0) {
        return false;
      }
    }
    return !has_points_;
  }

  LineReader &lines_;
  const std::string &choice_;
  Notes &notes_;
  Table table_;

  Preamble preamble_;
  char separator_ = ' ';
  std::vector<size_t> columns_; // the places of the chosen cells
  size_t needed_ = 0;           // cells up to the last that the user chose
  size_t first_cells_ = 0;
  size_t most_cells_ = 0;
  Cells cells_;
  size_t usual_length_ = 0; // of the last cell, without its sign, if all lines agree on it

  bool noted_comment_ = false;
  bool noted_cells_ = false;
  bool has_points_ = false;
  bool has_spaced_commas_ = false;
  std::string comma_example_;
  bool only_groups_ = true; // every comma could group thousands
};

// Whether a word of the title is the brief name, or starts with the full one.
bool names_part(std::string_view title, std::string_view brief, std::string_view full) {
  for (size_t start = 0; start < title.size();) {
    const size_t end =
        std::min(title.find_first_not_of("abcdefghijklmnopqrstuvwxyz", start), title.size());
    const std::string_view word = title.substr(start, end - start);
    if (word == brief || word.starts_with(full)) {
      return true;
    }
    start = end + 1;
  }
  return false;
}

} // namespace

Complex Table::value(int64_t row, size_t column, bool pair) const {
  const size_t place = row * width + column;
  return {cells[place], pair ? cells[place + 1] : (complex() ? imaginary[place] : 0)};
}

bool Table::counts_rows() const {
  for (int64_t row = 0; row < rows(); ++row) {
    if (at(row, 0) != at(0, 0) + static_cast<double>(row)) {
      return false;
    }
  }
  return at(0, 0) == 0 || at(0, 0) == 1;
}

bool Table::starts_complex_pair(size_t column) const {
  return column + 1 < titles.size() && names_part(titles[column], "re", "real") &&
         names_part(titles[column + 1], "im", "imag");
}

Export Table::empty_export() const {
  Export part;
  part.matrix.name = name;
  part.matrix.size_line = first_line;
  part.matrix.complex = complex();
  part.titled = !titles.empty();
  return part;
}

Table read_table(LineReader &lines, const std::string &choice, Notes &notes) {
  return TableReader(lines, choice, notes).read();
}

} // namespace formats
