#include "solution/sketch.hpp"

#include "linalg/norms.hpp"
#include "solution/sign_matrix.hpp"

#include <map>
#include <utility>

namespace infgmres {
namespace {

constexpr Index least_rows = 2048;
constexpr Index rows_per_vector = 8;

// The sums of squares of several vectors, and then their sketches, for one reduction.
class Sketches {
public:
  Sketches(const ResidualModel &model, Index count, Subspace &space)
      : space_(space), identity_(model.sketch_rows == 0), complex_(model.complex),
        rows_(identity_ ? space.problem.distribution().global_rows : model.sketch_rows),
        count_(count), theta_(rows_, complex_),
        stride_(identity_ ? rows_ * width(complex_) : theta_.unfolded_size()),
        parts_(space.machine.team.size()) {
    parts_[0].resize(count_ * (1 + stride_));
  }

  void add(const ProductBlock &block, int member) {
    std::vector<double> &part = parts_[member];
    part.resize(count_ * (1 + stride_));
    for (Index k = 0; k < block.terms; ++k) {
      part[block.first_term + k] += block.summand_squares[k];
    }
    double *sketches = &part[count_ + block.first_term * stride_];
    const Index first = space_.problem.distribution().first_row + block.first_row;
    if (!identity_) {
      theta_.add_products(first, block.rows, block.terms, block.values, sketches);
      return;
    }
    const Index doubles = block.rows * width(complex_);
    for (Index k = 0; k < block.terms; ++k) {
      std::copy_n(block.values + k * doubles, doubles,
                  sketches + k * stride_ + first * width(complex_));
    }
  }

  void add(Index vector, VectorView values) {
    add({vector, 1, 0, values.rows, values.data, {}}, 0);
  }

  std::vector<SplitVector> sum() {
    for (std::size_t member = 1; member < parts_.size(); ++member) {
      std::ranges::transform(parts_[member], parts_[0], parts_[0].begin(), std::plus());
    }
    if (!identity_) {
      theta_.fold(count_, &parts_[0][count_]);
    }
    const Index doubles = rows_ * width(complex_);
    space_.machine.communicator.sum(std::span(parts_[0]).first(count_ * (1 + doubles)));
    std::vector<SplitVector> vectors(count_, SplitVector(rows_, complex_));
    for (Index j = 0; j < count_; ++j) {
      const double *sketch = &parts_[0][count_ + j * doubles];
      for (Index i = 0; i < rows_; ++i) {
        vectors[j].set(i, complex_ ? as<Complex>(sketch)[i] : sketch[i]);
      }
    }
    return vectors;
  }

  [[nodiscard]] double squares(Index vector) const { return parts_[0][vector]; }

private:
  Subspace &space_;
  bool identity_;
  bool complex_;
  Index rows_;
  Index count_;
  SignMatrix theta_;
  Index stride_;
  std::vector<std::vector<double>> parts_;
};

// Appends the vectors to the factorization, as columns of R. A part that is no larger than the
// vector's rounding errors gets no row: with exact solves, that is one of the K products of a step.
void triangularize(std::vector<SplitVector> &vectors, std::span<const double> rounding,
                   Householder &q, std::vector<SplitVector> &r, Team &team) {
  const Index count = std::ssize(vectors);
  team.split(count, count * q.bytes() / 32, [&](Index begin, Index end, int) {
    q.reduce(std::span(vectors).subspan(begin, end - begin));
  });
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

bool Sketch::update(ResidualModel &model, const Deduction *deduction) {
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
      add_basis_vector(fresh, q, nullptr);
    }
    model = std::move(fresh);
    q_ = std::move(q);
  }
  const bool deducts = deduction != nullptr && model.rank() < basis.rank();
  while (model.rank() < basis.rank()) {
    const Index reflectors = q_.size();
    const std::size_t products = model.products.size();
    try {
      add_basis_vector(model, q_, std::exchange(deduction, nullptr));
    } catch (...) {
      q_.truncate(reflectors);
      model.products.resize(products);
      model.rounding.resize(products);
      throw;
    }
  }
  return deducts;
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
  triangularize(vectors, std::vector<double>(vectors.size()), q, model.loads, space_.machine.team);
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
  triangularize(vectors, std::vector<double>(count), q, model.plain_loads, space_.machine.team);
}

void Sketch::add_basis_vector(ResidualModel &model, Householder &q, const Deduction *deduction) {
  // One pass over the terms serves them all, unless the squares of one leave the range of doubles.
  std::map<double, std::vector<double>> squares;
  std::vector<SplitVector> vectors;
  const auto pass = [&](double factor) {
    Sketches sketches(model, model.terms, space_);
    space_.operators.for_each_product(
        space_.basis.matrix().column(model.rank()), weights_, factor,
        [&](const ProductBlock &block, int member) { sketches.add(block, member); },
        factor == 1 ? deduction : nullptr);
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
  triangularize(vectors, std::span(model.rounding).last(model.terms), q, model.products,
                space_.machine.team);
}

} // namespace infgmres
