#include "basis/basis.hpp"

#include "linalg/inner_products.hpp"
#include "linalg/norms.hpp"
#include "linalg/sketch.hpp"

#include <numeric>

namespace infgmres {
namespace {

// A smaller part of a vector is mostly the rounding errors of Gram-Schmidt.
constexpr double least_new_part = 32 * epsilon;
// Of the newest part in a block. Larger ones are kept whatever the slack, so that steps go on
// gaining and their results can tell errors.
constexpr double minor_share = 0.1;
constexpr Index widest_block = 64;

// Solves R x = x in place, for the columns of an upper triangular R.
template <class Columns> void back_substitute(const Columns &r, std::span<Complex> x) {
  for (Index j = std::ssize(x) - 1; j >= 0; --j) {
    x[j] /= r[j][j];
    for (Index i = 0; i < j; ++i) {
      x[i] -= times(x[j], r[j][i]);
    }
  }
}

} // namespace

std::vector<VectorView> Basis::columns(Index first, Index count) const {
  std::vector<VectorView> views;
  for (Index j = first; j < first + count; ++j) {
    views.push_back(columns_.column(j));
  }
  return views;
}

Index Basis::bytes() const {
  return rank() * columns_.column_bytes() + q_.bytes() + bytes_of(gram_.all());
}

std::vector<SplitVector> Basis::sketch(std::span<const VectorView> vectors) {
  const Index count = std::ssize(vectors);
  Sketches sketches(sketch_rows_, complex(), count, space_.problem.distribution(), space_.machine);
  space_.machine.team.deal(count, count * columns_.rows(), [&](Index j, int member) {
    sketches.add(j, vectors[j], units_, member);
  });
  return sketches.sum();
}

// Makes the sketch large enough for that rank.
void Basis::renew_sketch(Index rank) {
  const Index wanted = sketch_rows_for(rank);
  if (sketch_rows_ != 0 && (wanted == 0 || wanted > sketch_rows_)) {
    sketch_rows_ = wanted;
    r_.clear();
  }
  q_.truncate(std::ssize(r_));
  while (std::ssize(r_) < this->rank()) {
    const Index done = std::ssize(r_);
    std::vector<SplitVector> sketches =
        sketch(columns(done, std::min(widest_block, this->rank() - done)));
    q_.reduce(sketches, space_.machine.team);
    for (SplitVector &column : sketches) {
      q_.reduce(column, done);
      q_.triangularize(column, 0);
      r_.push_back(column);
    }
  }
}

std::vector<VectorView> Basis::parts_of(Block &z) {
  const bool split = z.complex() && !complex();
  if (split) {
    space_.reshape(space_.scratch, 2 * z.columns(), false);
    space_.machine.team.deal(z.columns(), z.columns() * z.rows(), [&](Index j, int) {
      const double *both = z.column(j);
      double *real = space_.scratch.column(2 * j);
      double *imag = space_.scratch.column(2 * j + 1);
      for (Index i = 0; i < z.rows(); ++i) {
        real[i] = both[2 * i];
        imag[i] = both[2 * i + 1];
      }
    });
  }
  const Block &source = split ? space_.scratch : z;
  std::vector<VectorView> parts;
  parts.reserve(source.columns());
  for (Index j = 0; j < source.columns(); ++j) {
    parts.push_back(source.view(j));
  }
  return parts;
}

SmallMatrix Basis::absorb(Block &z, double slack) {
  std::vector<double> units(z.columns(), 1);
  for (Index j = 0; j < z.columns(); ++j) {
    const double length = norm(z.view(j), space_.machine);
    if (!is_finite(length)) {
      fail(INFGMRES_ERROR_SINGULAR, "a solve with A at the center overflowed: A is singular there, "
                                    "or its entries are too small for double precision");
    }
    units[j] = std::isnormal(length) ? working_unit(length) : infinity;
    z.scale(j, 1 / units[j]);
  }
  const std::vector<VectorView> parts = parts_of(z);
  const Index each = std::ssize(parts) / z.columns();
  renew_sketch(rank() + std::ssize(parts));
  std::vector<SplitVector> sketches = sketch(parts);
  std::vector<double> lengths(parts.size());
  for (Index j = 0; j < std::ssize(parts); ++j) {
    lengths[j] = std::hypot(sketches[j].norm(), each == 2 ? sketches[j ^ 1].norm() : 0);
  }
  q_.reduce(sketches, space_.machine.team);
  double newest = 0;
  for (Index j = 0; j < std::ssize(parts); ++j) {
    newest = std::max(newest, lengths[j] > 0 ? sketches[j].norm(rank()) / lengths[j] : 0);
  }
  const double share = std::max(least_new_part, std::min(slack, minor_share * newest));
  std::vector<double> negligible(lengths.size());
  std::ranges::transform(lengths, negligible.begin(), [=](double size) { return size * share; });
  const SmallMatrix of_parts = absorb(parts, sketches, negligible);

  SmallMatrix coordinates(rank(), z.columns());
  for (Index j = 0; j < std::ssize(parts); ++j) {
    const double unit = is_finite(units[j / each]) ? units[j / each] : 0;
    add_multiple(j % each == 0 ? Complex(unit) : Complex(0, unit), of_parts.column(j),
                 coordinates.column(j / each));
  }
  return coordinates;
}

// With the sketch of [U z] = Q [R R12; 0 R22], the new columns are (z - U R^-1 R12) R22^-1.
// Pivoting keeps the product with the inverse of R22 stable.
SmallMatrix Basis::absorb(std::span<const VectorView> z, std::vector<SplitVector> &sketches,
                          std::span<const double> negligible) {
  const Index old = rank();
  const std::vector<Index> chosen =
      q_.pivot(sketches, negligible, space_.problem.distribution().global_rows - old);
  q_.truncate(old);
  const Index count = std::ssize(chosen);

  SmallMatrix coordinates(old + count, std::ssize(z));
  space_.machine.team.deal(std::ssize(z), std::ssize(z) * old * old, [&](Index j, int) {
    for (Index i = 0; i < std::min(old + count, sketches[j].size()); ++i) {
      coordinates(i, j) = sketches[j][i];
    }
    back_substitute(r_, coordinates.column(j).first(old));
  });

  LongColumns sources = columns_.addresses();
  std::vector<std::span<const Complex>> r22;
  for (const Index j : chosen) {
    sources.starts.push_back(z[j].data);
    r22.emplace_back(coordinates.column(j).subspan(old));
  }
  SmallMatrix factor(old + count, count);
  for (Index j = 0; j < count; ++j) {
    factor(old + j, j) = 1;
    back_substitute(r22, factor.column(j).subspan(old, j + 1));
    for (Index i = 0; i <= j; ++i) {
      add_multiple(-factor(old + i, j), coordinates.column(chosen[i]).first(old), factor.column(j));
    }
  }
  std::vector<StridedColumn> targets(count);
  space_.machine.communicator.agree_on([&] {
    for (Index j = 0; j < count; ++j) {
      targets[j].start = columns_.next_column(j);
    }
  });
  if (count > 0) {
    multiply_in_tiles(sources, factor, targets, complex(), space_.machine.team);
  }

  const std::vector<Index> kept = keep_independent(count);
  SmallMatrix result = SmallMatrix(coordinates.top(old)).enlarged(rank(), std::ssize(z));
  for (Index i = 0; i < std::ssize(kept); ++i) {
    result.assign(old + i, 0, coordinates.part(old + kept[i], 1, 0, std::ssize(z)));
  }
  return result;
}

// Sketches the columns that wait behind U, rounding errors and all. One that is made of nothing
// else can lie in the span, and is dropped.
std::vector<Index> Basis::keep_independent(Index count) {
  const Index old = rank();
  std::vector<Index> kept;
  if (count == 0) {
    return kept;
  }
  std::vector<SplitVector> sketches = sketch(columns(old, count));
  q_.reduce(sketches, space_.machine.team);
  std::vector<SplitVector> r;
  for (Index j = 0; j < count; ++j) {
    q_.reduce(sketches[j], old);
    if (q_.triangularize(sketches[j], std::max(0.25, 0.25 * sketches[j].norm()))) {
      r.push_back(sketches[j]); // a copy, to leave the capacity behind
      kept.push_back(j);
    }
  }
  r_.reserve(r_.size() + r.size());
  std::ranges::move(r, std::back_inserter(r_));
  for (const Index j : kept) {
    if (old + j != rank()) {
      const VectorView source = columns_.column(old + j);
      std::copy_n(source.data, source.doubles(), columns_.next_column());
    }
    columns_.keep_next_column();
  }
  return kept;
}

const SmallMatrix &Basis::gram(Index rank) {
  while (gram_.rows() < rank) {
    const Index done = gram_.rows();
    const Index count = std::min(widest_block, rank - done);
    InnerProducts products(columns_.first_columns(done + count).addresses(),
                           std::vector(count, true), space_.machine);
    std::vector<Index> all(count);
    std::iota(all.begin(), all.end(), 0);
    const Index parts = width(complex());
    space_.machine.team.split(columns_.rows(), columns_.rows(), [&](Index begin, Index end, int m) {
      constexpr Index height = 256;
      Buffer<double> chunk(height * count * parts);
      for (Index row = begin; row < end; row += height) {
        const Index doubles = std::min(height, end - row) * parts;
        for (Index j = 0; j < count; ++j) {
          std::copy_n(columns_.column(done + j).data + row * parts, doubles, &chunk[j * doubles]);
        }
        products.add(row, doubles / parts, chunk.data(), all, m);
      }
    });
    extend_gram(products.sum());
  }
  return gram_;
}

void Basis::extend_gram(const SmallMatrix &border) {
  const Index done = gram_.rows();
  SmallMatrix larger = gram_.enlarged(border.rows(), border.rows());
  for (Index j = done; j < border.rows(); ++j) {
    for (Index i = 0; i <= j; ++i) {
      larger(j, i) = std::conj(border(i, j - done));
      larger(i, j) = border(i, j - done);
    }
  }
  gram_ = std::move(larger);
}

void Basis::extend_cholesky() {
  const SmallMatrix &all = gram(rank());
  for (Index j = std::ssize(cholesky_); j < rank(); ++j) {
    SmallVector column(all.column(j).begin(), all.column(j).begin() + j + 1);
    double rest = column[j].real();
    for (Index i = 0; i < j; ++i) {
      for (Index l = 0; l < i; ++l) {
        column[i] -= times(std::conj(cholesky_[i][l]), column[l]);
      }
      column[i] /= cholesky_[i][i].real();
      rest -= abs_squared(column[i]);
    }
    column[j] = std::sqrt(std::max(rest, epsilon));
    cholesky_.push_back(std::move(column));
  }
}

void Basis::to_orthonormal(SmallMatrix &coordinates) {
  if (scaled()) {
    return;
  }
  extend_cholesky();
  SmallMatrix result(coordinates.rows(), coordinates.columns());
  for (Index j = 0; j < coordinates.columns(); ++j) {
    for (Index i = 0; i < coordinates.rows(); ++i) {
      add_multiple(coordinates(i, j), cholesky_[i], result.column(j));
    }
  }
  coordinates = std::move(result);
}

void Basis::from_orthonormal(SmallMatrix &coordinates) {
  for (Index j = 0; j < coordinates.columns() && !scaled(); ++j) {
    back_substitute(cholesky_, coordinates.column(j));
  }
}

} // namespace infgmres
