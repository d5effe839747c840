#pragma once

#include "formula/definitions.hpp"
#include "formula/functions/bessel.hpp"

#include <cstddef>

namespace infgmres {

// One step of a stack machine: it takes its operands off the stack and leaves its result there.
struct Instruction {
  enum class Kind {
    constant,
    mu,
    negate,
    function,
    bessel,
    user_function,
    add,
    multiply,
    divide,
    power,
    minimum,
    maximum
  };

  Kind kind = Kind::constant;
  Complex constant = 0; // also the order of a Bessel function
  elementary::Function function = elementary::Function::exp;
  bessel::Kind bessel = bessel::Kind::j;
  std::size_t definition = 0; // in Postfix::definitions
  bool named = false;         // whether a constant has that definition
};

// A parsed expression.
struct Postfix {
  std::vector<Instruction> instructions;
  Definitions definitions;            // those that it uses
  std::vector<std::size_t> in_orders; // those that the order of a Bessel function uses
  std::size_t stack_size = 0;
  std::string unreserved_built_in; // the first such name that it uses

  [[nodiscard]] bool may_have_kinks() const;

  [[nodiscard]] Complex value(Complex mu) const;
  // The series of f(center + step t). At a kink or jump it is that of the side t > 0.
  [[nodiscard]] Series series(Complex center, Complex step, Index order, SeriesUse use) const;
  // The derivative in the constant with that definition, toward larger real values.
  [[nodiscard]] Complex slope_in(std::size_t definition, Complex mu) const;
};

} // namespace infgmres
