// Nastran's DMIG cards, in small, large or free fields. The rest of a deck is passed over.
//   header  DMIG  name  0     form       type  -    polar      -     columns
//   column  DMIG  name  node  direction  -     then (node, direction, real, imaginary) for each row
#include "formats/read.hpp"
#include "formats/readers.hpp"

#include <algorithm>
#include <deque>
#include <filesystem>
#include <map>
#include <numbers>

namespace formats {
namespace {

namespace fs = std::filesystem;

constexpr size_t small_field = 8;
constexpr size_t data_columns = 64;

constexpr std::string_view include_word = "include";

std::string first_word(std::string_view line) {
  return lower_case(line.substr(0, line.find_first_of(" \t,*'\"$")));
}

bool is_dmig_card(std::string_view line) { return first_word(line) == "dmig"; }

// A name in quotes may go on over several lines.
std::string included_name(LineReader &lines) {
  std::string_view rest = trim(lines.line().substr(include_word.size()));
  if (!rest.starts_with('\'') && !rest.starts_with('"')) {
    return std::string(trim(rest.substr(0, rest.find('$'))));
  }
  const char mark = rest[0];
  std::string name;
  for (rest.remove_prefix(1); rest.find(mark) == std::string_view::npos; rest = lines.line()) {
    name += rest;
    if (!lines.advance()) {
      lines.fail("the name after INCLUDE has no closing quote");
    }
  }
  return name.append(rest.substr(0, rest.find(mark)));
}

std::string expand_tabs(std::string_view line) {
  std::string expanded;
  for (const char c : line) {
    expanded.append(c == '\t' ? small_field - expanded.size() % small_field : 1,
                    c == '\t' ? ' ' : c);
  }
  return expanded;
}

// The name or continuation mark, and then the eight data fields, or four if they are large.
std::vector<std::string> split_card_line(std::string_view line) {
  const bool free = line.find(',') != std::string_view::npos;
  const std::string text = expand_tabs(line);
  const std::string_view view = text;
  const std::string_view mark = trim(view.substr(0, free ? view.find(',') : small_field));
  const size_t width = mark.starts_with('*') || mark.ends_with('*') ? 2 * small_field : small_field;
  const size_t count = data_columns / width;
  std::vector<std::string> fields;
  if (free) {
    const std::vector<std::string_view> parts = split(view, ',');
    fields.assign(parts.begin(), parts.end());
    const bool has_next_mark = fields.size() == count + 2 && !parse_number(fields.back());
    const size_t lines = has_next_mark ? 1 : (fields.size() - 1 + count - 1) / count;
    fields.resize(1 + lines * count);
    return fields;
  }
  fields.emplace_back(mark);
  for (size_t start = small_field; start < small_field + data_columns; start += width) {
    fields.emplace_back(trim(view.substr(std::min(start, view.size()), width)));
  }
  return fields;
}

struct Dmig {
  Export part;
  bool polar = false;
  Labeller rows;
  std::map<Dof, std::int32_t> columns; // of a rectangular matrix, numbered as they turn up
};

class DmigReader {
public:
  DmigReader(Parts &parts, Notes &notes) : parts_(parts), notes_(notes) {}

  void read(LineReader &lines) {
    read_file(lines, 0);
    end_card();
    if (latest_.empty()) {
      parts_.fail("this Nastran file has no DMIG matrix; write one with PARAM,EXTOUT,DMIGPCH");
    }
    for (Dmig &matrix : matrices_) {
      finish(matrix);
    }
  }

private:
  template <class... Cause> [[noreturn]] void fail(const Cause &...cause) const {
    throw Error(card_file_, card_line_, join(cause...));
  }

  void read_file(LineReader &lines, int depth) {
    while (lines.advance()) {
      const std::string word = first_word(lines.line());
      if (word == include_word && !ended_) {
        include(lines, depth + 1);
      } else if (word == "enddata") {
        ended_ = true;
      } else if (!ended_) {
        read_line(lines);
      } else if (word == "dmig" || word == include_word) {
        notes_.push_back(join(lines.name(), ":", lines.line_number(),
                              ": this card and the rest follow ENDDATA, and are not read"));
        return;
      }
    }
    if (!ended_ && !card_.empty()) {
      note_abrupt_end(lines, notes_);
    }
  }

  void include(LineReader &lines, int depth) {
    constexpr int deepest = 10;
    const std::string name = included_name(lines);
    if (depth > deepest) {
      lines.fail("INCLUDE is nested more than ", deepest, " deep; does a file include itself?");
    }
    for (const std::string &neighbor : {lines.name(), parts_.file(), std::string()}) {
      const fs::path path = fs::path(neighbor).parent_path() / name;
      if (std::error_code ignored; fs::is_regular_file(path, ignored)) {
        File file(path.string());
        LineReader included(file.input().stream(), path.string());
        return read_file(included, depth);
      }
    }
    lines.fail("INCLUDE names ", quote(name), ", but there is no such file beside this one");
  }

  void read_line(const LineReader &lines) {
    const std::string_view line = lines.indented_line();
    const std::string_view data = line.substr(0, line.find('$'));
    if (trim(data).empty()) {
      return;
    }
    const std::vector<std::string> fields = split_card_line(data);
    const std::string &mark = fields[0];
    const bool continues = mark.empty() || mark[0] == '+' || mark[0] == '*';
    if (is_dmig_card(lines.line()) ? !is_dmig_card(mark)
                                   : !continues && !card_.empty() && parse_number(mark)) {
      lines.fail("the fields of this card are out of their columns");
    }
    if (!card_.empty() && mark.starts_with('=')) {
      lines.fail("cards that repeat a DMIG card by = are not read; write them out");
    }
    if (!continues) {
      end_card();
    }
    if (is_dmig_card(mark)) {
      card_file_ = lines.name();
      card_line_ = lines.line_number();
    }
    if (is_dmig_card(mark) || !card_.empty()) {
      card_.insert(card_.end(), fields.begin() + 1, fields.end());
    }
  }

  [[nodiscard]] std::int32_t integer(size_t field) const {
    const std::optional<int64_t> value = card_[field].empty() ? 0 : parse_integer(card_[field]);
    if (!value || *value < 0 || *value > INT32_MAX) {
      fail("this card has ", quote(card_[field]), " where it needs a whole number");
    }
    return static_cast<std::int32_t>(*value);
  }

  // Nastran may leave out the letter of any exponent: 3.+5.
  [[nodiscard]] double real(size_t field) const {
    std::string text = card_[field];
    const size_t sign = text.find_first_of("+-", 1);
    if (sign != std::string::npos && text.find_first_of("eEdD") == std::string::npos) {
      text.insert(sign, 1, 'e');
    }
    const std::optional<double> value = parse_number(text);
    if (!value) {
      fail("this card has ", quote(card_[field]), " where it needs a finite number");
    }
    return *value;
  }

  void end_card() {
    if (card_.empty()) {
      return;
    }
    card_.resize(std::max<size_t>(card_.size(), 8));
    const std::string name = lower_case(card_[0]);
    if (integer(1) == 0) {
      read_header(name);
    } else if (const auto found = latest_.find(name); found == latest_.end()) {
      fail("the header card of ", quote(card_[0]), " must come before its columns");
    } else if (found->second != nullptr) {
      read_column(*found->second);
    }
    card_.clear();
  }

  void read_header(const std::string &name) {
    const int form = integer(2);
    const int type = integer(3);
    if ((form != 1 && form != 2 && form != 6 && form != 9) || type < 1 || type > 4) {
      fail("a DMIG header needs the form 1, 2, 6 or 9, and a type from 1 to 4");
    }
    latest_[name] = nullptr;
    if (parts_.wants(card_[0])) {
      Dmig &matrix = matrices_.emplace_back();
      latest_[name] = &matrix;
      matrix.part = parts_.start(card_[0], 0, integer(7), type > 2);
      matrix.part.labelled_columns = form == 1 || form == 6;
      matrix.part.storage = form == 6 ? Storage::half : Storage::full;
      matrix.polar = integer(5) > 0;
    }
  }

  void read_column(Dmig &dmig) {
    Matrix &matrix = dmig.part.matrix;
    const Dof label{integer(1), integer(2)};
    const int64_t column =
        dmig.part.labelled_columns
            ? dmig.rows.index(label)
            : dmig.columns.try_emplace(label, std::ssize(dmig.columns)).first->second;
    for (size_t k = 4; k < card_.size(); k += 4) {
      if (card_[k].empty() && card_[k + 1].empty() && card_[k + 2].empty()) {
        continue;
      }
      if (integer(k) == 0 || (!matrix.complex && !card_[k + 3].empty() && real(k + 3) != 0)) {
        fail("an entry of this card lacks its node, or has a field too many");
      }
      const double first = real(k + 2);
      const double second = card_[k + 3].empty() ? 0 : real(k + 3);
      matrix.append(dmig.rows.index({integer(k), integer(k + 1)}), column,
                    dmig.polar ? first * std::polar(1.0, second / 180 * std::numbers::pi)
                               : Complex(first, second));
    }
  }

  // A column's node is its number if the header's count allows that. Otherwise they go in order.
  static void number_columns(Dmig &dmig) {
    Matrix &matrix = dmig.part.matrix;
    const bool numbered = std::ranges::all_of(dmig.columns, [&](const auto &column) {
      return column.first.node <= matrix.columns && column.first.direction == 0;
    });
    std::vector<std::int32_t> places(dmig.columns.size());
    std::int32_t rank = 0;
    for (const auto &[label, index] : dmig.columns) {
      places[index] = numbered ? label.node - 1 : rank++;
    }
    for (std::int32_t &column : matrix.column_indices) {
      column = places[column];
    }
    matrix.columns = std::max<int64_t>(matrix.columns, rank);
  }

  void finish(Dmig &dmig) {
    if (!dmig.part.labelled_columns) {
      number_columns(dmig);
    }
    dmig.rows.finish(dmig.part);
    parts_.add(std::move(dmig.part));
  }

  Parts &parts_;
  Notes &notes_;
  bool ended_ = false;
  std::vector<std::string> card_; // empty within any card but DMIG
  std::string card_file_;
  int64_t card_line_ = 0;
  std::deque<Dmig> matrices_;
  std::map<std::string, Dmig *> latest_; // of each name; null if it is not wanted
};

} // namespace

bool is_nastran_line(std::string_view line) {
  const std::string lower = lower_case(line);
  const bool includes =
      first_word(line) == include_word && trim(line.substr(include_word.size())).starts_with('\'');
  return is_dmig_card(line) || includes || lower == "cend" || lower.starts_with("begin bulk");
}

void read_dmig(LineReader &lines, Parts &parts, Notes &notes) {
  DmigReader(parts, notes).read(lines);
}

} // namespace formats
