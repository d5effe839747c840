#pragma once

#include "arguments.hpp"
#include "library.hpp"

#include <functional>
#include <span>
#include <vector>

namespace cli {

// Expressions on the command line, which the library evaluates as coefficients.
class Formulas {
public:
  // From --define and --table. Each may use those before it.
  explicit Formulas(const Arguments &arguments);

  // It knows these names.
  [[nodiscard]] Problem create_problem(int64_t n) const;

  // The context says where the user wrote the text.
  [[nodiscard]] std::vector<Complex> evaluate(std::string_view text, std::span<const Complex> mu,
                                              const std::string &context) const;

  // A number, or an expression without mu, such as 1+2i or 2*pi*50.
  [[nodiscard]] Complex constant(std::string_view text, const std::string &context) const;

private:
  void add_constant(const Argument &argument);
  void add_table(const Argument &argument, const Arguments &arguments);

  std::vector<std::function<void(infgmres_problem *)>> definitions_;
};

} // namespace cli
