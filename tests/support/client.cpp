#include "support/client.hpp"

#include <sstream>
#include <stdexcept>

namespace support {
namespace {

// Calls a function whose last argument receives the result.
template <class Result, class Function, class... Arguments>
Result result_of(Function function, const Arguments &...arguments) {
  Result result{};
  checked(function(arguments..., &result));
  return result;
}

} // namespace

int checked(int status) {
  if (status < 0) {
    throw std::runtime_error(std::string(infgmres_status_name(status)) + ": " +
                             infgmres_last_error());
  }
  return status;
}

bool message_has(const std::string &text) {
  return std::string(infgmres_last_error()).find(text) != std::string::npos;
}

Problem Problem::of_size(Index n) {
  return Problem(result_of<infgmres_problem *>(infgmres_problem_create, n));
}

void Problem::add_term(const std::string &coefficient, const Dense &matrix) const {
  std::vector<Index> offsets{0};
  std::vector<Index> indices;
  Vector values;
  for (Index i = 0; i < matrix.rows; ++i) {
    for (Index j = 0; j < matrix.columns; ++j) {
      if (matrix(i, j) != 0.0) {
        indices.push_back(j);
        values.push_back(matrix(i, j));
      }
    }
    offsets.push_back(std::ssize(indices));
  }
  checked(infgmres_problem_add_term(*this, coefficient.c_str(), offsets.data(), indices.data(),
                                    doubles(values), INFGMRES_COMPLEX));
}

std::vector<double> Problem::residuals(const Vector &mu, const Dense &x) const {
  std::vector<double> result(x.columns);
  checked(infgmres_problem_residual(*this, std::ssize(mu), doubles(mu), doubles(x.values),
                                    result.data(), INFGMRES_COMPLEX));
  return result;
}

Solution Solution::load(const std::string &path) {
  return Solution(result_of<infgmres_solution *>(infgmres_solution_load, path.c_str()));
}

Index Solution::get(const char *name) const {
  return result_of<Index>(infgmres_solution_get_int, *this, name);
}

Values Solution::call(decltype(&infgmres_solution_evaluate) function, const Vector &mu) const {
  Values values;
  values.x = Dense(get("rows"), get("columns") * std::ssize(mu));
  values.residuals.resize(values.x.columns);
  values.status = checked(function(*this, std::ssize(mu), doubles(mu), doubles(values.x.values),
                                   values.residuals.data(), INFGMRES_COMPLEX));
  return values;
}

Errors Solution::errors(const Vector &mu) const {
  const Index count = get("columns") * std::ssize(mu);
  Errors result{0, std::vector<double>(count), std::vector<double>(count * get("output_count"))};
  result.status =
      checked(infgmres_solution_error(*this, std::ssize(mu), doubles(mu), result.of_x.data(),
                                      result.of_outputs.data(), INFGMRES_COMPLEX));
  return result;
}

Solution Solution::outputs() const {
  infgmres_solution *raw = nullptr;
  checked(infgmres_solution_outputs(*this, &raw));
  return Solution(raw);
}

Solution Solution::project(const Dense &c) const {
  return Solution(result_of<infgmres_solution *>(infgmres_solution_project, *this, c.columns,
                                                 doubles(c.values), INFGMRES_COMPLEX));
}

Solver::Solver(const Problem &problem, const std::string &options)
    : Handle(result_of<infgmres_solver *>(infgmres_solver_create, problem)) {
  set(options);
}

void Solver::set(const std::string &options) const {
  std::istringstream words(options);
  for (std::string word; words >> word;) {
    const std::size_t equals = word.find('=');
    checked(infgmres_solver_set_string(*this, word.substr(0, equals).c_str(),
                                       word.c_str() + equals + 1));
  }
}

void Solver::set_targets(const Vector &mu) const {
  checked(infgmres_solver_set_targets(*this, std::ssize(mu), doubles(mu), INFGMRES_COMPLEX));
}

void Solver::set_outputs(const Dense &c) const {
  checked(infgmres_solver_set_outputs(*this, c.columns, doubles(c.values), INFGMRES_COMPLEX));
}

void Solver::set_interval(Complex from, Complex to) const {
  checked(infgmres_solver_set_interval(*this, doubles(Vector{from, to}), INFGMRES_COMPLEX));
}

int Solver::solve(const Vector &mu) const {
  set_targets(mu);
  return solve();
}

Solution Solver::solution() const {
  return Solution(result_of<infgmres_solution *>(infgmres_solver_solution, *this));
}

Index Solver::count(const char *name) const {
  return result_of<Index>(infgmres_solver_get_int, *this, name);
}

double Solver::real(const char *name) const {
  return result_of<double>(infgmres_solver_get_real, *this, name);
}

std::string Solver::text(const char *name) const {
  return result_of<const char *>(infgmres_solver_get_string, *this, name);
}

std::vector<double> Solver::history(const char *name) const {
  std::vector<double> values(count("steps"));
  values.resize(
      result_of<Index>(infgmres_solver_history, *this, name, std::ssize(values), values.data()));
  return values;
}

} // namespace support
