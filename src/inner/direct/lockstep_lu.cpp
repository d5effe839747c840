#include "inner/direct/lockstep_lu.hpp"

#include <cstring>
#include <numeric>

namespace infgmres {
namespace {

// Of an entry of U over its pivot. The pivots were chosen for 100, and refinement is not tried.
constexpr double most_growth = 1e6;

INFGMRES_BEGIN_INLINED

void subtract_quads(const Quad &a, const Quad &b, Quad &sum) {
  sum.real = sum.real - a.real * b.real + a.imag * b.imag;
  sum.imag = sum.imag - a.real * b.imag - a.imag * b.real;
}

void multiply_quads(const Quad &a, const Quad &b, Quad &product) {
  const Lanes real = a.real * b.real - a.imag * b.imag;
  product.imag = a.real * b.imag + a.imag * b.real;
  product.real = real;
}

// Copies go through registers, since compilers split a copy of the whole into narrow moves.
void copy_quad(const Quad &from, Quad &to) {
  to.real = from.real;
  to.imag = from.imag;
}

void clear_quad(Quad &number) { number.real = number.imag = Lanes{}; }

void assemble_row(LockstepLu::Values &values, const Quad *factors, Index i) {
  Quad *work = values.work.data();
  const LockstepLu::Summand *summands = values.summands.data();
  for (Index e = values.summand_offsets[i], end = values.summand_offsets[i + 1]; e < end; ++e) {
    const auto [column, part, value] = summands[e];
    work[column].real += value * factors[part].real;
    work[column].imag += value * factors[part].imag;
  }
  const std::int32_t *columns = values.pattern.columns.data();
  Quad *matrix = values.matrix.data();
  for (Index e = values.pattern.offsets[i], end = values.pattern.offsets[i + 1]; e < end; ++e) {
    copy_quad(work[columns[e]], matrix[e]);
  }
}

// Moves the entry in column k from the work to L, and subtracts that multiple of row k of U. With
// Rows = 2, row k is nested, and the next goes in the same pass.
template <Index Rows>
void subtract_rows(const Pattern &upper, const Quad *u, Index k, Quad *work, Quad *lower) {
  Quad factors[Rows];
  const Quad *rows[Rows];
  for (Index i = 0; i < Rows; ++i) {
    copy_quad(work[k + i], factors[i]);
    if (i > 0) {
      subtract_quads(factors[0], u[upper.offsets[k]], factors[i]);
    }
    copy_quad(factors[i], lower[i]);
    clear_quad(work[k + i]);
    rows[i] = u + upper.offsets[k + i] + (Rows - 1 - i);
  }
  const Index first = upper.offsets[k + Rows - 1];
  const std::int32_t *columns = upper.columns.data() + first;
  for (Index j = 0, count = upper.offsets[k + Rows] - first; j < count; ++j) {
    Quad &target = work[columns[j]];
    Quad sum;
    copy_quad(target, sum);
    for (Index i = 0; i < Rows; ++i) {
      subtract_quads(factors[i], rows[i][j], sum);
    }
    copy_quad(sum, target);
  }
}

// Returns the largest square of a scaled entry of U over its pivot, or NaN.
std::array<double, lane_count> factor_in_lanes(const PivotOrder *order, LockstepLu::Values *values,
                                               const Quad *factors) {
  const Pattern &lower = order->lower, &upper = order->upper;
  Quad *work = values->work.data();
  Quad *u = values->upper.data();
  Lanes growth{};
  Lanes defects{}; // zero, unless a pivot has no finite inverse
  for (Index i = 0; i < lower.rows(); ++i) {
    assemble_row(*values, factors, i);
    for (Index e = lower.offsets[i], end = lower.offsets[i + 1]; e < end; ++e) {
      if (const Index k = lower.columns[e]; values->nested[k] != 0 && e + 1 < end) {
        subtract_rows<2>(upper, u, k, work, &values->lower[e++]);
      } else {
        subtract_rows<1>(upper, u, k, work, &values->lower[e]);
      }
    }
    const Lanes square = work[i].real * work[i].real + work[i].imag * work[i].imag;
    const Lanes reciprocal = 1 / square;
    const Quad inverse{work[i].real * reciprocal, -work[i].imag * reciprocal};
    defects += 0 * square * reciprocal;
    copy_quad(inverse, values->inverse_pivots[i]);
    clear_quad(work[i]);
    const double unit = 1 / order->scales[i];
    for (Index e = upper.offsets[i]; e < upper.offsets[i + 1]; ++e) {
      const Index j = upper.columns[e];
      multiply_quads(work[j], inverse, u[e]);
      clear_quad(work[j]);
      const double scale = order->scales[j] * unit;
      const Lanes size = (u[e].real * u[e].real + u[e].imag * u[e].imag) * (scale * scale);
      growth = size > growth ? size : growth;
    }
  }
  growth += defects;
  return {growth[0], growth[1], growth[2], growth[3]};
}

// A row of a block of vectors, in registers.
template <Index Columns> struct RowInLanes {
  Quad sums[Columns]{};

  // Takes the entries of row i from the front of b. True if there are any.
  bool take(std::span<const LockstepLu::Entry> &b, Index i) {
    bool any = false;
    for (; !b.empty() && b.front().step == i; b = b.subspan(1)) {
      for (Index c = 0; c < Columns; ++c) {
        if (c == b.front().column) {
          copy_quad(b.front().value, sums[c]);
        }
      }
      any = true;
    }
    return any;
  }
  // Row i of that matrix, times x. `ahead` is where the next rows are, in bytes.
  void subtract(const Pattern &pattern, const Quad *values, Index i, const Quad *x, Index ahead) {
    const std::int32_t *columns = pattern.columns.data();
    for (Index e = pattern.offsets[i], end = pattern.offsets[i + 1]; e < end; ++e) {
      prefetch(values + e, ahead);
      const Quad *row = x + columns[e] * Columns;
      for (Index c = 0; c < Columns; ++c) {
        subtract_quads(values[e], row[c], sums[c]);
      }
    }
  }
  void add_squares(Lanes *squares) const {
    for (Index c = 0; c < Columns; ++c) {
      squares[c] += sums[c].real * sums[c].real + sums[c].imag * sums[c].imag;
    }
  }
  void store_times(const Quad &factor, Quad *row) const {
    for (Index c = 0; c < Columns; ++c) {
      multiply_quads(sums[c], factor, row[c]);
    }
  }
};

constexpr Index bytes_ahead = 1024;

// y = U^-1 y
template <Index Columns>
void substitute_back(const PivotOrder &order, const Quad *upper, Quad *y, Lanes *squares) {
  for (Index i = order.upper.rows() - 1; i >= 0; --i) {
    RowInLanes<Columns> row;
    for (Index c = 0; c < Columns; ++c) {
      copy_quad(y[i * Columns + c], row.sums[c]);
    }
    row.subtract(order.upper, upper, i, y, -bytes_ahead);
    row.add_squares(squares);
    for (Index c = 0; c < Columns; ++c) {
      copy_quad(row.sums[c], y[i * Columns + c]);
    }
  }
}

template <Index Columns>
LockstepLu::Norms solve_in_lanes(const PivotOrder *order, LockstepLu::Values *values,
                                 std::span<const LockstepLu::Entry> b, Quad *x, Quad *correction) {
  const Pattern &lower = order->lower;
  Lanes squares[3][Columns]{};
  // Loads are mostly ports, which reach few rows of L.
  std::span rest = b;
  for (Index i = 0; i < lower.rows(); ++i) {
    RowInLanes<Columns> row;
    int reached = row.take(rest, i) ? 1 : 0;
    for (Index e = lower.offsets[i]; e < lower.offsets[i + 1]; ++e) {
      reached |= values->reached[lower.columns[e]];
    }
    values->reached[i] = static_cast<char>(reached);
    if (reached != 0) {
      row.subtract(lower, values->lower.data(), i, x, bytes_ahead);
    }
    row.store_times(values->inverse_pivots[i], x + i * Columns);
  }
  substitute_back<Columns>(*order, values->upper.data(), x, squares[0]);
  for (Index i = 0; i < lower.rows(); ++i) {
    RowInLanes<Columns> row;
    row.take(b, i);
    row.subtract(values->pattern, values->matrix.data(), i, x, bytes_ahead);
    row.add_squares(squares[1]);
    row.subtract(lower, values->lower.data(), i, correction, bytes_ahead);
    row.store_times(values->inverse_pivots[i], correction + i * Columns);
  }
  substitute_back<Columns>(*order, values->upper.data(), correction, squares[2]);
  LockstepLu::Norms norms{};
  std::memcpy(norms.x.data(), squares[0], sizeof squares[0]);
  std::memcpy(norms.residual.data(), squares[1], sizeof squares[1]);
  std::memcpy(norms.correction.data(), squares[2], sizeof squares[2]);
  return norms;
}

INFGMRES_END_INLINED

// visit(step of the row, summand)
template <class Visit>
void each_summand(const Problem &problem, const PivotOrder &order, const Visit &visit) {
  std::int32_t first_part = 0;
  for (const Term &term : problem.terms()) {
    const Pattern &pattern = *term.matrix->pattern;
    const Index parts = width(term.matrix->complex);
    term.each_row(0, problem.rows(), [&](Index row) {
      for (Index i = pattern.offsets[row] * parts; i < pattern.offsets[row + 1] * parts; ++i) {
        visit(order.step_of_row[row],
              LockstepLu::Summand{order.step_of_column[pattern.columns[i / parts]],
                                  first_part + static_cast<std::int32_t>(i % parts),
                                  term.matrix->values[i]});
      }
    });
    first_part += 2;
  }
}

} // namespace

LockstepLu::LockstepLu(const Problem &problem, const Pattern &pattern, PivotOrder order)
    : order_(std::move(order)) {
  const Index n = pattern.rows();
  std::vector<Index> rows(n);
  for (Index row = 0; row < n; ++row) {
    rows[order_.step_of_row[row]] = row;
  }
  Pattern &moved = values_.pattern;
  moved.offsets.push_back(0);
  for (const Index row : rows) {
    for (Index e = pattern.offsets[row]; e < pattern.offsets[row + 1]; ++e) {
      moved.columns.push_back(order_.step_of_column[pattern.columns[e]]);
    }
    moved.offsets.push_back(std::ssize(moved.columns));
  }

  std::vector<Index> &offsets = values_.summand_offsets;
  offsets.assign(n + 2, 0);
  each_summand(problem, order_, [&](Index step, Summand) { ++offsets[step + 2]; });
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  values_.summands.resize(offsets.back());
  each_summand(problem, order_, [&](Index step, Summand summand) {
    values_.summands[offsets[step + 1]++] = summand;
  });

  const Pattern &upper = order_.upper;
  values_.nested.assign(n, 0);
  for (Index k = 0; k + 1 < n; ++k) {
    const auto row = [&](Index i) {
      return std::span(upper.columns)
          .subspan(upper.offsets[i], upper.offsets[i + 1] - upper.offsets[i]);
    };
    values_.nested[k] = static_cast<char>(!row(k).empty() && row(k).front() == k + 1 &&
                                          std::ranges::equal(row(k).subspan(1), row(k + 1)));
  }
  values_.matrix.resize(pattern.entries());
  values_.lower.resize(order_.lower.entries());
  values_.inverse_pivots.resize(n);
  values_.upper.resize(order_.upper.entries());
  values_.work.assign(n, Quad{});
  values_.reached.resize(n);
}

std::array<bool, lane_count> LockstepLu::factor(std::span<const Quad> f) {
  std::vector<Quad> factors; // of the real and the imaginary part of each term
  for (const Quad &each : f) {
    factors.push_back(each);
    factors.push_back(Quad{-each.imag, each.real});
  }
  std::array<bool, lane_count> stable{};
  std::ranges::transform(vectorized<factor_in_lanes>(&order_, &values_, factors.data()),
                         stable.begin(),
                         [](double square) { return square <= most_growth * most_growth; });
  return stable;
}

LockstepLu::Norms LockstepLu::solve(std::span<const Entry> b, Index columns, Quad *x,
                                    Quad *correction) {
  Norms norms{};
  with_count<widest>(columns, [&]<Index Columns>() {
    norms = vectorized<solve_in_lanes<Columns>>(&order_, &values_, b, x, correction);
  });
  return norms;
}

} // namespace infgmres
