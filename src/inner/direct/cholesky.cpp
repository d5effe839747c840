#include "base/error.hpp"
#include "inner/direct/factorization.hpp"
#include "inner/direct/supernodal_solve.hpp"
#include "linalg/blas_threads.hpp"

#include <cholmod.h>

#include <algorithm>
#include <optional>

namespace infgmres {
namespace {

using Long = SuiteSparse_long;

template <class T> T entry_at(const SparseMatrix &matrix, Index row, Index column) {
  const Pattern &pattern = *matrix.pattern;
  const auto end = pattern.columns.begin() + pattern.offsets[row + 1];
  const auto found = std::lower_bound(pattern.columns.begin() + pattern.offsets[row], end, column);
  return found != end && *found == column
             ? as<T>(matrix.values.data())[found - pattern.columns.begin()]
             : T{};
}

// sign(a_ii) / sqrt|a_ii|, which is Inf for a zero.
template <class T> Buffer<double> signed_scales(const SparseMatrix &matrix, Team &team) {
  Buffer<double> scales(matrix.rows());
  team.split(matrix.rows(), matrix.pattern->entries(), [&](Index begin, Index end, int) {
    for (Index row = begin; row < end; ++row) {
      const double diagonal = std::real(entry_at<T>(matrix, row, row));
      scales[row] = std::copysign(1 / std::sqrt(std::abs(diagonal)), diagonal);
    }
  });
  return scales;
}

static_assert(sizeof(Long) == sizeof(Index));

const Index *indices(const void *array) { return static_cast<const Index *>(array); }

// L L^H x = b in place, for the factors that are too sparse for supernodes. Each column starts with
// its diagonal.
template <class T> void solve_by_columns(const cholmod_factor &factors, T *x) {
  const auto n = static_cast<Index>(factors.n);
  const Index *starts = indices(factors.p);
  const Index *lengths = indices(factors.nz);
  const Index *rows = indices(factors.i);
  const T *values = static_cast<const T *>(factors.x);
  for (Index j = 0; j < n; ++j) {
    x[j] /= std::real(values[starts[j]]);
    for (Index entry = starts[j] + 1; entry < starts[j] + lengths[j]; ++entry) {
      x[rows[entry]] -= times(values[entry], x[j]);
    }
  }
  for (Index j = n - 1; j >= 0; --j) {
    for (Index entry = starts[j] + 1; entry < starts[j] + lengths[j]; ++entry) {
      x[j] -= times(conjugate(values[entry]), x[rows[entry]]);
    }
    x[j] /= std::real(values[starts[j]]);
  }
}

// With S the signed scales, factors S A |S| = L L^H, whose diagonal is 1.
class Cholesky final : public Factorization {
public:
  Cholesky(const SparseMatrix &matrix, Ordering ordering, Team &team)
      : team_(team), rows_(matrix.rows()), complex_(matrix.complex) {
    const Pattern &pattern = *matrix.pattern;
    offsets_.assign(rows_ + 1, 0);
    indices_.reserve((pattern.entries() + rows_) / 2);
    for (Index row = 0; row < rows_; ++row) {
      for (Index entry = pattern.offsets[row];
           entry < pattern.offsets[row + 1] && pattern.columns[entry] <= row; ++entry) {
        indices_.push_back(pattern.columns[entry]);
      }
      offsets_[row + 1] = std::ssize(indices_);
    }

    cholmod_common &common = session_.common;
    common.print = 0;
    common.nmethods = 1;
    common.method[0].ordering = ordering == Ordering::metis ? CHOLMOD_METIS : CHOLMOD_AMD;
    common.quick_return_if_not_posdef = 1;
    common.final_ll = 1; // the simplicial L D L^T would accept negative pivots
    const BlasThreads serial;
    cholmod_sparse triangle = upper_triangle(nullptr);
    session_.analysis = cholmod_l_analyze(&triangle, &common);
    check();
    const auto parts = static_cast<double>(width(complex_));
    const double stored = session_.analysis->is_super != 0
                              ? static_cast<double>(session_.analysis->xsize)
                              : common.lnz;
    cost_ = {common.fl * parts * parts, 4 * common.lnz * parts * parts, stored * (8 * parts + 2)};
  }

  double factor(SparseMatrix &matrix) override {
    release_factors();
    Buffer<double> values(indices_.size() * width(complex_));
    with_scalar(complex_, [&]<class T>() { scale_triangle(matrix, as<T>(values.data())); });

    const BlasThreads threads(blas_threads(team_));
    session_.factors = cholmod_l_copy_factor(session_.analysis, &session_.common);
    check();
    cholmod_sparse triangle = upper_triangle(values.data());
    if (session_.factors->is_super != 0) {
      // Allocates the values, which the factorization would do and then touch at once.
      cholmod_l_change_factor(triangle.xtype, 1, 1, 1, 1, session_.factors, &session_.common);
      check();
      prefer_huge_pages(session_.factors->x,
                        session_.factors->xsize * width(complex_) * sizeof(double));
    }
    cholmod_l_factorize(&triangle, session_.factors, &session_.common);
    check();
    if (session_.factors->minor < session_.factors->n) {
      release_factors();
      return 0;
    }
    return cholmod_l_rcond(session_.factors, &session_.common);
  }

  InnerReport solve(const double *rhs, double *x, double /*tolerance*/) override {
    with_scalar(complex_, [&]<class T>() { solve(as<T>(rhs), as<T>(x)); });
    return {};
  }

  void release_factors() override { cholmod_l_free_factor(&session_.factors, &session_.common); }
  [[nodiscard]] FactorCost cost() const override { return cost_; }
  [[nodiscard]] Index bytes() const override {
    return session_.factors != nullptr ? static_cast<Index>(cost_.bytes) : 0;
  }

private:
  // Owns all that CHOLMOD allocates.
  struct Session {
    Session() { cholmod_l_start(&common); }
    Session(const Session &) = delete;
    Session &operator=(const Session &) = delete;
    ~Session() {
      cholmod_l_free_factor(&factors, &common);
      cholmod_l_free_factor(&analysis, &common);
      cholmod_l_finish(&common);
    }

    cholmod_common common{};
    cholmod_factor *analysis = nullptr;
    cholmod_factor *factors = nullptr;
  };

  void check() const {
    const int status = session_.common.status;
    if (status == CHOLMOD_OUT_OF_MEMORY || status == CHOLMOD_TOO_LARGE) {
      fail(INFGMRES_ERROR_OUT_OF_MEMORY, "out of memory in the Cholesky factorization");
    }
    if (status == CHOLMOD_NOT_INSTALLED) {
      fail(INFGMRES_ERROR_OPTION, "ordering is metis, but this CHOLMOD was built without METIS");
    }
    if (status < 0) {
      fail(INFGMRES_ERROR_INTERNAL, "CHOLMOD failed with status ", status);
    }
  }

  template <class T> void solve(const T *rhs, T *x) {
    const cholmod_factor &factors = *session_.factors;
    const int members = team_.members_for(static_cast<Index>(factors.xsize) / 4);
    if (factors.is_super != 0 && !(supernodal_ && supernodal_->members() == members)) {
      const cholmod_factor &pattern = *session_.analysis;
      supernodal_.emplace(Supernodes{static_cast<Index>(pattern.nsuper), indices(pattern.super),
                                     indices(pattern.pi), indices(pattern.px), indices(pattern.s)},
                          members);
    }
    work_.resize((supernodal_ ? supernodal_->work_size() : rows_) * width(complex_));
    T *work = as<T>(work_.data());
    const Index *order = indices(factors.Perm);
    team_.split(rows_, rows_, [&](Index begin, Index end, int) {
      for (Index i = begin; i < end; ++i) {
        work[i] = scales_[order[i]] * rhs[order[i]];
      }
    });
    if (supernodal_) {
      supernodal_->solve(static_cast<const T *>(factors.x), work, team_);
    } else {
      solve_by_columns(factors, work);
    }
    team_.split(rows_, rows_, [&](Index begin, Index end, int) {
      for (Index i = begin; i < end; ++i) {
        x[order[i]] = std::abs(scales_[order[i]]) * work[i];
      }
    });
  }

  // Our lower rows, conjugated, are the upper columns.
  template <class T> void scale_triangle(const SparseMatrix &matrix, T *triangle) {
    scales_ = signed_scales<T>(matrix, team_);
    team_.split(rows_, offsets_.back(), [&](Index begin, Index end, int) {
      for (Index row = begin; row < end; ++row) {
        const T *value = as<T>(matrix.values.data()) + matrix.pattern->offsets[row];
        for (Index entry = offsets_[row]; entry < offsets_[row + 1]; ++entry) {
          triangle[entry] = scales_[row] * conjugate(*value++) * std::abs(scales_[indices_[entry]]);
        }
        triangle[offsets_[row + 1] - 1] = 1;
      }
    });
  }

  cholmod_sparse upper_triangle(double *values) {
    cholmod_sparse triangle{};
    triangle.nrow = triangle.ncol = rows_;
    triangle.nzmax = indices_.size();
    triangle.p = offsets_.data();
    triangle.i = indices_.data();
    triangle.x = values;
    triangle.stype = 1;
    triangle.itype = CHOLMOD_LONG;
    triangle.xtype = values == nullptr ? CHOLMOD_PATTERN
                     : complex_        ? CHOLMOD_COMPLEX
                                       : CHOLMOD_REAL;
    triangle.dtype = CHOLMOD_DOUBLE;
    triangle.sorted = triangle.packed = 1;
    return triangle;
  }

  Team &team_;
  Index rows_;
  bool complex_;
  Buffer<Long> offsets_;
  Buffer<Long> indices_;
  Buffer<double> scales_;
  Buffer<double> work_;
  Session session_;
  std::optional<SupernodalSolve> supernodal_;
  FactorCost cost_;
};

} // namespace

bool may_be_definite(const SparseMatrix &matrix, Team &team) {
  return with_scalar(matrix.complex, [&]<class T>() {
    const Pattern &pattern = *matrix.pattern;
    const Buffer<double> scales = signed_scales<T>(matrix, team);
    std::atomic<bool> possible = std::ranges::all_of(scales, [](double s) { return is_finite(s); });
    team.split(matrix.rows(), pattern.entries(), [&](Index begin, Index end, int) {
      for (Index row = begin; row < end && possible.load(std::memory_order_relaxed); ++row) {
        for (Index entry = pattern.offsets[row]; entry < pattern.offsets[row + 1]; ++entry) {
          const Index column = pattern.columns[entry];
          const T here =
              scales[row] * as<T>(matrix.values.data())[entry] * std::abs(scales[column]);
          const T there = scales[column] * entry_at<T>(matrix, column, row) * std::abs(scales[row]);
          // A definite matrix with a unit diagonal has no larger entry.
          if (!(abs_squared(here - conjugate(there)) <= abs_squared(16 * epsilon) &&
                abs_squared(here) < 1 + 16 * epsilon)) {
            possible = false;
          }
        }
      }
    });
    return possible.load();
  });
}

std::unique_ptr<Factorization> make_cholesky(const SparseMatrix &matrix, Ordering ordering,
                                             Team &team) {
  return std::make_unique<Cholesky>(matrix, ordering, team);
}

} // namespace infgmres
