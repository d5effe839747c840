#include "support/dense.hpp"

#include "../../src/linalg/lapacke.hpp"

#include <stdexcept>

namespace support {

Vector Dense::column(Index j) const {
  return {values.begin() + j * rows, values.begin() + (j + 1) * rows};
}

Dense diagonal(const Vector &entries) {
  Dense a(std::ssize(entries), std::ssize(entries));
  for (Index i = 0; i < a.rows; ++i) {
    a(i, i) = entries[i];
  }
  return a;
}

Dense identity(Index n) { return diagonal(Vector(n, 1.0)); }

Dense tridiagonal(Index n, Complex below, Complex middle, Complex above) {
  Dense a = middle * identity(n);
  for (Index i = 1; i < n; ++i) {
    a(i, i - 1) = below;
    a(i - 1, i) = above;
  }
  return a;
}

Dense as_column(const Vector &entries) {
  Dense a(std::ssize(entries), 1);
  a.values = entries;
  return a;
}

Dense random_dense(Index rows, Index columns, bool complex, std::mt19937 &generator) {
  std::normal_distribution<double> normal;
  Dense a(rows, columns);
  for (Complex &value : a.values) {
    value = normal(generator);
    value.imag(complex ? normal(generator) : 0.0);
  }
  return a;
}

Dense operator+(Dense a, const Dense &b) {
  for (std::size_t i = 0; i < a.values.size(); ++i) {
    a.values[i] += b.values[i];
  }
  return a;
}

Dense operator*(Complex factor, Dense a) {
  for (Complex &value : a.values) {
    value *= factor;
  }
  return a;
}

Vector operator*(const Dense &a, const Vector &x) {
  Vector y(a.rows);
  for (Index j = 0; j < a.columns; ++j) {
    for (Index i = 0; i < a.rows; ++i) {
      y[i] += a(i, j) * x[j];
    }
  }
  return y;
}

Vector operator-(Vector x, const Vector &y) {
  for (std::size_t i = 0; i < x.size(); ++i) {
    x[i] -= y.at(i);
  }
  return x;
}

Complex dot(const Vector &x, const Vector &y) {
  Complex sum = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    sum += std::conj(x[i]) * y.at(i);
  }
  return sum;
}

double norm(const Vector &x) { return std::sqrt(dot(x, x).real()); }

double relative_error(const Vector &x, const Vector &exact) {
  return norm(x - exact) / norm(exact);
}

Vector solve(Dense a, Vector b) {
  const auto n = static_cast<lapack_int>(a.rows);
  Vector factors(a.values.size());
  Vector x(n);
  std::vector<lapack_int> pivots(n);
  std::vector<double> row_scales(n);
  std::vector<double> column_scales(n);
  char equilibration = 'N';
  double rcond = 0;
  double forward = 0;
  double backward = 0;
  double growth = 0;
  const lapack_int info =
      LAPACKE_zgesvx(LAPACK_COL_MAJOR, 'E', 'N', n, 1, a.values.data(), n, factors.data(), n,
                     pivots.data(), &equilibration, row_scales.data(), column_scales.data(),
                     b.data(), n, x.data(), n, &rcond, &forward, &backward, &growth);
  if (info != 0 && info != n + 1) {
    throw std::runtime_error("the reference matrix is singular");
  }
  return x;
}

Vector least_squares(Dense a, Vector b) {
  if (LAPACKE_zgels(LAPACK_COL_MAJOR, 'N', a.rows, a.columns, 1, a.values.data(), a.rows, b.data(),
                    a.rows) != 0) {
    throw std::runtime_error("the reference matrix has dependent columns");
  }
  b.resize(a.columns);
  return b;
}

Vector linspace(Complex from, Complex to, Index count) {
  Vector points(count, from);
  for (Index i = 1; i < count; ++i) {
    points[i] = from + (to - from) * static_cast<double>(i) / static_cast<double>(count - 1);
  }
  return points;
}

} // namespace support
