#include "formats/cells.hpp"

#include <algorithm>

namespace formats {
namespace {

// #DIV/0!, #NAME?, #N/A, and their translations.
bool is_spreadsheet_error(std::string_view cell) {
  const bool has_lower_case =
      std::ranges::any_of(cell, [](char c) { return c >= 'a' && c <= 'z'; });
  const std::string lower = lower_case(cell);
  return lower == "#n/a" || lower == "#nv" || lower == "#n/d" || lower == "#n/b" ||
         lower == "#div/0!" ||
         (cell.size() > 3 && !has_lower_case && (cell.ends_with('!') || cell.ends_with('?')));
}

// Two quotes in a row stand for one within the cell.
size_t closing_quote(std::string_view line, size_t opening) {
  size_t end = line.find('"', opening + 1);
  while (end != std::string_view::npos && line.substr(end + 1).starts_with('"')) {
    end = line.find('"', end + 2);
  }
  return std::min(end, line.size());
}

} // namespace

bool is_value(std::string_view cell) {
  std::string pointed(cell);
  std::ranges::replace(pointed, ',', '.');
  return parse_number(pointed) || parse_complex(cell);
}

bool is_number_like(std::string_view cell) {
  const std::string lower = lower_case(cell);
  const size_t first = lower.find_first_not_of("+-.,( ");
  const std::string_view rest =
      first == std::string_view::npos ? "" : std::string_view(lower).substr(first);
  return is_digits(rest.substr(0, 1)) || rest == "nan" || rest == "inf" || rest == "infinity" ||
         rest == "na" || rest == "n/a" || rest == "null" || rest.starts_with("err:");
}

std::optional<Complex> parse_complex(std::string_view cell) {
  std::string text = lower_case(cell);
  std::erase_if(text, [](char c) { return c == '(' || c == ')'; });
  if (!text.ends_with('i') && !text.ends_with('j')) {
    return std::nullopt;
  }
  text.pop_back();
  size_t sign = text.find_last_of("+-");
  if (sign != std::string_view::npos && sign > 0 &&
      (text[sign - 1] == 'e' || text[sign - 1] == 'd')) {
    sign = text.find_last_of("+-", sign - 1);
  }
  const size_t start = sign == std::string_view::npos ? 0 : sign;
  const std::optional<double> real = start == 0 ? 0 : parse_number(trim(text.substr(0, start)));
  const std::optional<double> imaginary = parse_number(text.substr(start));
  return real && imaginary ? std::optional(Complex(*real, *imaginary)) : std::nullopt;
}

char separator_of(std::string_view line) {
  if (contains(line, ";")) {
    return ';';
  }
  if (contains(line, "\t") && !contains(line, ",\t")) {
    return '\t';
  }
  return contains(line, ",") ? ',' : ' ';
}

void split_cells(std::string_view line, char separator, Cells &cells) {
  cells.clear();
  const std::string_view ends = separator == ' ' ? " \t" : std::string_view(&separator, 1);
  for (size_t start = 0; start <= line.size();) {
    const size_t first = std::min(line.find_first_not_of(' ', start), line.size());
    const bool quoted = first < line.size() && line[first] == '"';
    size_t end = quoted ? closing_quote(line, first) : first;
    while (end < line.size() && line[end] != ends.front() && line[end] != ends.back()) {
      ++end;
    }
    std::string_view cell = trim(line.substr(first, end - first));
    if (quoted && cell.size() > 1 && cell.ends_with('"')) {
      cell = trim(cell.substr(1, cell.size() - 2));
    }
    if (separator != ' ' || !cell.empty()) {
      cells.push_back(cell);
    }
    start = end + 1;
  }
}

std::string_view without_comment(const LineReader &lines, char separator, size_t needed) {
  const std::string_view line = lines.indented_line();
  size_t labels_end = 0;
  if (needed > 1 && line.find_first_of("#%") != std::string_view::npos &&
      line.find_first_of("#%") > line.find_first_not_of(' ') &&
      (separator != ' ' || contains(line, "\""))) {
    Cells cells;
    split_cells(line, separator, cells);
    labels_end = cells.size() < needed ? 0 : cells[needed - 1].data() - line.data();
  }
  for (size_t mark = 0; mark < line.size(); ++mark) {
    if (line[mark] != '#' && line[mark] != '%') {
      continue;
    }
    const std::string_view cell = line.substr(mark, line.find_first_of(" \t,;\"", mark) - mark);
    if (line[mark] == '#' && is_spreadsheet_error(cell)) {
      lines.fail(quote(cell), " is a spreadsheet's error, not a value; repair that cell");
    }
    if (mark >= labels_end && (mark == 0 || line[mark - 1] == ' ' || line[mark - 1] == '\t')) {
      return line.substr(0, mark);
    }
  }
  return line;
}

} // namespace formats
