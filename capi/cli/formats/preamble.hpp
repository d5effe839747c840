// The lines of a table above its numbers: titles, units and comments.
#pragma once

#include "formats/cells.hpp"

namespace formats {

// Finds the first line of numbers, and the separator. Only if the user chose columns may the others
// hold labels, with any character in them.
class Preamble {
public:
  Preamble(const LineReader &lines, const std::string &choice);

  // Whether the current line starts the numbers. If not, it is kept.
  bool ends();

  [[nodiscard]] char separator() const { return separator_; }

  // The cells up to the last that the user chose.
  [[nodiscard]] size_t needed_cells() const {
    return places_.empty() ? 0 : std::ranges::max(places_) + 1;
  }

  // The places of the chosen cells in a line of that many.
  [[nodiscard]] std::vector<size_t> find_columns(size_t count, size_t needed) const;

  // The lines that have a cell for each of that many columns: names, and perhaps units.
  [[nodiscard]] std::vector<Cells> title_rows(size_t needed) const;

  // Says which lines may have been meant as values, given the first line of numbers.
  void review(const Cells &first, const std::vector<size_t> &columns, Notes &notes) const;

  [[nodiscard]] std::vector<std::string> comments() const;

  // For a file that ended before any numbers.
  [[noreturn]] void refuse() const;

private:
  struct Line {
    int64_t number;
    std::string text;  // in lower case
    std::string whole; // with its comment
    std::string shown;
    bool comment;
  };

  void keep(std::string_view text, bool comment);
  bool find_header(std::string_view line);
  bool holds_numbers(std::string_view line);
  bool holds_labelled_numbers(std::string_view line);
  [[nodiscard]] Cells cells_of(const Line &line) const;
  [[nodiscard]] const Line *header(const Cells &first, const std::vector<size_t> &columns) const;
  [[nodiscard]] Notes doubts(const Cells &first, const std::vector<size_t> &columns) const;

  const LineReader &lines_;
  std::vector<std::string_view> choice_;
  std::vector<std::string_view> names_; // those of the choice that are no numbers
  std::vector<size_t> places_;          // of the chosen columns, as far as they are known
  std::vector<Line> kept_;
  bool has_title_ = false;
  char separator_ = ' ';

  int64_t header_line_ = 0; // the last that has a chosen name
  char header_separator_ = 0;
  size_t header_cells_ = 0;
};

// The note for a comment that would also be a row whose label starts with # or %, or else nothing.
std::string doubt_about_comment(std::string_view line, char separator,
                                const std::vector<size_t> &columns);

} // namespace formats
