#pragma once

#include "problem/elementary.hpp"
#include "problem/expression.hpp"

#include <cstddef>
#include <string_view>
#include <vector>

namespace infgmres {

// One step of a stack machine: it takes its operands off the stack and leaves its result there.
struct Instruction {
  enum class Kind { constant, mu, negate, function, user_function, add, multiply, divide, power };

  Kind kind = Kind::constant;
  Complex constant = 0;
  elementary::Function function = elementary::Function::exp;
  std::size_t user_function = 0; // in Postfix::user_functions
};

struct Postfix {
  std::vector<Instruction> instructions;
  UserFunctions user_functions; // those that are called
  std::size_t stack_size = 0;
};

bool is_built_in_name(std::string_view name);

Postfix parse_expression(std::string_view text, const UserFunctions &functions);

} // namespace infgmres
