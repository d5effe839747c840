#pragma once

#include "support/dense.hpp"

#include <infgmres/infgmres.h>

#include <memory>
#include <string>

// The C ABI with handles that clean up. Calls that are not under test throw on an error.
namespace support {

// Returns a success or a warning.
int checked(int status);

inline const double *doubles(const Vector &x) { return reinterpret_cast<const double *>(x.data()); }
inline double *doubles(Vector &x) { return reinterpret_cast<double *>(x.data()); }

// Whether the thread's message holds the text.
bool message_has(const std::string &text);

struct Destroy {
  void operator()(infgmres_problem *problem) const { infgmres_problem_destroy(problem); }
  void operator()(infgmres_solver *solver) const { infgmres_solver_destroy(solver); }
  void operator()(infgmres_solution *solution) const { infgmres_solution_destroy(solution); }
};

template <class Raw> class Handle {
public:
  explicit Handle(Raw *raw = nullptr) : raw_(raw) {}
  operator Raw *() const { return raw_.get(); }

private:
  std::unique_ptr<Raw, Destroy> raw_;
};

class Problem : public Handle<infgmres_problem> {
public:
  using Handle::Handle;
  static Problem of_size(Index n);

  // Zeros are left out of the pattern.
  void add_term(const std::string &coefficient, const Dense &matrix) const;
  // By the library's own true-residual call.
  [[nodiscard]] std::vector<double> residuals(const Vector &mu, const Dense &x) const;
};

struct Values {
  int status = 0;
  Dense x; // one column for each right-hand side of each mu
  std::vector<double> residuals;
};

struct Errors {
  int status = 0;
  std::vector<double> of_x;
  std::vector<double> of_outputs;
};

class Solution : public Handle<infgmres_solution> {
public:
  using Handle::Handle;
  static Solution load(const std::string &path);

  [[nodiscard]] Index get(const char *name) const;
  [[nodiscard]] Values evaluate(const Vector &mu) const {
    return call(infgmres_solution_evaluate, mu);
  }
  [[nodiscard]] Values derivative(const Vector &mu) const {
    return call(infgmres_solution_derivative, mu);
  }
  [[nodiscard]] Vector at(Complex mu) const { return evaluate({mu}).x.values; }
  [[nodiscard]] Errors errors(const Vector &mu) const;
  [[nodiscard]] Solution outputs() const;
  [[nodiscard]] Solution project(const Dense &c) const;

private:
  [[nodiscard]] Values call(decltype(&infgmres_solution_evaluate) function, const Vector &mu) const;
};

class Solver : public Handle<infgmres_solver> {
public:
  // Options are "name=value", apart by spaces.
  explicit Solver(const Problem &problem, const std::string &options = "");

  void set(const std::string &options) const;
  void set_targets(const Vector &mu) const;
  void set_outputs(const Dense &c) const;
  void set_interval(Complex from, Complex to) const;

  // These return the status, also that of an error.
  [[nodiscard]] int solve() const { return infgmres_solver_solve(*this); }
  [[nodiscard]] int solve(const Vector &mu) const;
  [[nodiscard]] int iterate(Index steps) const { return infgmres_solver_iterate(*this, steps); }

  [[nodiscard]] Solution solution() const;
  [[nodiscard]] Index count(const char *name) const;
  [[nodiscard]] double real(const char *name) const;
  [[nodiscard]] std::string text(const char *name) const;
  [[nodiscard]] std::vector<double> history(const char *name) const;
};

} // namespace support
