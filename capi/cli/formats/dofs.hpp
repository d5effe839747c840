#pragma once

#include "formats/export.hpp"

namespace formats {

// From "7.3", "7.z", "7.UZ" or "7.MAG".
std::optional<Dof> parse_dof(std::string_view text);

// The label of each row: CalculiX's .dof, Ansys's .mapping, or a node and a direction on each line.
std::vector<Dof> read_dofs(LineReader &lines);

} // namespace formats
