#pragma once

#include "common/assembler.hpp"

#include <array>

namespace bench {

// MKL PARDISO on one matrix, without refinement. MKL is loaded at run time, so that its
// BLAS serves nothing else.
class Pardiso {
public:
  // `library` is the path of libmkl_rt. `two_level` chooses between its two factorizations.
  Pardiso(const std::string &library, const Workload &workload, double mu, int threads,
          bool symmetric, bool two_level);
  Pardiso(const Pardiso &) = delete;
  Pardiso &operator=(const Pardiso &) = delete;
  ~Pardiso() { call(-1); }

  void factor() { require(call(22)); }
  void solve(double *rhs, double *x, Index count) { require(call(33, rhs, x, count)); }

private:
  using Function = void(void *, const int *, const int *, const int *, const int *, const int *,
                        const void *, const int *, const int *, int *, const int *, int *,
                        const int *, void *, void *, int *);

  int call(int phase, double *rhs = nullptr, double *x = nullptr, Index count = 1);
  static void require(int error);

  Function *pardiso_;
  int type_;
  std::array<void *, 64> handle_{};
  std::array<int, 64> settings_{};
  std::vector<int> offsets_{0}; // of the upper triangle, if the matrix is symmetric
  std::vector<int> columns_;
  std::vector<double> values_;
};

} // namespace bench
