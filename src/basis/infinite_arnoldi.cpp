// With A(center + scale t) = sum A_l t^l, the vector [x; t x; t^2 x; ...] solves the companion
// system (K - t M) v = [b; 0; ...], and Arnoldi's method runs on M K^-1 from q_1 = [b / |b|; 0;
// ...]:
//
//   M K^-1 [w_0; w_1; w_2; ...] = [0; A_0^-1 (w_0 - sum_(l>0) A_l w_l); w_1; w_2; ...]
//
// So block 0 of every later q_i is zero, and its other blocks lie in the span U of the inner
// solves. We keep only their coordinates in U. Inner products need no more than that, and memory is
// O(j n) where the printed algorithm has O(j^2 n).
//
// With several start vectors, as many q_i wait for their step. They share one pass over the
// factors, the matrices and U, and H has as many subdiagonals.
//
// A b that depends on mu becomes part of the matrix, as in [A -b; 0 1] [x; xi] = [0; 1]. The extra
// unknowns xi, one for each column, come first in the coordinates of each block.
#include "basis/infinite_arnoldi.hpp"

#include "base/limits.hpp"
#include "linalg/vector_kernels.hpp"

namespace infgmres {
namespace {

// Later blocks of a run that is not as printed would change its span by less than rounding errors.
constexpr Index deepest_block = 32;
constexpr Index first_companion_stream = 100;

} // namespace

InfiniteArnoldi::InfiniteArnoldi(Workspace &space, Basis &basis, ArnoldiStart start,
                                 ArnoldiFactors &factors)
    : space_(space), basis_(basis), start_(std::move(start)), factors_(factors),
      load_units_(start_.load_factors.size()), most_blocks_(limits::arnoldi_steps) {
  factors_.width = start_.weights.columns();
  if (factors_.pencil) {
    series_ = factors_.pencil->series();
    most_blocks_ = 1;
  }
}

void InfiniteArnoldi::step(Index count, bool complex, const ApplyInverse &apply_inverse,
                           double slack) {
  // Line 4: the first block of z_i = K^-1 q_i, inexactly.
  space_.form(inner_rhs(count), basis_.matrix(), complex);
  apply_inverse(space_.rhs);
  const SmallMatrix z = basis_.absorb(space_.rhs, slack);
  const SmallMatrix first = first_blocks(z);

  std::vector<SmallMatrix> q;
  std::vector<SmallVector> h(count);
  for (Index i = 0; i < count; ++i) {
    // Line 5: y = M z_i.
    SmallMatrix y = shift_down(first.column(i), waiting(i));
    const double length = euclidean_norm(y.all());

    // Lines 6 and 7: h_i = Q^H y and y -= Q h_i, twice.
    orthogonalize(y, h[i], q);
    orthogonalize(y, h[i], q);

    // Lines 8 and 9: q_(i+1) = y / beta, unless y lies in the span.
    const double beta = euclidean_norm(y.all());
    const bool independent = beta > (start_.as_printed ? 1 : 64) * epsilon * length;
    if (independent || factors_.width == 1) {
      h[i].emplace_back(beta);
    }
    if (independent) {
      std::ranges::for_each(y.all(), [beta](Complex &coordinate) { coordinate /= beta; });
      q.push_back(std::move(y));
    }
  }

  // Lines 10 to 13: Q, Z and H grow.
  append(std::move(q), z, std::move(h));
}

// In the coordinates in which the vectors are orthogonal.
SmallMatrix InfiniteArnoldi::first_blocks(const SmallMatrix &z) {
  const Index extra = std::ssize(load_units_);
  SmallMatrix blocks(extra + z.rows(), z.columns());
  blocks.assign(extra, 0, z);
  for (Index i = 0, column = factors_.steps(); i < z.columns() && column < extra; ++i, ++column) {
    const double length = euclidean_norm(z.column(i));
    blocks(column, i) = length;
    load_units_[column] = length > 0 ? start_.load_factors[column] / length : 0;
  }
  if (start_.as_printed) {
    basis_.to_orthonormal(blocks);
  }
  return blocks;
}

const SmallMatrix *InfiniteArnoldi::waiting(Index place) const {
  const Index index = factors_.steps() + place - factors_.width;
  return index < 0 ? nullptr : &vectors_[index];
}

void InfiniteArnoldi::extend_series(Index order) {
  if (order >= limits::arnoldi_steps) {
    fail(INFGMRES_ERROR_LIMIT, "an Arnoldi run has at most ", limits::arnoldi_steps, " steps");
  }
  const Formulas &formulas = space_.problem.formulas();
  if (order >= series_.rows()) {
    series_ = formulas.term_series(factors_.center, factors_.scale,
                                   std::max(2 * order, deepest_block), space_.machine.communicator);
    if (!load_units_.empty()) {
      most_blocks_ = deepest_block;
      load_series_ = Formulas{formulas.loads, {}}.term_series(
          factors_.center, factors_.scale, deepest_block, space_.machine.communicator);
    } else if (!start_.as_printed) {
      const auto vanishes = [&](Index l) {
        return euclidean_norm(SmallMatrix(series_.part(l, 1, 0, series_.columns())).all()) == 0;
      };
      for (most_blocks_ = deepest_block; most_blocks_ > 1 && vanishes(most_blocks_);) {
        --most_blocks_;
      }
    }
  }
  for (Index k = 0; k < series_.columns(); ++k) {
    if (!is_finite(series_(order, k))) {
      fail(INFGMRES_ERROR_COEFFICIENT, "the Taylor coefficient ", order, " of \"",
           formulas.terms[k].text(), "\" is not finite at the center ", factors_.center,
           " with scale ", factors_.scale, "; move the center or lower the scale");
    }
  }
}

// w_0 for a start vector. For the others -sum_l A_l w_l = -sum_k C_k W_k, with W_k = sum_l c_kl w_l
// for the Taylor coefficients c_kl of f_k.
Combination InfiniteArnoldi::inner_rhs(Index count) {
  const SmallMatrix *last = waiting(count - 1);
  const Index order = last == nullptr ? 0 : last->columns();
  extend_series(order);
  Combination rhs{count, start_.first_load, {}, {}, {}};
  if (const Index starts = std::min(count, factors_.width - factors_.steps()); starts > 0) {
    rhs.load_weights =
        SmallMatrix(start_.weights.part(0, start_.weights.rows(), factors_.steps(), starts));
    for (Index j = factors_.steps(); j < factors_.steps() + starts; ++j) {
      const Index from_end = factors_.width - j;
      rhs.noise.push_back(from_end <= start_.companions ? first_companion_stream + from_end : 0);
    }
  }
  for (Index k = 0; k < series_.columns(); ++k) {
    if (euclidean_norm(series_.column(k).subspan(1, order)) != 0) {
      rhs.terms.push_back(k);
    }
  }
  const Index extra = std::ssize(load_units_);
  if (extra > 0) {
    rhs.load_weights = rhs.load_weights.enlarged(start_.weights.rows(), count);
    for (Index i = 0; i < count; ++i) {
      if (const SmallMatrix *q = waiting(i)) {
        add_load_series(*q, rhs.load_weights.column(i));
      }
    }
  }
  // If A is linear in mu, all W_k are multiples of w_1.
  const bool shared = order == 1 && most_blocks_ == 1 && rhs.terms.size() > 1;
  for (std::size_t k = 0; shared && k < rhs.terms.size(); ++k) {
    rhs.factors.push_back(series_(1, rhs.terms[k]));
  }
  rhs.coordinates = SmallMatrix(last == nullptr ? 0 : last->rows() - extra,
                                count * (shared ? 1 : std::ssize(rhs.terms)));
  for (Index j = 0; j < rhs.coordinates.columns(); ++j) {
    const SmallMatrix *q = waiting(j % count);
    for (Index l = 1; q != nullptr && l <= q->columns(); ++l) {
      add_multiple(shared ? 1.0 : series_(l, rhs.terms[j / count]), q->column(l - 1).subspan(extra),
                   rhs.coordinates.column(j));
    }
  }
  if (start_.as_printed) {
    basis_.from_orthonormal(rhs.coordinates);
  }
  return rhs;
}

// sum_l b_l xi_l
void InfiniteArnoldi::add_load_series(const SmallMatrix &q, std::span<Complex> load_weights) const {
  const Index columns = std::ssize(load_units_);
  for (Index load = 0; load < std::ssize(load_weights); ++load) {
    const Index column = load % columns;
    for (Index l = 1; l <= q.columns(); ++l) {
      load_weights[load] +=
          load_series_(l, load / columns) * (q(column, l - 1) * load_units_[column]);
    }
  }
}

// It is as deep as every vector so far, so that all can be subtracted from it.
SmallMatrix InfiniteArnoldi::shift_down(std::span<const Complex> result,
                                        const SmallMatrix *q) const {
  const Index shifted = q == nullptr ? 0 : std::min(q->columns(), most_blocks_ - 1);
  const Index deepest = vectors_.empty() ? 0 : vectors_.back().columns();
  SmallMatrix y(std::ssize(result), std::max(shifted + 1, deepest));
  std::ranges::copy(result, y.column(0).begin());
  if (q != nullptr) {
    y.assign(0, 1, q->part(0, q->rows(), 0, shifted));
  }
  return y;
}

// The first entries of h stay zero, since y has no block 0 and the start vectors have no other.
void InfiniteArnoldi::orthogonalize(SmallMatrix &y, SmallVector &h,
                                    std::span<const SmallMatrix> newest) const {
  const Index old = std::ssize(vectors_);
  h.resize(factors_.width + old + newest.size());
  for (Index i = 0; i < old + std::ssize(newest); ++i) {
    const SmallMatrix &q = i < old ? vectors_[i] : newest[i - old];
    Complex product = 0;
    for (Index l = 0; l < q.columns(); ++l) {
      product += dot(q.rows(), q.column(l).data(), y.column(l).data());
    }
    for (Index l = 0; l < q.columns(); ++l) {
      for_rows(0, q.rows(), [product, from = q.column(l).data(), to = y.column(l).data()](Index j) {
        to[j] -= times(product, from[j]);
      });
    }
    h[factors_.width + i] += product;
  }
}

void InfiniteArnoldi::append(std::vector<SmallMatrix> q, const SmallMatrix &z,
                             std::vector<SmallVector> h) {
  std::vector<SmallVector> results;
  results.reserve(z.columns());
  for (Index i = 0; i < z.columns(); ++i) {
    results.emplace_back(z.column(i).begin(), z.column(i).end());
  }
  vectors_.reserve(vectors_.size() + q.size());
  factors_.results.reserve(factors_.steps() + h.size());
  factors_.hessenberg.reserve(factors_.steps() + h.size());
  std::ranges::move(q, std::back_inserter(vectors_));
  std::ranges::move(results, std::back_inserter(factors_.results));
  std::ranges::move(h, std::back_inserter(factors_.hessenberg));
}

Index InfiniteArnoldi::bytes() const {
  Index total = 0;
  for (const SmallMatrix &q : vectors_) {
    total += bytes_of(q.all());
  }
  return total;
}

} // namespace infgmres
