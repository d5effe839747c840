#include "formats/preamble.hpp"

#include <algorithm>

namespace formats {
namespace {

constexpr size_t most_lines_kept = 1000;

Cells cells_by(std::string_view line, char separator) {
  Cells cells;
  split_cells(line, separator, cells);
  return cells;
}

std::string_view cell_at(const Cells &cells, size_t place) {
  return place < cells.size() ? cells[place] : "";
}

bool has_values_at(const Cells &cells, const std::vector<size_t> &places) {
  return std::ranges::all_of(places, [&](size_t k) { return is_value(cell_at(cells, k)); });
}

bool has_filled(const Cells &cells, const std::vector<size_t> &places) {
  return std::ranges::any_of(places, [&](size_t k) { return !cell_at(cells, k).empty(); });
}

bool is_unit_or_empty(std::string_view cell) {
  return cell.empty() || cell.starts_with('[') || cell.starts_with('(');
}

// Over a single column, nothing else tells a title from a first value that is mistyped.
bool may_be_mistyped(std::string_view text) {
  constexpr std::string_view wide_forms = "\xef\xbc"; // in UTF-8, as of East Asian digits
  const Cells cells = cells_by(text, separator_of(text));
  const std::string_view first = *std::ranges::find_if_not(cells, &std::string_view::empty);
  return first.find_first_of(digits) != std::string_view::npos || first.starts_with(wide_forms);
}

} // namespace

Preamble::Preamble(const LineReader &lines, const std::string &choice) : lines_(lines) {
  if (!choice.empty()) {
    choice_ = split(choice, ',');
  }
  for (const std::string_view name : choice_) {
    if (const std::optional<int64_t> place = parse_integer(name)) {
      places_.push_back(static_cast<size_t>(std::max<int64_t>(*place, 1) - 1));
    } else {
      names_.push_back(name);
    }
  }
}

bool Preamble::ends() {
  const std::string_view line = without_comment(lines_);
  if (trim(line).empty()) {
    keep(lines_.line(), true);
    return false;
  }
  if (all_empty(cells_by(line, separator_of(line)))) {
    return false;
  }
  const std::string_view whole = lines_.indented_line();
  if (!names_.empty()) {
    // The mark of a comment may be part of a title, as in "loss %".
    const bool marked = separator_of(whole) != ' ' && find_header(whole);
    if (marked || find_header(line)) {
      keep(marked ? whole : line, false);
      return false;
    }
  }
  if ((names_.empty() || header_line_ > 0) &&
      ((!choice_.empty() && holds_labelled_numbers(line)) || holds_numbers(line))) {
    return true;
  }
  keep(line, false);
  return false;
}

void Preamble::keep(std::string_view text, bool comment) {
  has_title_ |= !comment;
  if (kept_.size() < most_lines_kept || lines_.line_number() == header_line_ ||
      (!comment && kept_.back().comment)) {
    kept_.push_back({lines_.line_number(), lower_case(text), std::string(lines_.line()),
                     quote(lines_.line()), comment});
  }
}

bool Preamble::find_header(std::string_view line) {
  const std::string text = lower_case(line);
  for (const char separator : {';', '\t', ',', ' '}) {
    const Cells cells = cells_by(text, separator);
    std::vector<size_t> found;
    for (const std::string_view name : names_) {
      if (const auto cell = std::ranges::find(cells, lower_case(name)); cell != cells.end()) {
        found.push_back(cell - cells.begin());
      }
    }
    // Below the titles, a label may happen to equal one of them.
    if (!found.empty() && (header_line_ == 0 || std::ranges::none_of(cells, is_value))) {
      header_line_ = lines_.line_number();
      header_separator_ = cells.size() > 1 ? separator : '\0';
      header_cells_ = cells.size();
      places_.resize(choice_.size() - names_.size());
      places_.insert(places_.end(), found.begin(), found.end());
      return true;
    }
  }
  return false;
}

bool Preamble::holds_labelled_numbers(std::string_view line) {
  if (header_separator_ == ' ') {
    const Cells cells = cells_by(line, separator_ = ' ');
    return cells.size() == header_cells_ && std::ranges::any_of(cells, is_value);
  }
  for (const char separator : {';', '\t', ','}) {
    const std::string_view row = without_comment(lines_, separator, needed_cells());
    const Cells cells = cells_by(row, separator);
    if (cells.size() > 1 && (header_separator_ == 0 || header_separator_ == separator) &&
        has_values_at(cells, places_)) {
      // Tabs that only align are left to the rule for plain numbers.
      if (separator == '\t' &&
          std::ranges::all_of(
              cells, [](std::string_view cell) { return cell.empty() || is_number_like(cell); }) &&
          row == line) {
        return false;
      }
      separator_ = separator;
      return true;
    }
    // The commas after this are decimal ones.
    if (header_separator_ == 0 && cells.size() > 1 && std::ranges::any_of(cells, is_value)) {
      return false;
    }
  }
  return false;
}

bool Preamble::holds_numbers(std::string_view line) {
  separator_ = separator_of(line);
  const Cells cells = cells_by(line, separator_);
  // pandas names its columns 0, 1, ... and leaves the title of its index empty.
  const bool pandas = !has_title_ && line.starts_with(",0") && cell_at(cells, 1) == "0";
  const bool has_number = std::ranges::any_of(cells, [](auto c) { return !!parse_number(c); });
  const std::string_view first = *std::ranges::find_if_not(cells, &std::string_view::empty);
  if (pandas || !(is_number_like(first) || (separator_ != ' ' && has_number))) {
    return false;
  }
  const auto several = [](std::string_view cell) {
    return is_number_like(cell) && contains(cell, " ");
  };
  // Without text, gaps or decimal commas, tabs are only there to align.
  if (separator_ == '\t' && !contains(line, ",") &&
      (!has_title_ || std::ranges::any_of(cells, several))) {
    separator_ = ' ';
  }
  return true;
}

Cells Preamble::cells_of(const Line &line) const {
  return cells_by(line.text, separator_ == ' ' && contains(line.text, "\t") ? '\t' : separator_);
}

std::vector<Cells> Preamble::title_rows(size_t needed) const {
  std::vector<Cells> rows;
  for (const Line &line : kept_) {
    Cells cells = cells_of(line);
    if (needed == 1 && cells.size() > 1 && separator_ == ' ') {
      cells = {trim(line.text)};
    }
    const auto filled = std::ranges::count_if(cells, [](auto cell) { return !cell.empty(); });
    const bool fits = separator_ == ' ' ? cells.size() == needed
                                        : cells.size() >= needed && (filled > 1 || needed <= 2);
    if (fits && !line.comment) {
      rows.insert(line.number == header_line_ ? rows.begin() : rows.end(), cells);
    }
  }
  return rows;
}

std::vector<size_t> Preamble::find_columns(size_t count, size_t needed) const {
  const std::vector<Cells> titles = title_rows(needed);
  const auto find = [&](std::string_view name) -> size_t {
    if (const std::optional<int64_t> place = parse_integer(name);
        place && *place >= 1 && static_cast<size_t>(*place) <= count) {
      return *place - 1;
    }
    for (const Cells &row : titles) {
      if (std::ranges::count(row, lower_case(name)) == 1) {
        return std::ranges::find(row, lower_case(name)) - row.begin();
      }
    }
    if (titles.empty() && header_line_ > 0) {
      lines_.fail(quote(lines_.line()), " does not have the columns of the titles in line ",
                  header_line_, "; put quotes around a cell that holds the separator");
    }
    lines_.fail("there is no single column ", quote(name), "; give a title, or a number from 1 to ",
                count);
  };
  std::vector<size_t> columns(choice_.size());
  std::ranges::transform(choice_, columns.begin(), find);
  return columns;
}

// The line that names the columns, or null.
const Preamble::Line *Preamble::header(const Cells &first,
                                       const std::vector<size_t> &columns) const {
  const auto found = std::ranges::find_if(kept_, [&](const Line &line) {
    if (header_line_ > 0 || line.comment) {
      return line.number == header_line_;
    }
    const Cells cells = cells_of(line);
    const auto is_name = [&](size_t k) {
      return !cell_at(cells, k).empty() && !is_number_like(cells[k]);
    };
    const bool pandas = line.text.starts_with(",0");
    return pandas ||
           (std::ranges::all_of(columns, is_name) && std::ranges::none_of(cells, is_value) &&
            (separator_ != ' ' || cells.size() == first.size()));
  });
  return found == kept_.end() ? nullptr : &*found;
}

Notes Preamble::doubts(const Cells &first, const std::vector<size_t> &columns) const {
  const bool labelled =
      std::ranges::any_of(first, [](auto cell) { return !cell.empty() && !is_value(cell); });
  const Line *names = header(first, columns);
  Notes found;
  for (const Line &line : kept_) {
    if (names != nullptr && line.number <= names->number) {
      continue;
    }
    const Cells cells = cells_of(line);
    const bool shaped = cells.size() == first.size();
    const auto is_missing = [&](size_t k) { return is_number_like(cell_at(cells, k)); };
    const bool has_values = (names != nullptr || shaped || !choice_.empty()) &&
                            std::ranges::any_of(cells_by(line.whole, separator_), is_value);
    const bool lacks_values = shaped && columns.size() < first.size() &&
                              (std::ranges::any_of(columns, is_missing) ||
                               (names != nullptr && !has_filled(cells, columns)));
    std::string doubt;
    if (line.comment) {
      doubt = doubt_about_comment(line.text, separator_, columns);
    } else if (!std::ranges::all_of(cells, is_unit_or_empty) &&
               (has_values || lacks_values || (labelled && (names != nullptr || shaped)))) {
      doubt = "is taken for a title, not for values";
    }
    if (!doubt.empty()) {
      found.push_back(join(lines_.name(), ":", line.number, ": ", line.shown, " ", doubt));
    }
  }
  return found;
}

void Preamble::review(const Cells &first, const std::vector<size_t> &columns, Notes &notes) const {
  if (first.size() == 1) {
    const auto is_title = [](const Line &line) { return !line.comment; };
    const auto last = std::find_if(kept_.rbegin(), kept_.rend(), is_title);
    if (last != kept_.rend() &&
        (std::ranges::count_if(kept_, is_title) > 1 || may_be_mistyped(last->text))) {
      notes.push_back(join(lines_.name(), ":", last->number, ": ", last->shown,
                           " is taken for a title, not a value"));
    }
    return;
  }
  if (const Notes found = doubts(first, columns); !found.empty()) {
    notes.push_back(join(found[0], found.size() > 1 ? join("; so are ", found.size() - 1,
                                                           " more lines above the numbers")
                                                    : ""));
  }
  const Line *names = header(first, columns);
  if (!choice_.empty() && names != nullptr && separator_ != ' ') {
    const size_t titles = cells_of(*names).size();
    if (titles < first.size() && !first.back().empty()) {
      notes.push_back(join(lines_.name(), ":", lines_.line_number(), ": this line has ",
                           first.size(), " cells, but line ", names->number, " has ", titles,
                           " titles; check that the right columns are read"));
    }
  }
}

std::vector<std::string> Preamble::comments() const {
  std::vector<std::string> texts;
  for (const Line &line : kept_) {
    if (line.comment) {
      texts.push_back(line.text);
    }
  }
  return texts;
}

void Preamble::refuse() const {
  const auto title = std::ranges::find(kept_, false, &Line::comment);
  if (title != kept_.end() && !names_.empty() && header_line_ == 0) {
    throw Error(
        lines_.name(), title->number,
        join("there is no single column ", quote(names_[0]), "; give a title, or a number from 1"));
  }
  lines_.fail("the file holds no value",
              title == kept_.end() ? "" : join(", and starts with ", title->shown),
              ". The manual's page files.md lists the formats that are read");
}

std::string doubt_about_comment(std::string_view line, char separator,
                                const std::vector<size_t> &columns) {
  const Cells cells = cells_by(line, separator);
  const bool could_be_row = std::ranges::count(columns, 0) == 0 && has_values_at(cells, columns) &&
                            (separator != ' ' || cells[0].size() > 1);
  return could_be_row ? "is taken for a comment; if it starts with a label, put that in quotes"
                      : "";
}

} // namespace formats
