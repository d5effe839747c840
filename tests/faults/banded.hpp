#pragma once

#include "support/client.hpp"

#include <array>

// Band matrices: large problems stay cheap to state, to check and to solve without the library.
namespace faults {

using namespace support;
using Wide = std::complex<long double>;

struct Band {
  Band(Index rows, Index half_width)
      : n(rows), reach(half_width), values(rows * (2 * half_width + 1)) {}

  Complex &operator()(Index i, Index j) { return values[i * 2 * reach + reach + j]; }
  Complex operator()(Index i, Index j) const { return values[i * 2 * reach + reach + j]; }

  template <class Visit> void for_each_place(const Visit &visit) const {
    for (Index i = 0; i < n; ++i) {
      for (Index j = std::max<Index>(i - reach, 0); j <= std::min(i + reach, n - 1); ++j) {
        visit(i, j);
      }
    }
  }

  Index n;
  Index reach;
  Vector values;
};

// A coefficient as text for the library, and as code for the reference.
struct Formula {
  const char *text;
  Wide (*value)(Wide);
};

inline constexpr Formula one{"1", [](Wide) { return Wide(1); }};
inline constexpr Formula minus_mu{"-mu", [](Wide mu) { return -mu; }};
inline constexpr Formula decay{"exp(-mu)", [](Wide mu) { return std::exp(-mu); }};

// All the ways to solve with A(center).
enum class Inner { automatic, lu, cholesky, bicgstab, amg, callback, matrix_free };
inline constexpr std::array all_inners{Inner::automatic,  Inner::lu,  Inner::cholesky,
                                       Inner::bicgstab,   Inner::amg, Inner::callback,
                                       Inner::matrix_free};
const char *name_of(Inner inner);
// The value of the option "inner".
const char *option_for(Inner inner);

// The arrays that infgmres_problem_add_term takes, with complex values.
struct Compressed {
  explicit Compressed(const Band &band);

  std::vector<Index> offsets;
  std::vector<Index> indices;
  Vector values;
};

struct BandProblem {
  struct Term {
    Formula f;
    Band matrix;
    [[nodiscard]] bool complex() const;
  };
  struct Load {
    Formula g;
    Dense vectors;
  };

  [[nodiscard]] Index size() const { return terms.front().matrix.n; }
  [[nodiscard]] Index columns() const { return loads.front().vectors.columns; }

  // |b - A x| / |b| in extended precision, for each column of x, laid out as evaluate does. NaN
  // counts as Inf.
  [[nodiscard]] std::vector<double> residuals(const Vector &mu, const Dense &x) const;
  [[nodiscard]] double worst_residual(const Solution &solution, const Vector &mu) const;

  // Handles made by these refer to this object.
  [[nodiscard]] Problem problem(Inner inner = Inner::automatic) const;
  [[nodiscard]] Solver solver(Inner inner, const std::string &options = "") const;

  // An operator callback for a Term, and an inner callback for a BandProblem.
  static int apply(void *term, const double *x, double *y);
  static int solve(void *problem, const double *sigma, double tolerance, const double *rhs,
                   double *x, int64_t *iterations, int flags);

  std::vector<Term> terms;
  std::vector<Load> loads;
};

// T - mu D + exp(-mu) E with T definite, and diagonally dominant for 0 <= mu <= 1. With a reach
// above 1 all of the band is filled.
BandProblem delay_problem(Index n, Index reach = 1, Index columns = 1);

} // namespace faults
