#pragma once

#include <complex>
#include <cstdint>
#include <random>
#include <vector>

// Plain dense linear algebra, for answers that owe nothing to the library.
namespace support {

using Index = std::int64_t;
using Complex = std::complex<double>;
using Vector = std::vector<Complex>;

struct Dense {
  Dense() = default;
  Dense(Index row_count, Index column_count)
      : rows(row_count), columns(column_count), values(row_count * column_count) {}

  Complex &operator()(Index i, Index j) { return values[i + j * rows]; }
  Complex operator()(Index i, Index j) const { return values[i + j * rows]; }
  [[nodiscard]] Vector column(Index j) const;

  Index rows = 0;
  Index columns = 0;
  Vector values;
};

Dense diagonal(const Vector &entries);
Dense identity(Index n);
Dense tridiagonal(Index n, Complex below, Complex middle, Complex above);
Dense as_column(const Vector &entries);
// Standard normal entries.
Dense random_dense(Index rows, Index columns, bool complex, std::mt19937 &generator);

Dense operator+(Dense a, const Dense &b);
Dense operator*(Complex factor, Dense a);
Vector operator*(const Dense &a, const Vector &x);
Vector operator-(Vector x, const Vector &y);

Complex dot(const Vector &x, const Vector &y); // x^H y
double norm(const Vector &x);
double relative_error(const Vector &x, const Vector &exact);

// By LAPACK's equilibrating and refining driver. Throws if a pivot is zero.
Vector solve(Dense a, Vector b);
Vector least_squares(Dense a, Vector b);

Vector linspace(Complex from, Complex to, Index count);

} // namespace support
