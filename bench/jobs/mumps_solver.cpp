#include "mumps_solver.hpp"

#include "metis_order.hpp"

#include <dmumps_c.h>
#include <zmumps_c.h>

#include <algorithm>
#include <cmath>

namespace bench {
namespace {

// Whether u^T C v = v^T C u to rounding, for two irregular vectors.
bool is_symmetric(const Term &term, Index n) {
  std::vector<double> u(n);
  std::vector<double> v(n);
  for (Index i = 0; i < n; ++i) {
    u[i] = std::sin(static_cast<double>(i * i % 1009));
    v[i] = std::sin(static_cast<double>(i * i % 1013));
  }
  double difference = 0;
  double size = 0;
  const Index width = term.complex ? 2 : 1;
  for (Index i = 0; i < n; ++i) {
    for (Index k = width * term.offsets[i]; k < width * term.offsets[i + 1]; ++k) {
      const Index j = term.indices[k / width];
      difference += term.values[k] * (u[i] * v[j] - v[i] * u[j]);
      size += std::abs(term.values[k]);
    }
  }
  return std::abs(difference) <= 1e-13 * size;
}

// The place of each row in METIS's order, from 1. Debian's MUMPS has no METIS of its own.
std::vector<int> metis_places(const Assembler &matrix) {
  const std::vector<int> order = metis_order(matrix);
  const int n = static_cast<int>(order.size());
  std::vector<int> places(n);
  for (int k = 0; k < n; ++k) {
    places[order[k]] = k + 1;
  }
  return places;
}

template <class State, void (*call)(State *)> class Instance : public Mumps {
public:
  Instance(const Workload &workload, double pivot_threshold, bool symmetric)
      : workload_(workload), assembler_(workload, symmetric), places_(metis_places(assembler_)) {
    list_entries();
    assembler_.fill(workload.band(1)[0], values_);
    state_.par = 1;
    state_.sym = symmetric ? 2 : 0;
    state_.comm_fortran = -987654; // MUMPS's name for MPI_COMM_WORLD
    run(-1);
    control(1) = control(2) = control(3) = control(4) = 0; // silence
    control(7) = 1;                                        // the order is given
    state_.cntl[0] = pivot_threshold;
    if (pivot_threshold == 0) {
      control(8) = 0; // scaling serves only the choice of pivots
    }
    state_.n = state_.lrhs = static_cast<int>(workload.n);
    state_.nnz = std::ssize(rows_);
    state_.irn = rows_.data();
    state_.jcn = columns_.data();
    state_.a = numbers(values_.data());
    state_.perm_in = places_.data();
    run(1);
    // Its own workspace would be mapped anew for each factorization.
    const int size = state_.info[7];
    provide_workspace(size < 0 ? -size : size / 1'000'000 + 1);
  }
  Instance(const Instance &) = delete;
  Instance &operator=(const Instance &) = delete;
  ~Instance() override {
    state_.job = -2;
    call(&state_);
  }

  void factor(double mu) override {
    assembler_.fill(mu, values_);
    state_.a = numbers(values_.data());
    for (int attempt = 0; attempt < 8; ++attempt) {
      state_.job = 2;
      call(&state_);
      if (state_.infog[0] != -8 && state_.infog[0] != -9) {
        break;
      }
      // Delayed pivots have outgrown the workspace.
      control(14) *= 2;
      provide_workspace(-2 * state_.lwk_user);
    }
    require_success();
  }

  void solve_loads(double *x) override {
    control(20) = 1;
    state_.nz_rhs = static_cast<int>(load_rows_.size());
    state_.irhs_ptr = load_starts_.data();
    state_.irhs_sparse = load_rows_.data();
    state_.rhs_sparse = numbers(load_values_.data());
    substitute(x, workload_.loads);
  }

  void solve(double *x, Index count) override {
    control(20) = 0;
    substitute(x, count);
  }

private:
  using Number = std::remove_pointer_t<decltype(State::a)>;
  static constexpr Index width = std::is_same_v<Number, double> ? 1 : 2;

  static Number *numbers(double *values) { return reinterpret_cast<Number *>(values); }
  int &control(int number) { return state_.icntl[number - 1]; }

  // MUMPS takes a negative size to be in millions.
  void provide_workspace(int millions) {
    work_.assign(width * millions * 1'000'000, 0.0);
    state_.wk_user = numbers(work_.data());
    state_.lwk_user = -millions;
  }

  void list_entries() {
    for (int row = 0; row < workload_.n; ++row) {
      rows_.resize(assembler_.offsets()[row + 1], row + 1);
    }
    for (const int column : assembler_.columns()) {
      columns_.push_back(column + 1);
    }
    for (Index load = 0; load < workload_.loads; ++load) {
      for (int row = 0; row < workload_.n; ++row) {
        if (const double value = workload_.b[load * workload_.n + row]; value != 0) {
          load_rows_.push_back(row + 1);
          load_values_.push_back(value);
          load_values_.resize(width * load_rows_.size());
        }
      }
      load_starts_.push_back(static_cast<int>(load_rows_.size()) + 1);
    }
  }

  void substitute(double *x, Index count) {
    state_.nrhs = static_cast<int>(count);
    state_.rhs = numbers(x);
    run(3);
  }

  void run(int job) {
    state_.job = job;
    call(&state_);
    require_success();
  }

  void require_success() const {
    if (state_.infog[0] < 0) {
      fail("MUMPS failed with status ", state_.infog[0]);
    }
  }

  const Workload &workload_;
  Assembler assembler_;
  std::vector<int> places_;
  std::vector<int> rows_;
  std::vector<int> columns_;
  std::vector<double> values_;
  std::vector<int> load_starts_{1};
  std::vector<int> load_rows_;
  std::vector<double> load_values_;
  std::vector<double> work_;
  State state_{};
};

} // namespace

std::unique_ptr<Mumps> Mumps::make(const Workload &workload, double pivot_threshold) {
  const bool symmetric = std::ranges::all_of(
      workload.terms, [&](const Term &term) { return is_symmetric(term, workload.n); });
  if (workload.complex) {
    return std::make_unique<Instance<ZMUMPS_STRUC_C, zmumps_c>>(workload, pivot_threshold,
                                                                symmetric);
  }
  return std::make_unique<Instance<DMUMPS_STRUC_C, dmumps_c>>(workload, pivot_threshold, symmetric);
}

} // namespace bench
