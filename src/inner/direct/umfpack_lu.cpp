// UMFPACK reads our rows as its columns, so it factors the transpose, and UMFPACK_Aat solves with
// A.
#include "inner/direct/umfpack_lu.hpp"

#include "base/error.hpp"
#include "inner/direct/symmetry.hpp"
#include "linalg/blas_threads.hpp"

#include <umfpack.h>

#include <array>

namespace infgmres {
namespace {

using Long = SuiteSparse_long;
using Info = std::array<double, UMFPACK_INFO>;
using Control = std::array<double, UMFPACK_CONTROL>;

// Smaller factorizations gain nothing from threads in BLAS.
constexpr double least_flops_for_threads = 3e10;

void check(Long status) {
  // An ordering that fails is out of memory.
  if (status == UMFPACK_ERROR_out_of_memory || status == UMFPACK_ERROR_ordering_failed) {
    fail(INFGMRES_ERROR_OUT_OF_MEMORY, "out of memory in the LU factorization");
  }
  if (status < 0) {
    fail(INFGMRES_ERROR_INTERNAL, "UMFPACK failed with status ", status);
  }
}

Control default_control() {
  Control control{};
  umfpack_dl_defaults(control.data());
  // Refinement triples the cost of a solve, and the outer iteration corrects what it would.
  control[UMFPACK_IRSTEP] = 0;
  return control;
}

// The routines with 32-bit indices stop at 2 GB of factors.
struct Indices {
  explicit Indices(const Pattern &pattern)
      : offsets(pattern.offsets.begin(), pattern.offsets.end()), columns(pattern.entries() + 1) {
    std::ranges::copy(pattern.columns, columns.begin());
  }
  Buffer<Long> offsets;
  Buffer<Long> columns; // never empty, since UMFPACK refuses NULL
};

// The pattern of S^T S, for S in compressed columns. As in COLAMD, dense rows are left out.
Pattern column_graph(Long rows, Long columns, const Long *offsets, const Long *indices) {
  std::vector<std::vector<std::int32_t>> columns_in(rows);
  for (std::int32_t j = 0; j < columns; ++j) {
    std::for_each(indices + offsets[j], indices + offsets[j + 1],
                  [&](Long i) { columns_in[i].push_back(j); });
  }
  const double dense = 16 + 3 * std::sqrt(static_cast<double>(columns));
  Pattern graph{Buffer<Index>(1, 0), {}};
  Buffer<std::int32_t> seen_from(columns, -1);
  for (std::int32_t j = 0; j < columns; ++j) {
    for (const Long i : std::span(indices + offsets[j], indices + offsets[j + 1])) {
      if (static_cast<double>(columns_in[i].size()) <= dense) {
        std::ranges::copy_if(columns_in[i], std::back_inserter(graph.columns),
                             [&](Index k) { return std::exchange(seen_from[k], j) != j; });
      }
    }
    std::sort(graph.columns.begin() + graph.offsets.back(), graph.columns.end());
    graph.offsets.push_back(std::ssize(graph.columns));
  }
  return graph;
}

// UMFPACK takes out the rows and columns with one entry, chooses a strategy, and then asks for an
// order of S + S^T or of S^T S, where S is what is left.
struct OrderRequest {
  Analysis &whole;
  Team &team;
  std::exception_ptr failure = nullptr;

  static int answer(Long rows, Long columns, Long symmetric, Long *offsets, Long *indices,
                    Long *order, void *context, double *statistics) noexcept {
    OrderRequest &request = *static_cast<OrderRequest *>(context);
    try {
      std::optional<Analysis> part;
      if (symmetric == 0 || rows != columns) {
        part.emplace(std::make_shared<Pattern>(column_graph(rows, columns, offsets, indices)),
                     request.whole.ordering(), request.team);
      } else if (rows < request.whole.graph().rows()) {
        const auto pattern = std::make_shared<Pattern>(
            Pattern{{offsets, offsets + rows + 1}, {indices, indices + offsets[rows]}});
        for (Index j = 0; j < rows; ++j) {
          std::sort(pattern->columns.begin() + offsets[j],
                    pattern->columns.begin() + offsets[j + 1]);
        }
        part.emplace(symmetric_pattern(pattern), request.whole.ordering(), request.team);
      }
      Analysis &analysis = part ? *part : request.whole;
      std::ranges::copy(analysis.tree().order, order);
      if (statistics != nullptr) {
        const ldlt::Counts counts = analysis.counts();
        statistics[0] = counts.tallest;
        statistics[1] = counts.entries;
        statistics[2] = 2 * counts.multiply_adds;
      }
      return 1;
    } catch (...) {
      request.failure = std::current_exception();
      return 0;
    }
  }
};

} // namespace

struct UmfpackLu::State {
  struct Release {
    void (*free_object)(void **);
    void operator()(void *object) const { free_object(&object); }
  };

  State(Index size, bool complex)
      : rows(size),
        symbolic(nullptr, Release{complex ? umfpack_zl_free_symbolic : umfpack_dl_free_symbolic}),
        numeric(nullptr, Release{complex ? umfpack_zl_free_numeric : umfpack_dl_free_numeric}) {}

  Index rows;
  std::unique_ptr<void, Release> symbolic;
  std::unique_ptr<void, Release> numeric;
  Scales scales;
};

UmfpackLu::UmfpackLu(const SparseMatrix &matrix, Analysis &analysis, Team &team)
    : team_(team), complex_(matrix.complex),
      state_(std::make_unique<State>(matrix.rows(), complex_)) {
  Control control = default_control();
  control[UMFPACK_ORDERING] = UMFPACK_ORDERING_USER;
  OrderRequest request{analysis, team};
  const Index rows = matrix.rows();
  const Indices indices(*matrix.pattern);
  const double *values = matrix.values.empty() ? nullptr : matrix.values.data();
  Info info{};
  void *symbolic = nullptr;
  const Long status =
      complex_ ? umfpack_zl_fsymbolic(rows, rows, indices.offsets.data(), indices.columns.data(),
                                      values, nullptr, OrderRequest::answer, &request, &symbolic,
                                      control.data(), info.data())
               : umfpack_dl_fsymbolic(rows, rows, indices.offsets.data(), indices.columns.data(),
                                      values, OrderRequest::answer, &request, &symbolic,
                                      control.data(), info.data());
  state_->symbolic.reset(symbolic);
  if (request.failure) {
    std::rethrow_exception(request.failure);
  }
  check(status);
  // The general estimates are loose upper bounds.
  cost_ = info[UMFPACK_STRATEGY_USED] == UMFPACK_STRATEGY_SYMMETRIC
              ? cost_of(info[UMFPACK_SYMMETRIC_FLOPS], info[UMFPACK_SYMMETRIC_LUNZ], matrix)
              : cost_of(info[UMFPACK_FLOPS_ESTIMATE],
                        info[UMFPACK_LNZ_ESTIMATE] + info[UMFPACK_UNZ_ESTIMATE], matrix);
}

UmfpackLu::~UmfpackLu() = default;

void UmfpackLu::release_factors() { state_->numeric.reset(); }
Index UmfpackLu::bytes() const { return state_->numeric ? static_cast<Index>(cost_.bytes) : 0; }

FactorCost UmfpackLu::cost_of(double flops, double entries, const SparseMatrix &matrix) {
  const auto parts = static_cast<double>(width(matrix.complex));
  const auto rows = static_cast<double>(matrix.rows());
  FactorCost cost{flops, 2 * entries * parts * parts, entries * (8 * parts + 2)};
  cost.factor_time = flops / 20e9 + 2.5e-8 * parts * entries +
                     6e-8 * static_cast<double>(matrix.pattern->entries()) + 1e-6 * rows;
  cost.column_time = 1.3e-9 * parts * entries + 4e-8 * rows;
  return cost;
}

double UmfpackLu::factor(const SparseMatrix &matrix, bool strict) {
  release_factors();
  if (matrix.values.empty()) {
    return 0;
  }
  state_->scales = matched_scales(matrix);
  const Indices indices(*matrix.pattern);
  const Index parts = width(complex_);
  Buffer<double> values(matrix.values.size());
  team_.split(state_->rows, std::ssize(values), [&](Index begin, Index end, int) {
    for (Index row = begin; row < end; ++row) {
      for (Index entry = indices.offsets[row]; entry < indices.offsets[row + 1]; ++entry) {
        for (Index i = entry * parts; i < (entry + 1) * parts; ++i) {
          values[i] = matrix.values[i] * state_->scales.rows[row] *
                      state_->scales.columns[indices.columns[entry]];
        }
      }
    }
  });

  Control control = default_control();
  if (strict) {
    control[UMFPACK_PIVOT_TOLERANCE] = 0.5;
    control[UMFPACK_SYM_PIVOT_TOLERANCE] = 0.1;
  }
  const BlasThreads threads(cost_.factor_flops > least_flops_for_threads ? team_.size() : 1);
  Info info{};
  void *numeric = nullptr;
  const Long status =
      complex_ ? umfpack_zl_numeric(indices.offsets.data(), indices.columns.data(), values.data(),
                                    nullptr, state_->symbolic.get(), &numeric, control.data(),
                                    info.data())
               : umfpack_dl_numeric(indices.offsets.data(), indices.columns.data(), values.data(),
                                    state_->symbolic.get(), &numeric, control.data(), info.data());
  state_->numeric.reset(numeric);
  check(status);
  if (status == UMFPACK_WARNING_singular_matrix || !(info[UMFPACK_RCOND] > 0)) {
    release_factors();
    return 0;
  }
  cost_ = cost_of(info[UMFPACK_FLOPS], info[UMFPACK_LNZ] + info[UMFPACK_UNZ], matrix);
  return info[UMFPACK_RCOND];
}

void UmfpackLu::solve(const double *rhs, double *x, Index count, bool complex,
                      bool transposed) const {
  // With real factors, each part of a complex column is a solve of its own.
  const Index parts = width(complex_), step = width(complex), per_column = step / parts;
  const Index solves = count * per_column;
  if (solves == 0) {
    return;
  }
  const Index rows = state_->rows;
  const Control control = default_control();
  const int system = transposed ? UMFPACK_A : UMFPACK_Aat;
  const Buffer<double> &before = transposed ? state_->scales.columns : state_->scales.rows;
  const Buffer<double> &after = transposed ? state_->scales.rows : state_->scales.columns;
  const auto members = static_cast<int>(std::min<Index>(
      solves, team_.members_for(solves * static_cast<Index>(cost_.solve_flops / 4))));
  team_.run(members, [&](int member) {
    Buffer<double> from(rows * parts), to(rows * parts), work(rows * parts * parts);
    Buffer<Long> index_work(rows);
    for (Index j = solves * member / members; j < solves * (member + 1) / members; ++j) {
      const Index start = j / per_column * rows * step + j % per_column;
      for (Index i = 0; i < rows; ++i) {
        for (Index part = 0; part < parts; ++part) {
          from[i * parts + part] = before[i] * rhs[start + i * step + part];
        }
      }
      check(complex_ ? umfpack_zl_wsolve(system, nullptr, nullptr, nullptr, nullptr, to.data(),
                                         nullptr, from.data(), nullptr, state_->numeric.get(),
                                         control.data(), nullptr, index_work.data(), work.data())
                     : umfpack_dl_wsolve(system, nullptr, nullptr, nullptr, to.data(), from.data(),
                                         state_->numeric.get(), control.data(), nullptr,
                                         index_work.data(), work.data()));
      for (Index i = 0; i < rows; ++i) {
        for (Index part = 0; part < parts; ++part) {
          x[start + i * step + part] = after[i] * to[i * parts + part];
        }
      }
    }
  });
}

} // namespace infgmres
