#pragma once

#include "family/family.hpp"

// A family's file has the frame of a solution's, and a mark where that has its tolerance.
namespace infgmres {

void save_family(const Family &family, const std::string &path);
Family load_family(const std::string &path, const Definitions &functions);

// By its first bytes alone. False if it cannot be read.
bool holds_family(const std::string &path);

} // namespace infgmres
