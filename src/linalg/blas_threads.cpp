#include "linalg/blas_threads.hpp"

#include "base/error.hpp"
#include "platform/process.hpp"
#include "platform/processors.hpp"

#include <algorithm>
#include <array>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <utility>

namespace infgmres {
namespace {

using platform::find_function;

// However OpenBLAS was built, its own threads leave at least 26 buffers.
constexpr int most_seats = 24;
constexpr std::size_t buffer_bytes = std::size_t{129} << 20;

// Which BLAS answers is decided when the program is loaded. Any of these may be null.
struct Controls {
  int (*openblas_threads)() = find_function<int()>("openblas_get_num_threads");
  void (*set_openblas_threads)(int) = find_function<void(int)>("openblas_set_num_threads");
  int (*openblas_kind)() = find_function<int()>("openblas_get_parallel");
  void *(*take_buffer)(int) = find_function<void *(int)>("blas_memory_alloc");
  void (*return_buffer)(void *) = find_function<void(void *)>("blas_memory_free");
  int (*swap_mkl_threads)(int) = find_function<int(int)>("MKL_Set_Num_Threads_Local");
  int (*openmp_threads)() = find_function<int()>("omp_get_max_threads");
  void (*set_openmp_threads)(int) = find_function<void(int)>("omp_set_num_threads");
  int (*openmp_levels)() = find_function<int()>("omp_get_max_active_levels");

  bool has_buffers = take_buffer != nullptr && return_buffer != nullptr;
  bool has_openmp =
      openmp_threads != nullptr && set_openmp_threads != nullptr && openmp_levels != nullptr;
  // Built with OpenMP, which is its kind 2, OpenBLAS follows each thread's own count.
  bool has_shared_count = openblas_threads != nullptr && set_openblas_threads != nullptr &&
                          !(has_openmp && openblas_kind != nullptr && openblas_kind() == 2);
};

const Controls &controls() {
  static const Controls found;
  return found;
}

// Mirrors the state of OpenBLAS, which the whole process shares.
struct Shared {
  std::mutex mutex;
  std::condition_variable vacated;
  BlasThreads *holders = nullptr;
  int host_count = 0;
  int seats = 0;
  int seated = 0;
  bool limited = false; // in address space
};

Shared &shared() {
  static Shared state;
  return state;
}

int mapped_buffers = 0; // under that mutex
bool forked = false;
thread_local int nesting = 0;

[[maybe_unused]] const bool watches_forks = platform::after_fork([] {
  std::construct_at(&shared());
  forked = true;
});

// Has OpenBLAS map up to that many buffers now, while there is room. It keeps them.
void map_buffers(int wanted) {
  std::array<void *, most_seats> buffers{};
  int held = 0;
  while (held < wanted && (held < mapped_buffers || platform::has_address_space(buffer_bytes))) {
    buffers[held++] = controls().take_buffer(0);
  }
  std::for_each_n(buffers.begin(), held, controls().return_buffer);
  mapped_buffers = held;
}

// While no thread of ours is inside BLAS.
void count_seats(Shared &state) {
  if (!controls().has_buffers) {
    state.seats = std::numeric_limits<int>::max();
    return;
  }
  const std::optional<std::size_t> limit = platform::address_space_limit();
  state.limited = limit.has_value();
  const auto wanted = static_cast<int>(
      std::clamp<std::size_t>(limit.value_or(0) / 8 / buffer_bytes, 1, most_seats));
  if (wanted > mapped_buffers) {
    map_buffers(wanted);
  }
  if (mapped_buffers == 0) {
    fail(INFGMRES_ERROR_OUT_OF_MEMORY,
         "out of memory: OpenBLAS needs 128 MB of address space for each of its threads and for "
         "ours; raise the limit (ulimit -v), or set OPENBLAS_NUM_THREADS=1");
  }
  state.seats = state.limited ? mapped_buffers : most_seats;
}

void set_shared_count(int count) {
  if (count == controls().openblas_threads()) {
    return;
  }
  std::optional<platform::Unpinned> for_new_threads;
  if (count > 1) {
    for_new_threads.emplace();
  }
  controls().set_openblas_threads(count);
}

} // namespace

BlasThreads::BlasThreads(int count) : count_(count) {
  if (nesting > 0) {
    ++nesting;
    return;
  }
  const Controls &blas = controls();
  Shared &state = shared();
  std::unique_lock lock(state.mutex);
  state.vacated.wait(lock, [&] { return state.holders == nullptr || state.seated < state.seats; });
  if (state.holders == nullptr) {
    count_seats(state);
    state.host_count = blas.has_shared_count ? blas.openblas_threads() : 0;
  }
  // Each thread of OpenBLAS would map a buffer of its own.
  count_ = state.limited ? 1 : count;
  next_ = std::exchange(state.holders, this);
  ++state.seated;
  ++nesting;
  apply_least_count();
  lock.unlock();

  if (blas.has_openmp) {
    // A BLAS hangs if OpenMP promises it threads that never come, and a fork leaves none of them.
    host_openmp_threads_ = blas.openmp_threads();
    const bool serial = forked || blas.openmp_levels() == 0;
    blas.set_openmp_threads(serial ? 1 : std::min(count_, host_openmp_threads_));
  }
  if (blas.swap_mkl_threads != nullptr) {
    host_mkl_threads_ = blas.swap_mkl_threads(forked ? 1 : count_);
  }
}

BlasThreads::~BlasThreads() {
  if (--nesting > 0) {
    return;
  }
  const Controls &blas = controls();
  Shared &state = shared();
  {
    const std::lock_guard lock(state.mutex);
    BlasThreads **link = &state.holders;
    while (*link != this) {
      link = &(*link)->next_;
    }
    *link = next_;
    --state.seated;
    apply_least_count();
  }
  state.vacated.notify_all();
  if (blas.has_openmp) {
    blas.set_openmp_threads(host_openmp_threads_);
  }
  if (blas.swap_mkl_threads != nullptr) {
    blas.swap_mkl_threads(host_mkl_threads_);
  }
}

bool BlasThreads::held_by_this_thread() { return nesting > 0; }

// With no holder left, that is the host's count.
void BlasThreads::apply_least_count() {
  if (!controls().has_shared_count) {
    return;
  }
  const Shared &state = shared();
  int least = state.holders != nullptr ? state.holders->count_ : state.host_count;
  for (const BlasThreads *holder = state.holders; holder != nullptr; holder = holder->next_) {
    least = std::min(least, holder->count_);
  }
  set_shared_count(least);
}

BlasSeat::BlasSeat() noexcept {
  {
    Shared &state = shared();
    const std::lock_guard lock(state.mutex);
    taken_ = state.holders != nullptr && state.seated < state.seats;
    if (!taken_) {
      return;
    }
    ++state.seated;
  }
  ++nesting;
  // The thread is the library's own, so nothing needs restoring.
  if (controls().has_openmp) {
    controls().set_openmp_threads(1);
  }
  if (controls().swap_mkl_threads != nullptr) {
    controls().swap_mkl_threads(1);
  }
}

BlasSeat::~BlasSeat() {
  if (taken_) {
    --nesting;
    const std::lock_guard lock(shared().mutex);
    --shared().seated;
    shared().vacated.notify_all();
  }
}

} // namespace infgmres
