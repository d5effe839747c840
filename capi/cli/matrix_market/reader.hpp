#pragma once

#include "matrix_market/matrix.hpp"
#include "matrix_market/text_input.hpp"

#include <cstdint>
#include <istream>
#include <string>
#include <string_view>

namespace matrix_market {

inline constexpr std::int64_t max_dimension = 2'147'483'647;
inline constexpr std::int64_t max_entries = std::int64_t{1} << 40;

// Whether this is the first line of a Matrix Market file.
bool is_banner(std::string_view line);

// Each throws an Error that names the file, the line and the cause.
Matrix read(const std::string &path);
Matrix read(std::istream &input, const std::string &name);

} // namespace matrix_market
