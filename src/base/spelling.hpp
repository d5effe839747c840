#pragma once

#include <span>
#include <string_view>

namespace infgmres {

// The candidate that the fewest edits turn the word into, ignoring case. Needs a candidate.
std::string_view nearest_spelling(std::string_view word,
                                  std::span<const std::string_view> candidates);

// Whether the word is near enough to the other to be taken for a slip of the pen.
bool is_misspelling(std::string_view word, std::string_view meant);

} // namespace infgmres
