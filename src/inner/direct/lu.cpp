#include "base/error.hpp"
#include "inner/assembly.hpp"
#include "inner/direct/factorization.hpp"
#include "inner/direct/metis_ordering.hpp"
#include "linalg/blas_threads.hpp"

#include <umfpack.h>

#include <array>

namespace infgmres {
namespace {

using Long = SuiteSparse_long;

void check(Long status) {
  // An ordering that fails is METIS or AMD out of memory.
  if (status == UMFPACK_ERROR_out_of_memory || status == UMFPACK_ERROR_ordering_failed) {
    fail(INFGMRES_ERROR_OUT_OF_MEMORY, "out of memory in the LU factorization");
  }
  if (status < 0) {
    fail(INFGMRES_ERROR_INTERNAL, "UMFPACK failed with status ", status);
  }
}

// UMFPACK reads our rows as its columns, so it factors the transpose, and UMFPACK_Aat solves with
// A.
class Lu final : public Factorization {
public:
  Lu(const SparseMatrix &matrix, Ordering ordering, Team &team)
      : team_(team), rows_(matrix.rows()), complex_(matrix.complex),
        symbolic_(nullptr, Release{complex_ ? umfpack_zl_free_symbolic : umfpack_dl_free_symbolic}),
        numeric_(nullptr, Release{complex_ ? umfpack_zl_free_numeric : umfpack_dl_free_numeric}) {
    umfpack_dl_defaults(control_.data());
    // Refinement triples the cost of a solve, and the outer iteration corrects what it would.
    control_[UMFPACK_IRSTEP] = 0;
    control_[UMFPACK_ORDERING] =
        ordering == Ordering::metis ? UMFPACK_ORDERING_USER : UMFPACK_ORDERING_AMD;
    const auto order = ordering == Ordering::metis ? order_by_metis : nullptr;

    const Indices indices(*matrix.pattern);
    const double *values = matrix.values.empty() ? nullptr : matrix.values.data();
    Info info{};
    void *symbolic = nullptr;
    check(complex_ ? umfpack_zl_fsymbolic(rows_, rows_, indices.offsets.data(),
                                          indices.columns.data(), values, nullptr, order, nullptr,
                                          &symbolic, control_.data(), info.data())
                   : umfpack_dl_fsymbolic(rows_, rows_, indices.offsets.data(),
                                          indices.columns.data(), values, order, nullptr, &symbolic,
                                          control_.data(), info.data()));
    symbolic_.reset(symbolic);
    // The general estimates are loose upper bounds.
    if (info[UMFPACK_STRATEGY_USED] == UMFPACK_STRATEGY_SYMMETRIC) {
      set_cost(info[UMFPACK_SYMMETRIC_FLOPS], info[UMFPACK_SYMMETRIC_LUNZ]);
    } else {
      set_cost(info[UMFPACK_FLOPS_ESTIMATE],
               info[UMFPACK_LNZ_ESTIMATE] + info[UMFPACK_UNZ_ESTIMATE]);
    }
  }

  double factor(SparseMatrix &matrix) override {
    release_factors();
    if (matrix.values.empty()) {
      return 0;
    }
    equilibrate(matrix);
    scaled_rhs_.resize(rows_ * width(complex_));
    work_.resize(rows_ * (complex_ ? 4 : 1));
    index_work_.resize(rows_);

    const Indices indices(*matrix.pattern);
    const BlasThreads threads(blas_threads(team_));
    Info info{};
    void *numeric = nullptr;
    const Long status = complex_
                            ? umfpack_zl_numeric(indices.offsets.data(), indices.columns.data(),
                                                 matrix.values.data(), nullptr, symbolic_.get(),
                                                 &numeric, control_.data(), info.data())
                            : umfpack_dl_numeric(indices.offsets.data(), indices.columns.data(),
                                                 matrix.values.data(), symbolic_.get(), &numeric,
                                                 control_.data(), info.data());
    numeric_.reset(numeric);
    check(status);
    if (status == UMFPACK_WARNING_singular_matrix || !(info[UMFPACK_RCOND] > 0)) {
      release_factors();
      return 0;
    }
    set_cost(info[UMFPACK_FLOPS], info[UMFPACK_LNZ] + info[UMFPACK_UNZ]);
    return info[UMFPACK_RCOND];
  }

  InnerReport solve(const double *rhs, double *x, double /*tolerance*/) override {
    std::copy_n(rhs, scaled_rhs_.size(), scaled_rhs_.begin());
    scale_rows(scaled_rhs_.data(), complex_, row_scales_);
    check(complex_ ? umfpack_zl_wsolve(UMFPACK_Aat, nullptr, nullptr, nullptr, nullptr, x, nullptr,
                                       scaled_rhs_.data(), nullptr, numeric_.get(), control_.data(),
                                       nullptr, index_work_.data(), work_.data())
                   : umfpack_dl_wsolve(UMFPACK_Aat, nullptr, nullptr, nullptr, x,
                                       scaled_rhs_.data(), numeric_.get(), control_.data(), nullptr,
                                       index_work_.data(), work_.data()));
    return {};
  }

  void release_factors() override { numeric_.reset(); }
  [[nodiscard]] FactorCost cost() const override { return cost_; }
  [[nodiscard]] Index bytes() const override {
    return numeric_ ? static_cast<Index>(cost_.bytes) : 0;
  }

private:
  using Info = std::array<double, UMFPACK_INFO>;

  struct Release {
    void (*free_object)(void **);
    void operator()(void *object) const { free_object(&object); }
  };

  // The routines with 32-bit indices stop at 2 GB of factors.
  struct Indices {
    explicit Indices(const Pattern &pattern)
        : offsets(pattern.offsets.begin(), pattern.offsets.end()), columns(pattern.entries() + 1) {
      std::ranges::copy(pattern.columns, columns.begin());
    }
    Buffer<Long> offsets;
    Buffer<Long> columns; // never empty, since UMFPACK refuses NULL
  };

  void set_cost(double flops, double entries) {
    const auto parts = static_cast<double>(width(complex_));
    cost_ = {flops, 2 * entries * parts * parts, entries * (8 * parts + 2)};
  }

  // UMFPACK scales only what it takes for rows. Powers of two are exact.
  void equilibrate(SparseMatrix &matrix) {
    row_scales_.resize(rows_);
    const Buffer<Index> &offsets = matrix.pattern->offsets;
    for (Index row = 0; row < rows_; ++row) {
      double largest = 0;
      for (Index i = offsets[row] * width(complex_); i < offsets[row + 1] * width(complex_); ++i) {
        largest = std::max(largest, std::abs(matrix.values[i]));
      }
      row_scales_[row] = std::isnormal(largest) ? std::ldexp(1.0, -std::ilogb(largest)) : 1.0;
    }
    scale_rows(matrix, row_scales_);
  }

  Team &team_;
  Index rows_;
  bool complex_;
  std::array<double, UMFPACK_CONTROL> control_{};
  std::unique_ptr<void, Release> symbolic_;
  std::unique_ptr<void, Release> numeric_;
  FactorCost cost_;
  Buffer<double> row_scales_;
  Buffer<double> scaled_rhs_;
  Buffer<double> work_;
  Buffer<Long> index_work_;
};

} // namespace

std::unique_ptr<Factorization> make_lu(const SparseMatrix &matrix, Ordering ordering, Team &team) {
  return std::make_unique<Lu>(matrix, ordering, team);
}

} // namespace infgmres
