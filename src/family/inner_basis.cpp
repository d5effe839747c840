#include "family/inner_basis.hpp"

#include <cblas.h>

namespace infgmres {
namespace {

constexpr Index least_size_for_ldlt = 12;
constexpr double dependent_part = 1e-13;

// c += factor op(a) b, where c starts at that place.
void accumulate(CBLAS_TRANSPOSE op, Complex factor, SmallView a, SmallView b, SmallMatrix &c,
                Index row, Index column) {
  if (a.rows == 0 || a.columns == 0 || b.columns == 0) {
    return;
  }
  if (op == CblasNoTrans && row == 0 && column == 0 && b.columns > 1) {
    return add_product(factor, a, b, c);
  }
  const Complex one = 1;
  if (b.columns == 1) {
    cblas_zgemv(CblasColMajor, op, a.rows, a.columns, &factor, a.data, a.stride, b.data, 1, &one,
                &c(row, column), 1);
    return;
  }
  cblas_zgemm(CblasColMajor, op, CblasNoTrans, op == CblasNoTrans ? a.rows : a.columns, b.columns,
              b.rows, &factor, a.data, a.stride, b.data, b.stride, &one, &c(row, column), c.rows());
}

void remove_span(SmallView vectors, SmallMatrix &block) {
  SmallMatrix shares(vectors.columns, block.columns());
  accumulate(CblasConjTrans, 1, vectors, block, shares, 0, 0);
  accumulate(CblasNoTrans, -1, vectors, shares, block, 0, 0);
}

// Returns the length that it had.
double normalize(std::span<Complex> vector) {
  const double length = euclidean_norm(vector);
  for (Complex &entry : vector) {
    entry = std::isnormal(length) ? entry / length : 0;
  }
  return std::isnormal(length) ? length : 0;
}

void append_rounding(std::span<const Complex> vector, std::span<const double> of_basis, Index terms,
                     std::vector<double> &rounding) {
  std::vector<double> parts(vector.size());
  for (Index k = 0; k < terms; ++k) {
    for (Index i = 0; i < std::ssize(vector); ++i) {
      parts[i] = std::sqrt(abs_squared(vector[i])) * of_basis[i * terms + k];
    }
    rounding.push_back(euclidean_norm(parts));
  }
}

} // namespace

LeadingFactors::LeadingFactors(const Projection &projection, std::span<const Complex> f, Index size,
                               Index nested) {
  if (projection.symmetric && size >= least_size_for_ldlt) {
    ldlt_ = ldlt::DenseLdlt::of(projection.terms, f, size, nested);
  }
  if (!ldlt_) {
    SmallMatrix sum(size, size);
    for (Index j = 0; j < size; ++j) {
      for (std::size_t k = 0; k < f.size(); ++k) {
        add_multiple(f[k], projection.terms[k].column(j).first(size), sum.column(j));
      }
    }
    lu_ = DenseLu(std::move(sum));
  }
}

NestedFactors::NestedFactors(const Projection &projection, std::span<const Complex> f,
                             const Piece &piece)
    : whole_(projection, f, piece.extent, piece.rank) {
  if (whole_.with_nested() == nullptr) {
    leading_.emplace(projection, f, piece.rank);
  }
}

InnerBasis::InnerBasis(const DesignSystem &system, Index rows, Index capacity)
    : system_(system), vectors_(std::make_shared<SmallMatrix>(rows, std::min(capacity, rows))) {
  const Index room = vectors_->columns();
  for (Index k = 0; k < system.terms(); ++k) {
    images_.emplace_back(system.piece.extent, room);
    projection_.terms.emplace_back(room, room);
  }
  projection_.loads = SmallMatrix(room, system.projection.loads.columns());
  projection_.symmetric = system.projection.symmetric;
}

void InnerBasis::fill() {
  size_ = vectors_->rows();
  for (Index i = 0; i < size_; ++i) {
    (*vectors_)(i, i) = 1;
  }
  for (Index k = 0; k < system_.terms(); ++k) {
    images_[k].assign(0, 0, system_.projection.terms[k].part(0, images_[k].rows(), 0, size_));
    projection_.terms[k].assign(0, 0, images_[k].top(size_));
  }
  projection_.loads.assign(0, 0, system_.projection.loads.top(size_));
}

void InnerBasis::absorb(const SmallMatrix &block) {
  SmallMatrix &v = *vectors_;
  const Index first = size_;
  SmallMatrix rest(block.top(v.rows()));
  for (Index j = 0; j < rest.columns(); ++j) {
    normalize(rest.column(j));
  }
  remove_span(v.part(0, v.rows(), 0, first), rest);
  for (Index j = 0; j < rest.columns() && size_ < v.columns(); ++j) {
    SmallMatrix column(rest.part(0, v.rows(), j, 1));
    remove_span(v.part(0, v.rows(), first, size_ - first), column);
    const double length = normalize(column.all());
    if (length > dependent_part && length < 0.01) {
      remove_span(v.part(0, v.rows(), 0, size_), column);
    }
    if (length > dependent_part && normalize(column.all()) > 0.5) {
      v.assign(0, size_++, column);
    }
  }
  if (size_ > first) {
    project(first);
  }
}

void InnerBasis::project(Index first) {
  const Index rows = vectors_->rows();
  const Index count = size_ - first;
  const SmallView added = vectors_->part(0, rows, first, count);
  const SmallMatrix block(added);
  Team alone(1);
  const CBLAS_TRANSPOSE test = projection_.symmetric ? CblasTrans : CblasConjTrans;
  for (Index k = 0; k < system_.terms(); ++k) {
    SmallMatrix &images = images_[k];
    SmallMatrix &term = projection_.terms[k];
    system_.tall_terms[k].multiply(block, reinterpret_cast<double *>(&images(0, first)), true,
                                   alone);
    accumulate(test, 1, vectors_->part(0, rows, 0, size_), images.part(0, rows, first, count), term,
               0, first);
    if (!projection_.symmetric) {
      accumulate(test, 1, added, images.part(0, rows, 0, first), term, first, 0);
    }
    for (Index j = first; j < size_ && projection_.symmetric; ++j) {
      for (Index i = 0; i < j; ++i) {
        term(j, i) = term(i, j);
      }
    }
  }
  accumulate(test, 1, added, system_.projection.loads.top(rows), projection_.loads, first, 0);
}

SmallMatrix InnerBasis::solve(const Coefficients &values, Index vectors, Index noise) const {
  const Index columns = system_.columns();
  SmallMatrix z =
      summed_loads(projection_.loads, values.loads, vectors).enlarged(vectors, columns + noise);
  for (Index i = 0; i < vectors * noise; ++i) {
    z(i % vectors, columns + i / vectors) = random_phase(i % vectors, i / vectors);
  }
  LeadingFactors(projection_, values.terms, vectors).solve(z);
  return z;
}

SmallMatrix InnerBasis::residual(const Coefficients &values, SmallView z) const {
  const Index rows = system_.piece.extent;
  SmallMatrix rest = summed_loads(system_.projection.loads, values.loads, rows);
  for (Index k = 0; k < system_.terms(); ++k) {
    accumulate(CblasNoTrans, -values.terms[k], images_[k].part(0, rows, 0, z.rows), z, rest, 0, 0);
  }
  return rest;
}

SmallMatrix InnerBasis::gauged(const SmallMatrix &z) {
  const SmallMatrix &all = system_.gauges;
  const Index done = gauges_.columns();
  if (done < size_ || gauges_.rows() == 0) {
    const Index rows = vectors_->rows();
    gauges_ = gauges_.enlarged(all.rows(), size_);
    accumulate(CblasNoTrans, 1, all.part(0, all.rows(), 0, rows),
               vectors_->part(0, rows, done, size_ - done), gauges_, 0, done);
    for (Index j = done; j < size_; ++j) {
      append_rounding(vectors_->column(j), system_.rounding, system_.terms(), rounding_);
      append_rounding(vectors_->column(j), system_.balanced_rounding, system_.terms(),
                      balanced_rounding_);
    }
  }
  return product(gauges_, z);
}

} // namespace infgmres
