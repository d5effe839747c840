#pragma once

#include "solution/solution.hpp"

namespace infgmres {

// Writes a temporary file beside the target, flushes it to the disk and renames it.
void save_solution(const Solution &solution, const std::string &path);
void save_text(std::string_view text, const std::string &path);
// Fails where those would at their start.
void check_can_save(const std::string &path);

// A part is joined with the others of its solution, if they all lie beside it.
Solution load_solution(const std::string &path, const Definitions &functions);

} // namespace infgmres
