#include "common/workload.hpp"

#include "matrix_market/reader.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>
#include <iterator>
#include <numeric>
#include <sstream>

namespace bench {
namespace {

matrix_market::Matrix read_checked(const std::filesystem::path &path, bool square, Index &n) {
  matrix_market::Matrix matrix = matrix_market::read(path.string());
  n = n == 0 ? matrix.rows : n;
  if (matrix.rows != n || (square ? matrix.columns != n : matrix.complex)) {
    matrix.refuse(
        join("the benchmark needs a ", square ? "square" : "real", " matrix with ", n, " rows"));
  }
  return matrix;
}

template <class Entry, class T> Complex row_times(const Term &term, Index row, const T *x) {
  const auto *values = reinterpret_cast<const Entry *>(term.values);
  decltype(Entry() * T()) sum = 0;
  for (Index entry = term.offsets[row]; entry < term.offsets[row + 1]; ++entry) {
    sum += values[entry] * x[term.indices[entry]];
  }
  return sum;
}

template <class T>
double residual_norm(const Workload &workload, const std::vector<Complex> &f, const double *b,
                     const T *x) {
  double squares = 0;
  for (Index row = 0; row < workload.n; ++row) {
    Complex residual = b[row];
    for (std::size_t k = 0; k < f.size(); ++k) {
      const Term &term = workload.terms[k];
      residual -= f[k] * (term.complex ? row_times<Complex>(term, row, x)
                                       : row_times<double>(term, row, x));
    }
    squares += std::norm(residual);
  }
  return std::isnan(squares) ? HUGE_VAL : std::sqrt(squares);
}

void read_band(const std::filesystem::path &path, Workload &workload) {
  std::ifstream file(path);
  const std::vector<double> mu{std::istream_iterator<double>(file), {}};
  if (mu.size() >= 2) {
    workload.low = mu.front();
    workload.high = mu.back();
    workload.values = std::ssize(mu);
    for (const bool logarithmic : {false, true}) {
      workload.logarithmic = logarithmic;
      if (std::ranges::equal(mu, workload.band(workload.values), [](double a, double b) {
            return std::abs(a - b) <= 1e-9 * std::abs(a);
          })) {
        return;
      }
    }
  }
  fail("the benchmark needs evenly or logarithmically spaced values in ", path.string());
}

} // namespace

std::vector<double> Workload::band(Index count) const {
  std::vector<double> mu(count);
  for (Index i = 0; i < count; ++i) {
    const double t = count > 1 ? static_cast<double>(i) / static_cast<double>(count - 1) : 0.5;
    mu[i] = logarithmic ? low * std::pow(high / low, t) : std::lerp(low, high, t);
  }
  return mu;
}

double Workload::rhs_norm(Index load) const {
  const double *column = b + load * n;
  return std::sqrt(std::inner_product(column, column + n, column, 0.0));
}

std::shared_ptr<helmholtz_fem> make_mesh(int dimension, Index wanted_n) {
  std::shared_ptr<helmholtz_fem> mesh(helmholtz_fem_create(dimension, wanted_n),
                                      helmholtz_fem_destroy);
  if (!mesh) {
    fail("cannot generate the Helmholtz problem with ", wanted_n, " unknowns");
  }
  return mesh;
}

Workload helmholtz(const std::shared_ptr<helmholtz_fem> &mesh) {
  Workload workload;
  workload.n = mesh->n;
  for (int k = 0; k < HELMHOLTZ_TERMS; ++k) {
    workload.terms.push_back(
        {mesh->coefficients[k], mesh->offsets, mesh->indices, mesh->values[k]});
  }
  workload.b = mesh->b;
  workload.high = 2.5;
  workload.owners.push_back(mesh);
  return workload;
}

Workload read_workload(const std::filesystem::path &folder) {
  const std::string list = folder / "arguments.txt";
  std::ifstream arguments(list);
  if (!arguments) {
    fail("cannot read ", list);
  }
  Workload workload;
  for (std::string flag, value; std::getline(arguments, flag) && std::getline(arguments, value);) {
    const std::size_t colon = value.find(':');
    if (flag == "--term") {
      const auto matrix = read_checked(folder / value.substr(0, colon), true, workload.n);
      const auto &rows = workload.keep(compressed_rows(matrix));
      workload.complex = workload.complex || matrix.complex;
      workload.terms.push_back({value.substr(colon + 1), rows.offsets.data(), rows.indices.data(),
                                rows.values.data(), matrix.complex});
    } else if (flag == "--rhs") {
      const auto loads = read_checked(folder / value, false, workload.n);
      workload.loads = loads.columns;
      workload.b = workload.keep(dense(loads)).data();
    } else if (flag == "--mu" || flag == "--mu-log") {
      workload.low = std::stod(value);
      workload.high = std::stod(value.substr(colon + 1));
      workload.values = std::stoll(value.substr(value.rfind(':') + 1));
      workload.logarithmic = flag == "--mu-log";
    } else if (flag == "--mu-file") {
      read_band(folder / value, workload);
    } else if (flag == "--tolerance") {
      workload.tolerance = std::stod(value);
    }
  }
  if (workload.terms.empty() || workload.b == nullptr || !(workload.low < workload.high)) {
    fail(list, " needs --term FILE:EXPR, --rhs FILE, and --mu, --mu-log or --mu-file");
  }
  const ResidualCheck formulas(workload);
  for (const double mu : workload.band(11)) {
    for (const Complex f : formulas.coefficients(mu)) {
      workload.complex = workload.complex || f.imag() != 0;
    }
  }
  return workload;
}

std::string option_text(double value) {
  std::ostringstream text;
  text.precision(17);
  text << value;
  return text.str();
}

cli::Problem make_problem(const Workload &workload) {
  auto problem = cli::create<infgmres_problem>(infgmres_problem_create, workload.n);
  for (const Term &term : workload.terms) {
    check(infgmres_problem_add_term(problem.get(), term.coefficient.c_str(), term.offsets,
                                    term.indices, term.values, cli::complex_flag(term.complex)));
  }
  check(infgmres_problem_set_rhs(problem.get(), workload.loads, workload.b, 0));
  return problem;
}

cli::Solver make_solver(const cli::Problem &problem, const Options &options) {
  auto solver = cli::create<infgmres_solver>(infgmres_solver_create, problem.get());
  for (const auto &[name, value] : options) {
    check(infgmres_solver_set_string(solver.get(), name.c_str(), value.c_str()));
  }
  return solver;
}

cli::Solution solution_of(const cli::Solver &solver) {
  return cli::create<infgmres_solution>(infgmres_solver_solution, solver.get());
}

Index counter(const cli::Solver &solver, const char *name) {
  Index value = 0;
  check(infgmres_solver_get_int(solver.get(), name, &value));
  return value;
}

std::string describe_work(const cli::Solver &solver, int status) {
  const char *inner = nullptr;
  check(infgmres_solver_get_string(solver.get(), "inner_used", &inner));
  return join(counter(solver, "factorizations"), " × ", inner, ", ", counter(solver, "steps"),
              " steps, rank ", counter(solver, "rank"),
              status == INFGMRES_OK ? "" : join(", ", infgmres_status_name(status)));
}

std::vector<double> history(const cli::Solver &solver, const char *name) {
  Index count = counter(solver, "steps");
  std::vector<double> values(count);
  check(infgmres_solver_history(solver.get(), name, count, values.data(), &count));
  return values;
}

ResidualCheck::ResidualCheck(const Workload &workload) : workload_(workload) {
  const std::array<Index, 2> offsets{0, 1};
  const double one = 1;
  Workload scalar;
  scalar.n = 1;
  scalar.b = &one;
  for (const Term &term : workload.terms) {
    scalar.terms.push_back({term.coefficient, offsets.data(), offsets.data(), &one});
  }
  formulas_ = make_problem(scalar);
}

std::vector<Complex> ResidualCheck::coefficients(Complex mu) const {
  std::vector<Complex> f(workload_.terms.size());
  check(infgmres_problem_coefficients(formulas_.get(), 1, cli::doubles(&mu), cli::doubles(f.data()),
                                      INFGMRES_COMPLEX));
  return f;
}

double ResidualCheck::operator()(Complex mu, const double *x, bool complex) const {
  const std::vector<Complex> f = coefficients(mu);
  double worst = 0;
  for (Index load = 0; load < workload_.loads; ++load) {
    const Index first = load * workload_.n;
    const double *b = workload_.b + first;
    const double norm =
        complex ? residual_norm(workload_, f, b, reinterpret_cast<const Complex *>(x) + first)
                : residual_norm(workload_, f, b, x + first);
    worst = std::max(worst, norm / workload_.rhs_norm(load));
  }
  return worst;
}

} // namespace bench
