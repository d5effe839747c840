#include "base/spelling.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

namespace infgmres {
namespace {

char lower(char letter) {
  return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
}

std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (lower(letter) == lower(to[j - 1]) ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

} // namespace

std::string_view nearest_spelling(std::string_view word,
                                  std::span<const std::string_view> candidates) {
  word = word.substr(0, 64);
  return *std::ranges::min_element(candidates, {}, [&](std::string_view candidate) {
    // An abbreviation such as "tol" is nearer than its many missing letters say.
    return word.size() >= 3 && candidate.starts_with(word) ? 1 : 2 * edit_distance(word, candidate);
  });
}

bool is_misspelling(std::string_view word, std::string_view meant) {
  word = word.substr(0, 64);
  const std::size_t edits = word.size() < 2 ? 0 : (word.size() < 4 ? 1 : 2);
  return (word.size() >= 3 && meant.starts_with(word)) || edit_distance(word, meant) <= edits;
}

} // namespace infgmres
