#include "formats/dofs.hpp"

#include "formats/cells.hpp"

#include <algorithm>
#include <array>

namespace formats {
namespace {

// Ansys's names, with Abaqus's numbers.
constexpr std::array<std::pair<std::string_view, int>, 15> directions{{{"x", 1},
                                                                       {"y", 2},
                                                                       {"z", 3},
                                                                       {"ux", 1},
                                                                       {"uy", 2},
                                                                       {"uz", 3},
                                                                       {"rx", 4},
                                                                       {"ry", 5},
                                                                       {"rz", 6},
                                                                       {"rotx", 4},
                                                                       {"roty", 5},
                                                                       {"rotz", 6},
                                                                       {"pres", 8},
                                                                       {"volt", 9},
                                                                       {"temp", 11}}};

// Any other name, such as Ansys's MAG or WARP, is a negative number with these as its digits.
constexpr std::string_view name_digits = " abcdefghijklmnopqrstuvwxyz0123456789_";
constexpr auto name_base = static_cast<int64_t>(name_digits.size());

std::optional<int64_t> direction_number(const std::string &name) {
  const auto *named =
      std::ranges::find_if(directions, [&](const auto &known) { return known.first == name; });
  if (named != directions.end()) {
    return named->second;
  }
  if (const std::optional<int64_t> number = parse_integer(name)) {
    return *number >= 0 && *number <= INT32_MAX ? number : std::nullopt;
  }
  constexpr size_t longest = 5;
  if (name.empty() || name.size() > longest || name[0] < 'a' ||
      name.find_first_not_of(name_digits.substr(1)) != std::string::npos) {
    return std::nullopt;
  }
  int64_t code = 0;
  for (const char c : name) {
    code = code * name_base + static_cast<int64_t>(name_digits.find(c));
  }
  return -code;
}

std::optional<Dof> make_dof(std::string_view node_text, std::string_view direction_text) {
  const std::optional<int64_t> node = parse_integer(node_text);
  const std::optional<int64_t> direction = direction_number(lower_case(direction_text));
  if (!node || *node < INT32_MIN || *node > INT32_MAX || !direction) {
    return std::nullopt;
  }
  return Dof{static_cast<std::int32_t>(*node), static_cast<std::int32_t>(*direction)};
}

} // namespace

std::string Dof::direction_text() const {
  std::string name;
  for (int64_t code = -int64_t{direction}; code > 0; code /= name_base) {
    name.insert(name.begin(), name_digits[code % name_base]);
  }
  return direction < 0 ? name : std::to_string(direction);
}

std::optional<Dof> parse_dof(std::string_view text) {
  const std::vector<std::string_view> parts = split(text, '.');
  return parts.size() == 2 ? make_dof(parts[0], parts[1]) : std::nullopt;
}

std::vector<Dof> read_dofs(LineReader &lines) {
  std::vector<Dof> labels;
  std::vector<std::string_view> words;
  while (lines.advance()) {
    std::string line(without_comment(lines));
    std::ranges::replace_if(
        line, [](char c) { return c == '.' || c == ',' || c == ';' || c == '"'; }, ' ');
    split_words(line, words);
    if (words.empty() || (labels.empty() && !parse_integer(words[0]))) {
      continue;
    }
    const bool numbered = words.size() == 3 && parse_integer(words[0]) == std::ssize(labels) + 1;
    const std::optional<Dof> dof = numbered || words.size() == 2
                                       ? make_dof(words[words.size() - 2], words.back())
                                       : std::nullopt;
    if (!dof) {
      lines.fail("expected the node and direction of row ", labels.size() + 1,
                 ", such as 7.3, but found ", quote(lines.line()));
    }
    labels.push_back(*dof);
  }
  if (labels.empty()) {
    lines.fail("the file names no node and direction");
  }
  return labels;
}

} // namespace formats
