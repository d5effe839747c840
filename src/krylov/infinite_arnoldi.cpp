// With A(center + scale t) = sum A_l t^l, the vector [x; t x; t^2 x; ...] solves the companion
// system (K - t M) v = [b; 0; ...], and Arnoldi's method runs on M K^-1 from q_1 = [b / |b|; 0;
// ...]:
//
//   M K^-1 [w_0; w_1; w_2; ...] = [0; A_0^-1 (w_0 - sum_(l>0) A_l w_l); w_1; w_2; ...]
//
// So block 0 of every later q_i is zero, and its other blocks lie in the span U of the inner
// solves. We keep only their coordinates in U. Since U is orthonormal, inner products need no more
// than that, and memory is O(j n) where the printed algorithm has O(j^2 n).
#include "krylov/infinite_arnoldi.hpp"

#include "base/limits.hpp"

#include <numeric>
#include <utility>

namespace infgmres {

InfiniteArnoldi::InfiniteArnoldi(Subspace &space, Index load, ArnoldiFactors &factors)
    : space_(space), load_(load), factors_(factors) {
  factors_.rhs_norm = norm(space.problem.load(load), space.machine);
  exhausted_ = !std::isnormal(factors_.rhs_norm);
}

std::optional<Deduction> InfiniteArnoldi::step(const ApplyInverse &apply_inverse) {
  // Line 4: the first block of z_i = K^-1 q_i, inexactly.
  form_inner_rhs();
  apply_inverse(space_.work.rhs, space_.work.result);
  Projection z = space_.basis.project(space_.work.result);

  // Line 5: y = M z_i.
  SmallMatrix y = shift_down(z.coordinates);
  const double length = euclidean_norm(y.all());

  // Lines 6 and 7: h_i = Q^H y and y -= Q h_i, twice.
  SmallVector h(factors_.steps() + 2);
  orthogonalize(y, h);
  orthogonalize(y, h);

  // Lines 8 and 9: q_(i+1) = y / beta.
  const double beta = euclidean_norm(y.all());
  const bool breakdown = !(beta > epsilon * length);
  h.back() = beta;
  for (Complex &coordinate : y.all()) {
    coordinate = breakdown ? 0 : coordinate / beta;
  }

  // Lines 10 to 13: Q, Z and H grow.
  const std::optional<Deduction> next_rhs = extend_basis(z, y);
  append(std::move(y), std::move(z.coordinates), std::move(h));
  exhausted_ = breakdown;
  return next_rhs;
}

void InfiniteArnoldi::extend_series() {
  const Index order = factors_.steps();
  if (order >= limits::arnoldi_steps) {
    fail(INFGMRES_ERROR_LIMIT, "an Arnoldi run has at most ", limits::arnoldi_steps, " steps");
  }
  const Formulas &formulas = space_.problem.formulas();
  if (order >= series_.rows()) {
    series_ = formulas.term_series(factors_.center, factors_.scale, std::max<Index>(2 * order, 32),
                                   space_.machine.communicator);
  }
  for (Index k = 0; k < series_.columns(); ++k) {
    if (!is_finite(series_(order, k))) {
      fail(INFGMRES_ERROR_COEFFICIENT, "the Taylor coefficient ", order, " of \"",
           formulas.terms[k].text(), "\" is not finite at the center ", factors_.center,
           " with scale ", factors_.scale, "; move the center or lower the scale");
    }
    if (series_(order, k).imag() != 0) {
      space_.basis.make_complex();
    }
  }
}

// The coordinates of W_k = sum_l c_kl w_l, for the Taylor coefficients c_kl of f_k.
SmallMatrix InfiniteArnoldi::block_coordinates(const SmallMatrix &q,
                                               std::span<const Index> terms) const {
  SmallMatrix coordinates(q.rows(), std::ssize(terms));
  for (Index j = 0; j < coordinates.columns(); ++j) {
    for (Index l = 1; l <= q.columns(); ++l) {
      add_multiple(series_(l, terms[j]), q.column(l - 1), coordinates.column(j));
    }
  }
  return coordinates;
}

// Those of all terms, or none unless this is the only run, and its next step is on real matrices.
SmallMatrix InfiniteArnoldi::next_block_coordinates(const SmallMatrix &q) const {
  const Problem &problem = space_.problem;
  if (q.columns() >= series_.rows() || space_.basis.complex() || !problem.assembled() ||
      problem.loads() > 1 || series_.columns() > Workspace::most_blocks) {
    return {};
  }
  std::vector<Index> terms(series_.columns());
  std::iota(terms.begin(), terms.end(), 0);
  SmallMatrix coordinates = block_coordinates(q, terms);
  const bool usable = all_finite(coordinates.all()) && !has_imaginary_part(coordinates.all());
  return usable ? coordinates : SmallMatrix();
}

std::optional<Deduction> InfiniteArnoldi::extend_basis(const Projection &z,
                                                       const SmallMatrix &next_q) {
  const SmallMatrix coordinates = next_block_coordinates(next_q);
  if (z.combination.empty() || coordinates.columns() == 0) {
    space_.basis.extend(z);
    return std::nullopt;
  }
  Workspace &work = space_.work;
  work.blocks.reshape(space_.problem.rows() * coordinates.columns(), false);
  work.next_rhs.reshape(space_.problem.rows(), false);
  space_.basis.extend(z, coordinates, work.blocks.data());
  return Deduction{work.blocks.data(), coordinates.columns(), work.next_rhs.data()};
}

// b / |b| in the first step. Then -sum_l A_l w_l = -sum_k C_k W_k.
void InfiniteArnoldi::form_inner_rhs() {
  extend_series();
  const Index rows = space_.problem.rows();
  const bool complex = space_.basis.complex();
  Workspace &work = space_.work;
  if (std::exchange(has_next_rhs_, false) && !complex) {
    std::swap(work.rhs, work.next_rhs);
    return;
  }
  work.rhs.set_zero(rows, complex);
  if (vectors_.empty()) {
    add_multiple(1 / factors_.rhs_norm, space_.problem.load(load_), work.rhs);
    return;
  }
  const SmallMatrix &q = vectors_.back();
  std::vector<Index> varying;
  for (Index k = 0; k < series_.columns(); ++k) {
    if (euclidean_norm(series_.column(k).subspan(1, q.columns())) != 0) {
      varying.push_back(k);
    }
  }
  for (Index first = 0; first < std::ssize(varying); first += Workspace::most_blocks) {
    const Index count = std::min(Workspace::most_blocks, std::ssize(varying) - first);
    work.blocks.reshape(rows * count, complex);
    const SmallMatrix coordinates = block_coordinates(q, std::span(varying).subspan(first, count));
    std::vector<Product> products;
    for (Index j = 0; j < count; ++j) {
      products.push_back({varying[first + j], -1.0, work.blocks.data() + j * work.rhs.doubles()});
    }
    space_.basis.matrix().multiply(coordinates, work.blocks.data(), complex, space_.machine.team);
    space_.operators.add_products(products, work.rhs.data(), complex);
  }
}

SmallMatrix InfiniteArnoldi::shift_down(const SmallVector &result) const {
  SmallMatrix y(std::ssize(result), factors_.steps() + 1);
  std::ranges::copy(result, y.column(0).begin());
  for (Index l = 1; l < y.columns(); ++l) {
    std::ranges::copy(vectors_.back().column(l - 1), y.column(l).begin());
  }
  return y;
}

// h[0] stays zero, since y has no block 0 and q_1 has no other.
void InfiniteArnoldi::orthogonalize(SmallMatrix &y, SmallVector &h) const {
  for (std::size_t i = 0; i < vectors_.size(); ++i) {
    const SmallMatrix &q = vectors_[i];
    Complex dot = 0;
    for (Index l = 0; l < q.columns(); ++l) {
      for (Index row = 0; row < q.rows(); ++row) {
        dot += times(std::conj(q(row, l)), y(row, l));
      }
    }
    for (Index l = 0; l < q.columns(); ++l) {
      add_multiple(-dot, q.column(l), y.column(l));
    }
    h[i + 1] += dot;
  }
}

void InfiniteArnoldi::append(SmallMatrix q, SmallVector result, SmallVector h) {
  const std::size_t steps = vectors_.size() + 1;
  vectors_.reserve(steps);
  factors_.results.reserve(steps);
  factors_.hessenberg.reserve(steps);
  vectors_.push_back(std::move(q));
  factors_.results.push_back(std::move(result));
  factors_.hessenberg.push_back(std::move(h));
}

Index InfiniteArnoldi::bytes() const {
  Index total = 0;
  for (const SmallMatrix &q : vectors_) {
    total += bytes_of(q.all());
  }
  return total;
}

} // namespace infgmres
