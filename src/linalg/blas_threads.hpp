#pragma once

namespace infgmres {

// Sets the thread counts of OpenBLAS and OpenMP for its lifetime, then restores the host's. Hold
// one around every call into BLAS, LAPACK or SuiteSparse, and never around a user's callback.
//
// The library's own team is the only pool at work, because two pools that take turns spin against
// each other. Large factorizations alone give BLAS more than one thread. OpenBLAS has one count for
// the whole process, so a thread that wants another count waits; this keeps results reproducible.
// Within another BlasThreads of the same thread it does nothing. Team tasks need none of their own.
class BlasThreads {
public:
  explicit BlasThreads(int count = 1);
  BlasThreads(const BlasThreads &) = delete;
  BlasThreads &operator=(const BlasThreads &) = delete;
  ~BlasThreads();

private:
  int host_openmp_threads_ = 0;
  int host_openmp_levels_ = 0;
};

void keep_openmp_serial_in_this_thread();

} // namespace infgmres
