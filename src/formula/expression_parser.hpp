#pragma once

#include "formula/postfix.hpp"

namespace infgmres {

Postfix parse_expression(std::string_view text, const Definitions &definitions);

} // namespace infgmres
