#pragma once

#include "base/types.hpp"

#include <infgmres/infgmres.h>

#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace infgmres {

struct UserFunction {
  std::string name;
  infgmres_function_callback taylor_series = nullptr;
  void *context = nullptr;
};

using UserFunctions = std::vector<UserFunction>;

// Fails with INFGMRES_ERROR_ARGUMENT unless the name is an identifier that means nothing yet.
void check_function_name(std::string_view name, const UserFunctions &defined);

// A coefficient f(mu), parsed from text. Immutable, cheap to copy, and safe to share among threads.
//
// Where f or its series does not exist (a pole, a branch point, overflow) the results hold Inf or
// NaN. A user function that fails or returns such a number fails with INFGMRES_ERROR_CALLBACK.
// Results that are real in exact arithmetic because every step is real have imaginary part 0.
class Expression {
public:
  // Fails with INFGMRES_ERROR_EXPRESSION, naming the column, or with INFGMRES_ERROR_LIMIT.
  Expression(std::string_view text, const UserFunctions &functions);

  [[nodiscard]] const std::string &text() const;
  [[nodiscard]] bool calls_user_function() const;

  [[nodiscard]] Complex value(Complex mu) const;

  // c_0 .. c_order in f(center + scale t) = sum c_j t^j, for scale > 0.
  [[nodiscard]] std::vector<Complex> series(Complex center, double scale, Index order) const;

private:
  struct Program;
  std::shared_ptr<const Program> program_;
};

} // namespace infgmres
