#pragma once

#include "support/model.hpp"

#include <algorithm>

// Small solutions of every kind that a file can hold. Those in saved/ were made from these models,
// which therefore stay as they are.
namespace support::saved {

inline const Vector band = linspace(0, 2, 21);

// It uses no random numbers, since those differ between standard libraries.
inline Model model(double damping) {
  constexpr Index n = 12;
  Dense b(n, 2);
  b.values = linspace(1, -2, 2 * n);
  Model string = vibrating_string(n, damping);
  string.loads = {constant(b), linear(b)};
  string.loads[1].matrix(3, 0) = 5;
  return string;
}

// The sum of the entries of x, and its fourth entry.
inline Dense outputs(Index n) {
  Dense c(n, 2);
  std::fill_n(c.values.begin(), n, 1);
  c(3, 1) = 1;
  return c;
}

struct Kind {
  std::string name;
  Model model;
  std::function<Solution(const Model &)> solve;
  int first_version = 2;
};

inline Solution solved(const Problem &problem, const char *options, const Dense &c = {}) {
  const Solver solver(problem, options);
  if (c.columns > 0) {
    solver.set_outputs(c);
  }
  // In two goes, to get more than one piece.
  checked(solver.solve({band[0], band[1]}));
  checked(solver.solve(band));
  return solver.solution();
}

inline auto with(const char *options, bool declares_outputs = false) {
  return [=](const Model &given) {
    return solved(given.problem(), options, declares_outputs ? outputs(given.size()) : Dense());
  };
}

inline Solution by_gmres(const Model &given) {
  const Solver solver(given.problem(), "extraction=gmres");
  checked(solver.solve(band));
  return solver.solution();
}

// Two real terms with a complex coefficient, and many resonances: a real basis and a pencil.
inline Model hysteretic() {
  constexpr Index n = 30;
  Dense b(n, 2);
  b.values = linspace(1, -2, 2 * n);
  const auto loss = [](Complex) { return Complex(1, 0.02); };
  return {{{"1 + 0.02i", loss, tridiagonal(n, -1, 2.1, -1)}, minus_mu_squared(identity(n))},
          {constant(b)}};
}

inline Solution with_many_targets(const Model &given) {
  const Solver solver(given.problem(), "direct=never");
  solver.set_outputs(outputs(given.size()));
  checked(solver.solve(linspace(0, 2, 401)));
  return solver.solution();
}

// Not symmetric, and with unknowns in very different units.
inline Model mixed_units() {
  Model string = model(0.2);
  string.terms[0].matrix(2, 5) = 30;
  for (Summand &term : string.terms) {
    for (Index i = 0; i < string.size() * string.size() / 2; ++i) {
      term.matrix.values[i] *= 1e9;
    }
  }
  return string;
}

inline Model tabulated() {
  Model string = model(0.2);
  string.terms.back().text = "eta*loss(mu)";
  string.terms.back().value = [](Complex mu) {
    return Complex(0, 2) * (1 + std::abs(mu.real() - 0.75));
  };
  return string;
}

inline Solution with_names(const Model &given) {
  const Problem problem = Problem::of_size(given.size());
  const std::vector<double> points{0, 0.75, 2};
  const std::vector<double> values{1.75, 1, 2.25};
  checked(infgmres_problem_define_constant(problem, "eta", doubles({{0, 2}}), INFGMRES_COMPLEX));
  checked(infgmres_problem_define_table(problem, "loss", 3, points.data(), values.data(), "linear",
                                        INFGMRES_HOLD_ENDS));
  for (const Summand &term : given.terms) {
    problem.add_term(term.text, term.matrix);
  }
  for (const Summand &load : given.loads) {
    checked(infgmres_problem_add_rhs_term(problem, load.text.c_str(), load.matrix.columns,
                                          doubles(load.matrix.values), INFGMRES_COMPLEX));
  }
  return solved(problem, "");
}

inline int assemble(void *context, const double *mu, infgmres_problem *sample) {
  const Model &given = *static_cast<const Model *>(context);
  const Dense a = given.a({mu[0], mu[1]});
  const Dense b = given.b({mu[0], mu[1]});
  std::vector<Index> offsets{0};
  std::vector<Index> rows;
  for (Index place = 0; place < std::ssize(a.values); ++place) {
    rows.push_back(place % a.rows);
    if (rows.back() == a.rows - 1) {
      offsets.push_back(place + 1);
    }
  }
  infgmres_problem_add_term(sample, "1", offsets.data(), rows.data(), doubles(a.values),
                            INFGMRES_COMPLEX | INFGMRES_CSC);
  return infgmres_problem_set_rhs(sample, b.columns, doubles(b.values), INFGMRES_COMPLEX);
}

inline Solution as_black_box(const Model &given) {
  Model context = given;
  const Problem problem = Problem::of_size(given.size());
  checked(infgmres_problem_set_black_box(problem, given.b(0).columns, assemble, &context));
  return solved(problem, "");
}

// Each meets the default tolerances on the band.
inline std::vector<Kind> kinds() {
  return {{"real", model(0), with("")},
          {"gmres", model(0.2), by_gmres},
          {"iterative", model(0.2), with("inner=bicgstab")},
          {"pencil", hysteretic(), with_many_targets},
          {"mixed_units", mixed_units(), with("direct=never")},
          {"outputs", model(0.2), with("keep=outputs direct=never", true)},
          {"direct", model(0), with("direct=always", true)},
          {"direct_outputs", model(0.2), with("direct=always keep=outputs", true)},
          {"table", tabulated(), with_names},
          {"black_box", model(0.2), as_black_box},
          {"adjoint", mixed_units(), with("adjoint=1 direct=never", true), 4}};
}

// With three loads for the two outputs, so it is swept from their side.
inline Kind transposed() {
  Model string = model(0.2);
  Dense b(string.size(), 3);
  b.values = linspace(1, {-2, 1}, 3 * string.size());
  string.loads = {constant(b)};
  return {"transposed", string, with("goal=outputs keep=outputs error_tolerance=1e-7", true), 4};
}

} // namespace support::saved
