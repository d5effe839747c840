#include "solution/sketch.hpp"

#include "base/hash.hpp"
#include "linalg/norms.hpp"
#include "linalg/simd.hpp"

#include <array>
#include <map>

namespace infgmres {
namespace {

constexpr Index least_rows = 2048;
constexpr Index rows_per_vector = 8;
constexpr Index entries_per_column = 4;

// sketch += Theta values. Each quarter of Theta has one entry +-1/2 a column, from 16 bits of the
// hash: 15 for the row, which covers a quarter of up to 32768 rows, and one for the sign.
// Rows of the values have Count doubles, and those of the sketch are `stride` apart.
template <Index Count>
INFGMRES_VECTORIZED void scatter(const double *values, Index first_global_row, Index rows,
                                 Index sketch_rows, Index stride, double *__restrict sketch) {
  constexpr std::array<double, 2> signs{0.5, -0.5};
  const Index quarter = sketch_rows / entries_per_column;
  for (Index i = 0; i < rows; ++i, values += Count) {
    std::uint64_t bits = hash(first_global_row + i, 0);
    for (Index part = 0; part < entries_per_column; ++part, bits >>= 16U) {
      double *row = sketch + (part * quarter + (bits & 0x7fffU & (quarter - 1))) * stride;
      const double sign = signs[(bits >> 15U) & 1U];
      for (Index k = 0; k < Count; ++k) {
        row[k] += sign * values[k];
      }
    }
  }
}

// The sketches of several vectors, row by row, and then their sums of squares, for one reduction.
class Sketches {
public:
  Sketches(const ResidualModel &model, Index count, Subspace &space)
      : space_(space), sketch_rows_(model.sketch_rows), complex_(model.complex),
        rows_(sketch_rows_ != 0 ? sketch_rows_ : space.problem.distribution().global_rows),
        count_(count), stride_(count * width(complex_)), parts_(space.machine.team.size()) {
    parts_[0].resize(rows_ * stride_ + count_);
  }

  void add(const ProductBlock &block, int member) {
    std::vector<double> &part = parts_[member];
    part.resize(rows_ * stride_ + count_);
    for (Index k = 0; k < block.terms; ++k) {
      part[rows_ * stride_ + block.first_term + k] += block.summand_squares[k];
    }
    double *sketch = &part[block.first_term * width(complex_)];
    const Index first = space_.problem.distribution().first_row + block.first_row;
    const Index doubles = block.terms * width(complex_);
    if (sketch_rows_ == 0) {
      for (Index i = 0; i < block.rows; ++i) {
        std::copy_n(block.values + i * doubles, doubles, sketch + (first + i) * stride_);
      }
      return;
    }
    with_count<2 * MatrixGroup::capacity>(doubles, [&]<Index Count>() {
      scatter<Count>(block.values, first, block.rows, sketch_rows_, stride_, sketch);
    });
  }

  void add(Index vector, VectorView values) {
    add({vector, 1, 0, values.rows, values.data, {}}, 0);
  }

  std::vector<SplitVector> sum() {
    for (std::size_t member = 1; member < parts_.size(); ++member) {
      std::ranges::transform(parts_[member], parts_[0], parts_[0].begin(), std::plus());
    }
    space_.machine.communicator.sum(parts_[0]);
    std::vector<SplitVector> vectors(count_, SplitVector(rows_, complex_));
    for (Index i = 0; i < rows_; ++i) {
      const double *row = &parts_[0][i * stride_];
      for (Index j = 0; j < count_; ++j) {
        vectors[j].set(i, complex_ ? Complex(row[2 * j], row[2 * j + 1]) : row[j]);
      }
    }
    return vectors;
  }

  [[nodiscard]] double squares(Index vector) const { return parts_[0][rows_ * stride_ + vector]; }

private:
  Subspace &space_;
  Index sketch_rows_;
  bool complex_;
  Index rows_;
  Index count_;
  Index stride_;
  std::vector<std::vector<double>> parts_;
};

// Appends the vectors to the factorization, as columns of R. A part that is no larger than the
// vector's rounding errors gets no row: with exact solves, that is one of the K products of a step.
void triangularize(std::vector<SplitVector> &vectors, std::span<const double> rounding,
                   Householder &q, std::vector<SplitVector> &r) {
  q.reduce(vectors);
  const Index reduced_by = q.size();
  for (std::size_t j = 0; j < vectors.size(); ++j) {
    q.reduce(vectors[j], reduced_by);
    q.triangularize(vectors[j], rounding[j]);
    r.push_back(vectors[j]); // a copy, to leave the capacity behind
  }
}

} // namespace

Index Sketch::rows_for(Index rank) const {
  Index rows = least_rows;
  while (rows < rows_per_vector * rank) {
    rows *= 2;
  }
  return rows < space_.problem.distribution().global_rows ? rows : 0;
}

void Sketch::update(ResidualModel &model) {
  const Basis &basis = space_.basis;
  if (model.loads.empty() || model.sketch_rows != rows_for(basis.rank()) ||
      model.complex != basis.complex()) {
    ResidualModel fresh;
    fresh.terms = std::ssize(space_.problem.terms());
    fresh.columns = space_.problem.columns();
    fresh.complex = basis.complex();
    fresh.sketch_rows = rows_for(basis.rank());
    fresh.caution = model.caution;
    fresh.generation = model.generation + 1;
    Householder q(fresh.complex);
    add_loads(fresh, q);
    for (Index column = 0; column < fresh.columns; ++column) {
      add_plain_loads(fresh, column);
    }
    while (fresh.rank() < basis.rank()) {
      add_basis_vector(fresh, q);
    }
    model = std::move(fresh);
    q_ = std::move(q);
  }
  while (model.rank() < basis.rank()) {
    const Index reflectors = q_.size();
    const std::size_t products = model.products.size();
    try {
      add_basis_vector(model, q_);
    } catch (...) {
      q_.truncate(reflectors);
      model.products.resize(products);
      model.rounding.resize(products);
      throw;
    }
  }
}

void Sketch::add_loads(ResidualModel &model, Householder &q) {
  const Problem &problem = space_.problem;
  Vector &weighted = space_.work.rhs;
  Sketches sketches(model, problem.loads(), space_);
  for (Index load = 0; load < problem.loads(); ++load) {
    weighted.assign(problem.load(load), model.complex);
    scale_rows(weighted.data(), model.complex, weights_);
    sketches.add(load, weighted);
  }
  std::vector<SplitVector> vectors = sketches.sum();
  for (const SplitVector &vector : vectors) {
    // Each of the many reflections that b passes through rounds it again.
    model.load_rounding.push_back(4 * epsilon * vector.norm());
  }
  triangularize(vectors, std::vector<double>(vectors.size()), q, model.loads);
}

void Sketch::add_plain_loads(ResidualModel &model, Index column) {
  const Problem &problem = space_.problem;
  const Index count = problem.loads() / model.columns;
  Vector &load = space_.work.rhs;
  Sketches sketches(model, count, space_);
  for (Index i = 0; i < count; ++i) {
    load.assign(problem.load(i * model.columns + column), model.complex);
    model.load_norms.push_back(norm(load, space_.machine));
    sketches.add(i, load);
  }
  std::vector<SplitVector> vectors = sketches.sum();
  Householder q(model.complex);
  triangularize(vectors, std::vector<double>(count), q, model.plain_loads);
}

void Sketch::add_basis_vector(ResidualModel &model, Householder &q) {
  // One pass over the terms serves them all, unless the squares of one leave the range of doubles.
  std::map<double, std::vector<double>> squares;
  std::vector<SplitVector> vectors;
  const auto pass = [&](double factor) {
    Sketches sketches(model, model.terms, space_);
    space_.operators.for_each_product(
        space_.basis.matrix().column(model.rank()), weights_, factor,
        [&](const ProductBlock &block, int member) { sketches.add(block, member); });
    vectors = sketches.sum();
    for (Index k = 0; k < model.terms; ++k) {
      squares[factor].push_back(sketches.squares(k));
    }
  };
  pass(1);
  for (Index k = 0; k < model.terms; ++k) {
    const bool zero = squares[1][k] == 0 && vectors[k].norm() == 0;
    model.rounding.push_back(zero ? 0 : epsilon * root_of_squares([&](double factor) {
                                          if (!squares.contains(factor)) {
                                            pass(factor);
                                          }
                                          return squares[factor][k];
                                        }));
    if (!is_finite(model.rounding.back())) {
      fail(INFGMRES_ERROR_LIMIT, "products with term ", k + 1,
           " overflow double precision; scale the problem down");
    }
  }
  triangularize(vectors, std::span(model.rounding).last(model.terms), q, model.products);
}

} // namespace infgmres
