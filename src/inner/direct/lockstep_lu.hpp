#pragma once

#include "inner/direct/pivot_order.hpp"
#include "linalg/simd.hpp"
#include "problem/problem.hpp"

#include <array>

namespace infgmres {

// A complex number for each of the values of mu that go in lockstep.
struct alignas(64) Quad {
  Lanes real;
  Lanes imag;

  [[nodiscard]] Complex at(Index lane) const { return {real[lane], imag[lane]}; }
  void add(Index lane, Complex value) {
    real[lane] += value.real();
    imag[lane] += value.imag();
  }
};

// The LU of A(mu) at several values at once, one in each lane of a vector, all with the same
// pivots. Where factors are so sparse that following their indices is most of the work, that
// work is shared. Vectors have their rows in the order of the steps, and their columns interleaved.
class LockstepLu {
public:
  static constexpr Index widest = 5; // columns, whose sums then stay in registers
  using Squares = std::array<std::array<double, lane_count>, widest>;

  // `pattern` is the union of the terms'.
  LockstepLu(const Problem &problem, const Pattern &pattern, PivotOrder order);

  [[nodiscard]] const PivotOrder &order() const { return order_; }

  // For those coefficients of the terms. Says in which lanes the pivots are large enough.
  std::array<bool, lane_count> factor(std::span<const Quad> f);

  // One entry of a right-hand side.
  struct Entry {
    Quad value;
    Index step;
    Index column;
  };
  struct Norms {
    Squares x;
    Squares residual;
    Squares correction;
  };
  // x = A^-1 b, and correction = A^-1 (b - A x). The entries of b come by rising steps.
  Norms solve(std::span<const Entry> b, Index columns, Quad *x, Quad *correction);

  // The real or the imaginary part of an entry of a term.
  struct Summand {
    std::int32_t column;
    std::int32_t part; // twice the number of the term, plus 1 if it is imaginary
    double value;
  };
  // The matrix and its factors, in the order of the steps.
  struct Values {
    std::vector<Summand> summands; // row by row
    std::vector<Index> summand_offsets;
    std::vector<char> nested; // whether a row of U is the next pivot, and then like the next row
    Pattern pattern;
    Buffer<Quad> matrix;
    Buffer<Quad> lower;
    Buffer<Quad> inverse_pivots;
    Buffer<Quad> upper;        // each row over its pivot
    Buffer<Quad> work;         // zero between rows
    std::vector<char> reached; // the rows of L^-1 b that are not zero
  };

private:
  PivotOrder order_;
  Values values_;
};

} // namespace infgmres
