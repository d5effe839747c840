#pragma once

#include "formula/postfix.hpp"

#include <optional>

// The names that expressions know, in any letter case.
namespace infgmres {

std::optional<Instruction> built_in(std::string_view name);

// Whether the name is a built-in one that the user cannot define.
bool is_reserved(std::string_view name);

// What to tell the user about a name that means nothing. `called` says that a "(" follows it.
std::string hint_for(std::string_view name, bool called, const Definitions &definitions);

} // namespace infgmres
