#include "linalg/blas_threads.hpp"

#include <cblas.h>

#include <condition_variable>
#include <mutex>

// OpenMP is there only if CHOLMOD, OpenBLAS or the host brought it.
extern "C" {
__attribute__((weak)) int omp_get_max_threads();
__attribute__((weak)) void omp_set_num_threads(int);
__attribute__((weak)) int omp_get_max_active_levels();
__attribute__((weak)) void omp_set_max_active_levels(int);
}

namespace infgmres {
namespace {

// Mirrors OpenBLAS's process-wide setting, and is the library's only shared state.
struct SharedSetting {
  std::mutex mutex;
  std::condition_variable released;
  int holders = 0;
  int count = 0;
  int host_count = 0;
};

SharedSetting &shared_setting() {
  static SharedSetting setting;
  return setting;
}

thread_local int nesting = 0;

bool has_openmp() { return omp_set_max_active_levels != nullptr; }

bool blas_uses_openmp() { return openblas_get_parallel() == OPENBLAS_OPENMP; }

} // namespace

BlasThreads::BlasThreads(int count) {
  if (nesting++ > 0) {
    return;
  }
  if (has_openmp()) {
    host_openmp_threads_ = omp_get_max_threads();
    host_openmp_levels_ = omp_get_max_active_levels();
  }
  SharedSetting &setting = shared_setting();
  std::unique_lock lock(setting.mutex);
  setting.released.wait(lock, [&] { return setting.holders == 0 || setting.count == count; });
  if (setting.holders++ == 0) {
    setting.host_count = openblas_get_num_threads();
    setting.count = count;
    openblas_set_num_threads(count);
  }
  if (has_openmp()) {
    omp_set_num_threads(count);
    // CHOLMOD 5 asks for four threads by name, and only this overrules it.
    omp_set_max_active_levels(count > 1 && blas_uses_openmp() ? 1 : 0);
  }
}

BlasThreads::~BlasThreads() {
  if (--nesting > 0) {
    return;
  }
  SharedSetting &setting = shared_setting();
  const std::lock_guard lock(setting.mutex);
  if (--setting.holders == 0) {
    openblas_set_num_threads(setting.host_count);
    setting.released.notify_all();
  }
  if (has_openmp()) {
    omp_set_num_threads(host_openmp_threads_);
    omp_set_max_active_levels(host_openmp_levels_);
  }
}

void keep_openmp_serial_in_this_thread() {
  if (has_openmp()) {
    omp_set_num_threads(1);
  }
}

} // namespace infgmres
