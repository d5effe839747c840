// The Helmholtz problem as PETSc objects, for the tests and the benchmark. Every rank generates all
// of it, so that residuals can be checked without PETSc's products.
#pragma once

#include <helmholtz_fem.h>
#include <infgmres/infgmres_petsc.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <memory>
#include <string>
#include <vector>

#define MUST(call) PetscCallAbort(PETSC_COMM_WORLD, call)

template <class Object> struct Dereference {
  void operator()(Object object) const {
    MUST(PetscObjectDereference(reinterpret_cast<PetscObject>(object)));
  }
};
template <class Object>
using Owner = std::unique_ptr<std::remove_pointer_t<Object>, Dereference<Object>>;
template <class Handle> using Destroyer = std::unique_ptr<Handle, void (*)(Handle *)>;

// Sets PETSc's options for as long as it lives.
class Options {
public:
  explicit Options(const std::string &text) {
    MUST(PetscOptionsCreate(&options_));
    MUST(PetscOptionsInsertString(options_, text.c_str()));
    MUST(PetscOptionsPush(options_));
  }
  Options(const Options &) = delete;
  Options &operator=(const Options &) = delete;
  ~Options() {
    MUST(PetscOptionsPop());
    MUST(PetscOptionsDestroy(&options_));
  }

private:
  PetscOptions options_ = nullptr;
};

using Factors = std::array<PetscScalar, HELMHOLTZ_TERMS>;

inline Factors helmholtz_factors(PetscScalar mu) {
  return {1.0, mu, 2.0 * mu * mu, mu * mu * mu, PetscSinScalar(mu)};
}

inline int rank_in(MPI_Comm comm) {
  int rank = 0;
  MPI_Comm_rank(comm, &rank);
  return rank;
}

inline int size_of(MPI_Comm comm) {
  int size = 0;
  MPI_Comm_size(comm, &size);
  return size;
}

inline std::vector<double> evenly_spaced(double last, int count) {
  std::vector<double> values(count);
  for (int i = 0; i < count; ++i) {
    values[i] = last * i / (count - 1);
  }
  return values;
}

// All entries, on every rank.
inline std::vector<PetscScalar> gathered(Vec x) {
  VecScatter scatter = nullptr;
  Vec whole = nullptr;
  PetscInt n = 0;
  const PetscScalar *entries = nullptr;
  MUST(VecScatterCreateToAll(x, &scatter, &whole));
  MUST(VecScatterBegin(scatter, x, whole, INSERT_VALUES, SCATTER_FORWARD));
  MUST(VecScatterEnd(scatter, x, whole, INSERT_VALUES, SCATTER_FORWARD));
  MUST(VecGetSize(whole, &n));
  MUST(VecGetArrayRead(whole, &entries));
  std::vector<PetscScalar> copy(entries, entries + n);
  MUST(VecRestoreArrayRead(whole, &entries));
  MUST(VecScatterDestroy(&scatter));
  MUST(VecDestroy(&whole));
  return copy;
}

// |b - sum_k f_k C_k x| / |b|
template <class Load>
double true_residual(const helmholtz_fem &fem, const Factors &f, const PetscScalar *x,
                     const Load *b) {
  double misfit = 0, load = 0;
  for (int64_t i = 0; i < fem.n; ++i) {
    PetscScalar r = b[i];
    for (int64_t entry = fem.offsets[i]; entry < fem.offsets[i + 1]; ++entry) {
      PetscScalar value = 0;
      for (int k = 0; k < HELMHOLTZ_TERMS; ++k) {
        value += f[k] * fem.values[k][entry];
      }
      r -= value * x[fem.indices[entry]];
    }
    misfit += std::norm(r);
    load += std::norm(b[i]);
  }
  return std::sqrt(misfit / load);
}

class DistributedHelmholtz {
public:
  // The rows are shared evenly among the ranks other than empty_rank.
  DistributedHelmholtz(MPI_Comm communicator, const helmholtz_fem &problem, int empty_rank = -1)
      : comm(communicator), fem(problem) {
    const int rank = rank_in(comm), sharers = size_of(comm) - (empty_rank >= 0 ? 1 : 0);
    const int place = rank - (empty_rank >= 0 && rank > empty_rank ? 1 : 0);
    first = fem.n * place / sharers;
    rows = rank == empty_rank ? 0 : fem.n * (place + 1) / sharers - first;
  }

  // A matrix on the problem's pattern, less the zeros unless they are to be kept.
  [[nodiscard]] Owner<Mat> matrix(const double *all_values, bool keep_zeros = false) const {
    std::vector<PetscInt> offsets{0}, columns;
    std::vector<PetscScalar> values;
    for (int64_t i = first; i < first + rows; ++i) {
      for (int64_t entry = fem.offsets[i]; entry < fem.offsets[i + 1]; ++entry) {
        if (keep_zeros || all_values[entry] != 0) {
          columns.push_back(fem.indices[entry]);
          values.emplace_back(all_values[entry]);
        }
      }
      offsets.push_back(columns.size());
    }
    Mat result = nullptr;
    MUST(MatCreate(comm, &result));
    MUST(MatSetSizes(result, rows, rows, fem.n, fem.n));
    MUST(MatSetType(result, MATAIJ));
    MUST(MatSeqAIJSetPreallocationCSR(result, offsets.data(), columns.data(), values.data()));
    MUST(MatMPIAIJSetPreallocationCSR(result, offsets.data(), columns.data(), values.data()));
    return Owner<Mat>(result);
  }

  [[nodiscard]] Owner<Vec> vector(const double *all_values) const {
    Vec result = nullptr;
    PetscScalar *entries = nullptr;
    MUST(VecCreate(comm, &result));
    MUST(VecSetSizes(result, rows, fem.n));
    MUST(VecSetType(result, VECSTANDARD));
    MUST(VecGetArray(result, &entries));
    std::copy_n(all_values + first, rows, entries);
    MUST(VecRestoreArray(result, &entries));
    return Owner<Vec>(result);
  }

  MPI_Comm comm;
  const helmholtz_fem &fem;
  PetscInt first, rows;
};
