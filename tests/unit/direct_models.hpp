// Matrices for the direct solvers, and checks of their solutions.
#pragma once

#include "inner/direct/direct_solver.hpp"
#include "model_matrices.hpp"

namespace infgmres::model {

class Random {
public:
  explicit Random(int seed, bool complex = false) : bits_(seed), complex_(complex) {}

  double real() { return static_cast<double>(bits_()) * 0x1p-31 - 1; }
  Complex number() { return {real(), complex_ ? real() : 0}; }
  int below(Index count) { return static_cast<int>(bits_() % count); }

  Vector numbers(Index count) {
    Vector result(count);
    std::ranges::generate(result, [&] { return number(); });
    return result;
  }

private:
  std::mt19937 bits_;
  bool complex_;
};

// A chain and `extra` more pairs in each row. The diagonal is small, and every third entry of it is
// missing, so that pivots are paired and delayed.
inline Matrix random_symmetric(int n, int extra, Random &random) {
  Matrix matrix(n);
  for (int i = 0; i < n; ++i) {
    for (int k = 0; k <= extra; ++k) {
      const int j = k == 0 ? (i + 1) % n : random.below(n);
      matrix[i][j] = matrix[j][i] = random.number();
    }
    if (i % 3 != 1) {
      matrix[i][i] = random.number() * std::pow(10, -2 * std::abs(random.real()));
    }
  }
  return matrix;
}

// New values for the entries, of which one in eight off the chain goes.
inline Matrix random_unsymmetric(int n, int extra, Random &random) {
  Matrix matrix = random_symmetric(n, extra, random);
  for (int i = 0; i < n; ++i) {
    std::erase_if(matrix[i], [&](const auto &entry) {
      return std::abs(entry.first - i) % std::max(n - 2, 1) > 1 && random.below(8) == 0;
    });
    for (auto &[j, value] : matrix[i]) {
      value = i == j ? value : random.number();
    }
  }
  return matrix;
}

// Seven points on a cubic grid.
inline Matrix cube(int side, Complex shift) {
  Matrix matrix(side * side * side);
  for (int i = 0; i < std::ssize(matrix); ++i) {
    matrix[i][i] = 6.0 + shift;
    for (const int step : {1, side, side * side}) {
      if (i / step % side > 0) {
        matrix[i][i - step] = matrix[i - step][i] = -1;
      }
    }
  }
  return matrix;
}

// Ties some pairs of unknowns by Lagrange multipliers, which have that diagonal.
inline Matrix with_ties(Matrix matrix, double diagonal) {
  for (int i = 0, n = static_cast<int>(matrix.size()); i + 1 < n; i += 5) {
    const auto tie = static_cast<int>(matrix.size());
    matrix.push_back({{i, 0.7}, {i + 1, -0.9}});
    matrix[i][tie] = 0.7;
    matrix[i + 1][tie] = -0.9;
    if (diagonal != 0) {
      matrix[tie][tie] = diagonal;
    }
  }
  return matrix;
}

inline Matrix rescaled(Matrix matrix, const Vector &rows, const Vector &columns) {
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (auto &[j, value] : matrix[i]) {
      value *= rows[i] * columns[j];
    }
  }
  return matrix;
}

inline Matrix transpose_of(const Matrix &matrix) {
  Matrix result(matrix.size());
  for (int i = 0; i < std::ssize(matrix); ++i) {
    for (const auto &[j, value] : matrix[i]) {
      result[j][i] = value;
    }
  }
  return result;
}

// Gaussian elimination with partial pivoting, on a full matrix.
inline Vector dense_solve(const Matrix &matrix, Vector b) {
  const Index n = std::ssize(b);
  std::vector<Vector> a(n, Vector(n));
  for (Index i = 0; i < n; ++i) {
    for (const auto &[j, value] : matrix[i]) {
      a[i][j] = value;
    }
  }
  for (Index k = 0; k < n; ++k) {
    const Index best =
        std::max_element(a.begin() + k, a.end(),
                         [&](auto &x, auto &y) { return std::abs(x[k]) < std::abs(y[k]); }) -
        a.begin();
    std::swap(a[k], a[best]);
    std::swap(b[k], b[best]);
    for (Index i = k + 1; i < n; ++i) {
      const Complex factor = a[i][k] / a[k][k];
      for (Index j = k; j < n && factor != 0.0; ++j) {
        a[i][j] -= times(factor, a[k][j]);
      }
      b[i] -= factor * b[k];
    }
  }
  for (Index k = n - 1; k >= 0; --k) {
    for (Index j = k + 1; j < n; ++j) {
      b[k] -= a[k][j] * b[j];
    }
    b[k] /= a[k][k];
  }
  return b;
}

// The columns of b, after solve(doubles, count) has overwritten them.
template <class Solve>
std::vector<Vector> solved(std::vector<Vector> b, bool complex, const Solve &solve) {
  std::vector<double> doubles;
  for (const Vector &column : b) {
    for (const Complex value : column) {
      append(doubles, value, complex);
    }
  }
  solve(doubles.data(), std::ssize(b));
  const double *next = doubles.data();
  for (Vector &column : b) {
    for (Complex &value : column) {
      value = {next[0], complex ? next[1] : 0};
      next += width(complex);
    }
  }
  return b;
}

// |b - A x| / (| |A| |x| |)
inline double backward_error(const Matrix &matrix, const Vector &x, const Vector &b) {
  double residual = 0, size = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    Complex r = b[i];
    double row = 0;
    for (const auto &[j, value] : matrix[i]) {
      r -= times(value, x[j]);
      row += std::sqrt(abs_squared(value) * abs_squared(x[j]));
    }
    residual += abs_squared(r);
    size += row * row;
  }
  return std::sqrt(residual / size);
}

} // namespace infgmres::model
