#pragma once

#include "base/types.hpp"

#include <cblas.h>

// Column-major BLAS for either scalar. The caller holds a BlasThreads.
namespace infgmres::blas {

// y = alpha op(A) x + beta y, for an m x n matrix A.
inline void gemv(CBLAS_TRANSPOSE op, Index m, Index n, double alpha, const double *a, Index lda,
                 const double *x, double beta, double *y) {
  cblas_dgemv(CblasColMajor, op, m, n, alpha, a, lda, x, 1, beta, y, 1);
}
inline void gemv(CBLAS_TRANSPOSE op, Index m, Index n, Complex alpha, const Complex *a, Index lda,
                 const Complex *x, Complex beta, Complex *y) {
  cblas_zgemv(CblasColMajor, op, m, n, &alpha, a, lda, x, 1, &beta, y, 1);
}

// C = op(A) B + beta C, for an m x n matrix C and a k x n matrix B.
inline void gemm(CBLAS_TRANSPOSE op, Index m, Index n, Index k, const double *a, Index lda,
                 const double *b, Index ldb, double beta, double *c, Index ldc) {
  cblas_dgemm(CblasColMajor, op, CblasNoTrans, m, n, k, 1.0, a, lda, b, ldb, beta, c, ldc);
}
inline void gemm(CBLAS_TRANSPOSE op, Index m, Index n, Index k, const Complex *a, Index lda,
                 const Complex *b, Index ldb, Complex beta, Complex *c, Index ldc) {
  const Complex one = 1;
  cblas_zgemm(CblasColMajor, op, CblasNoTrans, m, n, k, &one, a, lda, b, ldb, &beta, c, ldc);
}

} // namespace infgmres::blas
