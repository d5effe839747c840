#include "solution/galerkin.hpp"

#include "linalg/vector_kernels.hpp"

namespace infgmres {
namespace {

constexpr Index noise_columns = SmallSolution::noise_columns;
constexpr Index shape_columns = SmallSolution::shape_columns;
// Below this rank, time does not matter, and LU pivots more strictly.
constexpr Index least_rank_for_ldlt = 64;

// That part of sum_k f_k terms_k.
SmallMatrix combined(const Projection &projection, std::span<const Complex> f, Index row,
                     Index rows, Index column, Index columns) {
  SmallMatrix sum(rows, columns);
  for (Index j = 0; j < columns && rows > 0; ++j) {
    for (std::size_t k = 0; k < f.size(); ++k) {
      for_rows(0, rows,
               [factor = f[k], from = &projection.terms[k].column(column + j)[row],
                to = sum.column(j).data()](Index i) { to[i] += times(factor, from[i]); });
    }
  }
  return sum;
}

// The first is the random load, if there is one.
SmallMatrix random_columns(const Model &model, Index rows) {
  SmallMatrix columns(rows, noise_columns);
  for (Index i = 0; i < rows * noise_columns; ++i) {
    columns(i % rows, i / rows) = random_phase(i % rows, i / rows);
  }
  if (model.serves_random_load(rows)) {
    const auto &[f, y] = *model.random_load;
    columns.assign(0, 0, product(combined(model.projection, f, 0, rows, 0, y.rows()), y));
  }
  return columns;
}

// Of G(at)^-1 G_lesser. Real symmetric terms mostly have a definite combination, as stiffness and
// mass have, and are then diagonalized ten times faster.
std::optional<Eigenpairs> definite_pairs(const Projection &projection, Index rank,
                                         std::span<const Complex> at, Index lesser) {
  SmallVector weights;
  for (Index k = 0; k < 2; ++k) {
    if (!projection.symmetric || has_imaginary_part(projection.terms[k].all())) {
      return std::nullopt;
    }
    weights.emplace_back(std::copysign(std::abs(at[k]), projection.terms[k](0, 0).real()));
  }
  std::optional<Eigenpairs> pairs =
      definite_eigenpairs(SmallMatrix(projection.terms[lesser].part(0, rank, 0, rank)),
                          combined(projection, weights, 0, rank, 0, rank));
  for (Index i = 0; pairs && i < rank; ++i) {
    Complex &value = pairs->values[i];
    const Complex other = (1.0 - weights[lesser] * value) / weights[1 - lesser];
    value /= at[lesser] * value + at[1 - lesser] * other;
  }
  return pairs;
}

} // namespace

std::shared_ptr<const Pencil> diagonalize(const Model &model, Index rank, Index extent,
                                          std::span<const Complex> at, bool only_if_definite) {
  const Projection &projection = model.projection;
  const SmallMatrix shifted = combined(projection, at, 0, rank, 0, rank);
  const auto share = [&](Index k) {
    return std::abs(at[k]) *
           euclidean_norm(SmallMatrix(projection.terms[k].part(0, rank, 0, rank)).all());
  };
  const Index lesser = share(0) < share(1) ? 0 : 1;
  std::optional<Eigenpairs> pairs = definite_pairs(projection, rank, at, lesser);
  if (!pairs && !only_if_definite) {
    SmallMatrix quotient(projection.terms[lesser].part(0, rank, 0, rank));
    DenseLu(shifted).solve(quotient);
    pairs = eigenpairs(std::move(quotient));
  }
  if (!pairs) {
    return nullptr;
  }

  const DenseLu left(product(shifted, pairs->vectors));
  auto pencil = std::make_shared<Pencil>();
  for (Index k = 0; k < 2; ++k) {
    const SmallMatrix &term = projection.terms[k];
    SmallMatrix right(term.part(0, extent, rank, extent - rank));
    left.solve(right);
    SmallMatrix &transformed = pencil->transformed.terms.emplace_back(extent, extent);
    transformed.assign(0, rank, right);
    transformed.assign(rank, 0, product(term.part(rank, extent - rank, 0, rank), pairs->vectors));
    for (Index i = 0; i < rank; ++i) {
      const Complex gamma = pairs->values[i];
      transformed(i, i) = k == lesser ? gamma : (1.0 - at[lesser] * gamma) / at[k];
    }
  }
  pencil->transformed.loads = SmallMatrix(projection.loads.top(extent));
  left.solve(pencil->transformed.loads);
  pencil->noise = random_columns(model, extent);
  left.solve(pencil->noise);
  pencil->at.assign(at.begin(), at.end());
  pencil->vectors = std::move(pairs->vectors);
  return pencil;
}

GalerkinSystem::GalerkinSystem(const Model &model, const Pencil *pencil, Index rank,
                               std::span<const Complex> f)
    : model_(model), projection_(pencil != nullptr ? pencil->transformed : model.projection),
      pencil_(pencil), rank_(rank), f_(f) {
  if (pencil == nullptr && projection_.symmetric && rank >= least_rank_for_ldlt) {
    ldlt_ = ldlt::DenseLdlt::of(projection_.terms, f, rank);
  }
  if (pencil == nullptr && !ldlt_) {
    lu_ = DenseLu(combined(projection_, f, 0, rank, 0, rank));
  }
}

SmallMatrix GalerkinSystem::rhs(std::span<const Complex> g, Index rows) const {
  const Index columns = projection_.loads.columns() / std::ssize(g);
  SmallMatrix sum(rows, columns);
  for (Index load = 0; load < projection_.loads.columns(); ++load) {
    add_multiple(g[load / columns], projection_.loads.column(load).first(rows),
                 sum.column(load % columns));
  }
  return sum;
}

void GalerkinSystem::solve_leading(SmallMatrix &b) const {
  ldlt_ ? ldlt_->solve(b) : lu_.solve(b);
  for (Index i = 0; i < rank_ && pencil_ != nullptr; ++i) {
    const Complex inverse =
        1.0 / (f_[0] * projection_.terms[0](i, i) + f_[1] * projection_.terms[1](i, i));
    for (Index j = 0; j < b.columns(); ++j) {
      b(i, j) = times(inverse, b(i, j));
    }
  }
}

SmallMatrix GalerkinSystem::restored(const SmallMatrix &y) const {
  SmallMatrix result = y;
  if (pencil_ != nullptr) {
    result.assign(0, 0, product(pencil_->vectors, y.top(rank_)));
  }
  return result;
}

// By elimination of the leading block: with W = G00^-1 G01 and S = G11 - G10 W, the solution with
// all vectors is [y - W z; z] for z = S^-1 (b1 - G10 y).
SmallSolution GalerkinSystem::solve(std::span<const Complex> g, Index extent) const {
  if (extent == 0) {
    SmallMatrix y = rhs(g, rank_);
    solve_leading(y);
    return {restored(y), {}, {}, {}};
  }
  const Index added = extent - rank_;
  const SmallMatrix b = rhs(g, extent);
  const Index columns = b.columns();
  const Index count = columns + noise_columns;
  SmallMatrix all = b.enlarged(extent, count + added);
  all.assign(0, columns, pencil_ != nullptr ? pencil_->noise : random_columns(model_, extent));
  all.assign(0, count, combined(projection_, f_, 0, extent, rank_, added));
  solve_leading(all);

  SmallMatrix lower(all.part(rank_, added, 0, count + added));
  add_product(-1, combined(projection_, f_, rank_, added, 0, rank_), all.top(rank_), lower);
  SmallMatrix z =
      SmallMatrix(lower.part(0, added, 0, count)).enlarged(added, count + shape_columns);
  for (Index i = 0; i < added * shape_columns; ++i) {
    z(i % added, count + i / added) = random_phase(i % added, i / added);
  }
  DenseLu(SmallMatrix(lower.part(0, added, count, added))).solve(z);

  // The columns are: extended, noise, shapes, y.
  SmallMatrix results(extent, count + shape_columns + columns);
  results.assign(0, 0, all.part(0, rank_, 0, count));
  results.assign(0, count + shape_columns, all.part(0, rank_, 0, columns));
  add_product(-1, all.part(0, rank_, count, added), z, results);
  results.assign(rank_, 0, z);
  results = restored(results);
  const auto part = [&](Index rows, Index first, Index width) {
    return SmallMatrix(results.part(0, rows, first, width));
  };
  return {part(rank_, count + shape_columns, columns), part(extent, 0, columns),
          part(extent, columns, noise_columns), part(extent, count, shape_columns)};
}

SmallMatrix GalerkinSystem::derivative(const Coefficients &slopes, const SmallMatrix &y) const {
  SmallMatrix slope = rhs(slopes.loads, rank_);
  add_product(-1, combined(projection_, slopes.terms, 0, rank_, 0, rank_), y, slope);
  solve_leading(slope);
  return slope;
}

} // namespace infgmres
