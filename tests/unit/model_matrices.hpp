// Matrices with known solutions for the iterative inner solvers, in arithmetic of their own.
#pragma once

#include "inner/inner_solver.hpp"
#include "linalg/sparse_matrix.hpp"

#include <gtest/gtest.h>
#include <helmholtz_fem.h>

#include <algorithm>
#include <functional>
#include <map>
#include <random>

namespace infgmres::model {

using Vector = std::vector<Complex>;
using Matrix = std::vector<std::map<int, Complex>>;

inline Matrix helmholtz(int dimension, Index n, double mu) {
  helmholtz_fem *fem = helmholtz_fem_create(dimension, n);
  std::vector<double> values(fem->offsets[fem->n]);
  helmholtz_fem_matrix(fem, mu, values.data());
  Matrix matrix(fem->n);
  for (Index i = 0; i < fem->n; ++i) {
    for (Index entry = fem->offsets[i]; entry < fem->offsets[i + 1]; ++entry) {
      matrix[i][static_cast<int>(fem->indices[entry])] = values[entry];
    }
  }
  helmholtz_fem_destroy(fem);
  return matrix;
}

// Five points on a square grid. weight(x, y, dx, dy) couples a point to that neighbor, and may
// lead out of the grid, where the solution is zero.
inline Matrix grid(int side, const std::function<double(double, double, int, int)> &weight,
                   Complex shift = 0) {
  Matrix matrix(side * side);
  for (int i = 0; i < side * side; ++i) {
    const int x = i % side, y = i / side;
    matrix[i][i] = shift;
    for (const auto &[dx, dy] : {std::pair{1, 0}, {-1, 0}, {0, 1}, {0, -1}}) {
      const double w = weight((x + 0.5 + dx / 2.0) / side, (y + 0.5 + dy / 2.0) / side, dx, dy);
      matrix[i][i] += w;
      if (x + dx >= 0 && x + dx < side && y + dy >= 0 && y + dy < side) {
        matrix[i][i + dx + side * dy] = -w;
      }
    }
  }
  return matrix;
}

inline Matrix laplacian(int side, Complex shift = 0) {
  return grid(
      side, [](double, double, int, int) { return 1.0; }, shift);
}

// Upwind differences for a flow that circles, at about that cell Peclet number.
inline Matrix convection(int side, double peclet) {
  return grid(side, [=](double x, double y, int dx, int dy) {
    return 1 + std::max(0.0, -4 * peclet *
                                 (x * (1 - x) * (2 * y - 1) * dx - y * (1 - y) * (2 * x - 1) * dy));
  });
}

inline Matrix scaled(Matrix matrix, Complex factor) {
  for (auto &row : matrix) {
    for (auto &[column, value] : row) {
      value *= factor;
    }
  }
  return matrix;
}

inline bool has_complex_entry(const Matrix &matrix) {
  for (const auto &row : matrix) {
    for (const auto &[column, value] : row) {
      if (value.imag() != 0) {
        return true;
      }
    }
  }
  return false;
}

template <class Doubles> void append(Doubles &doubles, Complex value, bool complex) {
  doubles.push_back(value.real());
  if (complex) {
    doubles.push_back(value.imag());
  }
}

inline SparseMatrix compressed(const Matrix &matrix) {
  auto pattern = std::make_shared<Pattern>();
  SparseMatrix result{pattern, {}, has_complex_entry(matrix)};
  pattern->offsets.push_back(0);
  for (const auto &row : matrix) {
    for (const auto &[column, value] : row) {
      pattern->columns.push_back(column);
      append(result.values, value, result.complex);
    }
    pattern->offsets.push_back(std::ssize(pattern->columns));
  }
  return result;
}

inline Vector product(const Matrix &matrix, const Vector &x) {
  Vector y(matrix.size());
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (const auto &[column, value] : matrix[i]) {
      y[i] += value * x[column];
    }
  }
  return y;
}

// |a - b| / |b|, at any scale.
inline double relative_distance(const Vector &a, const Vector &b) {
  double distance = 0, norm = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    distance = std::hypot(distance, std::abs(a[i] - b[i]));
    norm = std::hypot(norm, std::abs(b[i]));
  }
  return distance / norm;
}

// A system with |b| = 1 whose solution has a smooth and a rough part.
struct System {
  explicit System(Matrix entries)
      : matrix(std::move(entries)), complex(has_complex_entry(matrix)), x(matrix.size()) {
    std::mt19937 random(7);
    for (Complex &value : x) {
      value = {1 + random() * 0x1p-32, complex ? random() * 0x1p-32 : 0};
    }
    b = product(matrix, x);
    double norm = 0;
    for (const Complex value : b) {
      norm = std::hypot(norm, std::abs(value));
    }
    for (std::size_t i = 0; i < b.size(); ++i) {
      b[i] /= norm;
      x[i] /= norm;
    }
  }

  Matrix matrix;
  bool complex;
  Vector x, b;
};

struct Result {
  Index iterations;
  double residual, error;
  Vector x;
};

// Solves, and checks what every solve promises: a finite x, and its true residual.
inline Result solve(InnerSolver &solver, const System &system, double tolerance) {
  std::vector<double> b;
  for (const Complex value : system.b) {
    append(b, value, system.complex);
  }
  std::vector<double> doubles(b.size(), not_a_number);
  const InnerReport report = solver.solve(b.data(), doubles.data(), tolerance);
  Vector x(system.b.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    x[i] = system.complex ? Complex(doubles[2 * i], doubles[2 * i + 1]) : doubles[i];
  }
  const double residual = relative_distance(product(system.matrix, x), system.b);
  EXPECT_TRUE(std::ranges::all_of(x, [](Complex value) { return is_finite(value); }));
  EXPECT_NEAR(report.residual, residual, 0.01 * residual + 1e-14);
  EXPECT_LE(report.residual, 1);
  EXPECT_GE(report.iterations, 1);
  return {report.iterations, residual, relative_distance(x, system.x), x};
}

} // namespace infgmres::model
