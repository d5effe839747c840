// The C interface, with owning handles and with errors as exceptions.
#pragma once

#include "matrix_market/error.hpp"

#include <infgmres/infgmres.h>

#include <complex>
#include <cstdint>
#include <memory>
#include <stdexcept>
#include <string_view>

namespace cli {

using Complex = std::complex<double>;
using matrix_market::join;
using std::int64_t;

struct Destroy {
  void operator()(infgmres_problem *problem) const { infgmres_problem_destroy(problem); }
  void operator()(infgmres_solver *solver) const { infgmres_solver_destroy(solver); }
  void operator()(infgmres_solution *solution) const { infgmres_solution_destroy(solution); }
  void operator()(infgmres_family *family) const { infgmres_family_destroy(family); }
  void operator()(infgmres_modes *modes) const { infgmres_modes_destroy(modes); }
  void operator()(infgmres_quadratic *form) const { infgmres_quadratic_destroy(form); }
};

template <class Object> using Handle = std::unique_ptr<Object, Destroy>;
using Problem = Handle<infgmres_problem>;
using Solver = Handle<infgmres_solver>;
using Solution = Handle<infgmres_solution>;
using Family = Handle<infgmres_family>;
using Quadratic = Handle<infgmres_quadratic>;

template <class... Parts> [[noreturn]] void fail(const Parts &...parts) {
  throw std::runtime_error(join(parts...));
}

// The library's message without the name of the C function, which means nothing on a command line.
inline std::string_view last_message() {
  const std::string_view message = infgmres_last_error();
  const std::size_t end = message.find(": ");
  const bool named = message.starts_with("infgmres_") && end != std::string_view::npos;
  return named ? message.substr(end + 2) : message;
}

// Throws for an error, and passes on a warning. The context says what the user typed.
inline int check(int status, std::string_view context = {}) {
  if (status < 0) {
    fail(context, context.empty() ? "" : ": ", last_message());
  }
  return status;
}

// Calls a function whose last parameter receives a new handle.
template <class Object, class Function, class... Arguments>
Handle<Object> create(Function function, Arguments... arguments) {
  Object *object = nullptr;
  check(function(arguments..., &object));
  return Handle<Object>(object);
}

inline int64_t property(const Solution &solution, const char *name) {
  int64_t value = 0;
  check(infgmres_solution_get_int(solution.get(), name, &value));
  return value;
}

inline bool is_part(const Solution &solution) {
  return property(solution, "rows") != property(solution, "global_rows");
}

inline double real_property(const Solution &solution, const char *name) {
  double value = 0;
  check(infgmres_solution_get_real(solution.get(), name, &value));
  return value;
}

inline int complex_flag(bool complex) { return complex ? INFGMRES_COMPLEX : 0; }
inline const double *doubles(const Complex *z) { return reinterpret_cast<const double *>(z); }
inline double *doubles(Complex *z) { return reinterpret_cast<double *>(z); }

} // namespace cli
