#pragma once

namespace infgmres {

// Sets the thread counts of BLAS and OpenMP for its lifetime, then restores the host's. Hold one
// around every call into BLAS, LAPACK or SuiteSparse, and never around a user's callback. Within
// another of the same thread it does nothing. Team tasks need none of their own.
//
// The library's own team is the only pool at work, because two pools that take turns spin against
// each other. Large factorizations alone give BLAS more than one thread. OpenBLAS has one count for
// the whole process, so the least that is asked for holds. Waiting for one's own count could
// deadlock: SuiteSparse calls the host's allocator, and Julia's waits for all other threads.
//
// OpenBLAS has a fixed number of buffers. It crashes past that number, and tries for ever when it
// cannot map one. So each thread inside it takes a seat, for which a buffer is certain.
class BlasThreads {
public:
  explicit BlasThreads(int count = 1);
  BlasThreads(const BlasThreads &) = delete;
  BlasThreads &operator=(const BlasThreads &) = delete;
  ~BlasThreads();

  static bool held_by_this_thread();

private:
  static void apply_least_count();

  int count_;
  BlasThreads *next_ = nullptr; // among those of all threads
  int host_openmp_threads_ = 0;
  int host_mkl_threads_ = 0;
};

// Lets a worker call BLAS for a thread that holds a BlasThreads, if a seat is free.
class BlasSeat {
public:
  BlasSeat() noexcept;
  BlasSeat(const BlasSeat &) = delete;
  BlasSeat &operator=(const BlasSeat &) = delete;
  ~BlasSeat();

  explicit operator bool() const { return taken_; }

private:
  bool taken_ = false;
};

} // namespace infgmres
