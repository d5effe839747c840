#pragma once

#include "support/dense.hpp"

// Algorithm 1 as the paper prints it, on explicit companion matrices truncated at order m.
namespace printed {

using support::Complex;
using support::Dense;
using support::Index;
using support::Vector;

struct Companion {
  Dense k;
  Dense m;
  Vector c;

  Companion(const std::vector<Dense> &taylor, const Vector &b) {
    const Index n = std::ssize(b);
    const Index size = n * std::ssize(taylor);
    k = support::identity(size);
    m = Dense(size, size);
    for (Index column = 0; column < size; ++column) {
      for (Index row = 0; row < n; ++row) {
        k(row, column) = taylor[column / n](row, column % n);
      }
      if (column + n < size) {
        m(column + n, column) = 1;
      }
    }
    c = b;
    c.resize(size);
  }

  [[nodiscard]] Dense shifted(Complex mu) const { return k + (-mu) * m; }
};

class Run {
public:
  Run(const Companion &system, Index steps) : beta_(support::norm(system.c)), h_(steps + 1, steps) {
    std::vector<Vector> q{times(1 / beta_, system.c)};
    for (Index i = 0; i < steps; ++i) {
      z_.push_back(support::solve(system.k, q[i]));
      Vector y = system.m * z_[i];
      for (int pass = 0; pass < 2; ++pass) {
        for (Index j = 0; j <= i; ++j) {
          const Complex h = support::dot(q[j], y);
          y = subtract(y, h, q[j]);
          h_(j, i) += h;
        }
      }
      h_(i + 1, i) = support::norm(y);
      q.push_back(times(1.0 / h_(i + 1, i), y));
    }
  }

  [[nodiscard]] const Dense &hessenberg() const { return h_; }

  // I - mu H for the steps so far.
  [[nodiscard]] Dense shifted_hessenberg(Complex mu) const {
    Dense shifted(std::ssize(z_) + 1, std::ssize(z_));
    for (Index j = 0; j < shifted.columns; ++j) {
      for (Index i = 0; i < shifted.rows; ++i) {
        shifted(i, j) = (i == j ? 1.0 : 0.0) - mu * h_(i, j);
      }
    }
    return shifted;
  }

  // All blocks of the companion system's solution.
  [[nodiscard]] Vector v(Complex mu) const {
    const Vector w = support::least_squares(shifted_hessenberg(mu), first_axis());
    Vector sum(z_.front().size());
    for (std::size_t j = 0; j < z_.size(); ++j) {
      sum = subtract(sum, -w[j], z_[j]);
    }
    return sum;
  }

private:
  [[nodiscard]] Vector first_axis() const {
    Vector axis(z_.size() + 1);
    axis[0] = beta_;
    return axis;
  }
  static Vector times(Complex factor, const Vector &x) {
    return (factor * support::as_column(x)).values;
  }
  static Vector subtract(const Vector &y, Complex factor, const Vector &x) {
    return support::operator-(y, times(factor, x));
  }

  double beta_;
  Dense h_;
  std::vector<Vector> z_;
};

} // namespace printed
