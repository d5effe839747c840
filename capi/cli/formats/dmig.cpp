// Nastran's DMIG cards, in small, large or free fields. Other cards are passed over.
//   header  DMIG  name  0     form       type  -    polar      -     columns
//   column  DMIG  name  node  direction  -     then (node, direction, real, imaginary) for each row
#include "formats/readers.hpp"

#include <algorithm>
#include <map>
#include <numbers>

namespace formats {
namespace {

constexpr size_t small_field = 8;
constexpr size_t data_columns = 64;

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
  DmigReader(LineReader &lines, Parts &parts) : lines_(lines), parts_(parts) {}

  void read() {
    while (lines_.advance()) {
      const std::string_view line = lines_.indented_line();
      const std::string_view data = line.substr(0, line.find('$'));
      if (trim(data).empty()) {
        continue;
      }
      std::vector<std::string> fields = split_card_line(data);
      const bool continues = fields[0].empty() || fields[0][0] == '+' || fields[0][0] == '*';
      if (!continues) {
        end_card();
        in_card_ = is_dmig_card(fields[0]);
        card_line_ = lines_.line_number();
        if (!in_card_ && (is_dmig_card(lines_.line()) || parse_number(fields[0]))) {
          lines_.fail("the fields of this card are out of their columns");
        }
      }
      if (in_card_) {
        card_.insert(card_.end(), fields.begin() + 1, fields.end());
      }
    }
    end_card();
    if (names_.empty()) {
      parts_.fail("this Nastran file has no DMIG matrix; write one with PARAM,EXTOUT,DMIGPCH");
    }
    for (auto &[name, matrix] : matrices_) {
      finish(matrix);
    }
  }

private:
  template <class... Cause> [[noreturn]] void fail(const Cause &...cause) const {
    throw Error(lines_.name(), card_line_, join(cause...));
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
    } else if (std::ranges::count(names_, name) == 0) {
      fail("the header card of ", quote(card_[0]), " must come before its columns");
    } else if (const auto found = matrices_.find(name); found != matrices_.end()) {
      read_column(found->second);
    }
    card_.clear();
  }

  void read_header(const std::string &name) {
    const int form = integer(2);
    const int type = integer(3);
    if ((form != 1 && form != 2 && form != 6 && form != 9) || type < 1 || type > 4) {
      fail("a DMIG header needs the form 1, 2, 6 or 9, and a type from 1 to 4");
    }
    if (std::ranges::count(names_, name) > 0) {
      fail("a second matrix has the name ", quote(card_[0]));
    }
    names_.push_back(name);
    if (parts_.wants(card_[0])) {
      Dmig &matrix = matrices_[name];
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

  LineReader &lines_;
  Parts &parts_;
  bool in_card_ = false;
  int64_t card_line_ = 0;
  std::vector<std::string> card_;
  std::vector<std::string> names_;
  std::map<std::string, Dmig> matrices_;
};

} // namespace

bool is_dmig_card(std::string_view line) {
  return lower_case(line.substr(0, line.find_first_of(" \t,*"))) == "dmig";
}

void read_dmig(LineReader &lines, Parts &parts) { DmigReader(lines, parts).read(); }

} // namespace formats
