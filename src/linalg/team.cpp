#include "linalg/team.hpp"

#include "base/error.hpp"
#include "linalg/blas_threads.hpp"

#include <algorithm>
#include <system_error>
#include <utility>

#if defined(__linux__)
#include <sched.h>
#endif

namespace infgmres {
namespace {

constexpr Index work_per_member = 20'000;

// Kernels follow each other within microseconds, so poll briefly before sleeping.
int await_change(const std::atomic<int> &value, int old) {
  constexpr int polls = 400;
  for (int poll = 0; poll < polls && value.load() == old; ++poll) {
    std::this_thread::yield();
  }
  value.wait(old);
  return value.load();
}

} // namespace

int available_threads() {
#if defined(__linux__)
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
    return CPU_COUNT(&allowed);
  }
#endif
  return std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

void Team::resize(int size) {
  if (size != size_) {
    dismiss();
    size_ = size;
  }
}

int Team::members_for(Index work) const {
  return static_cast<int>(std::clamp<Index>(work / work_per_member, 1, size_));
}

void Team::dispatch(int members, const void *task, Call call) {
  if (workers_.empty()) {
    failures_.resize(size_);
    unclaimed_ = std::vector<std::atomic<bool>>(size_);
  }
  try {
    while (std::ssize(workers_) < members - 1) {
      workers_.emplace_back(&Team::serve, this, std::ssize(workers_) + 1, round_.load());
    }
  } catch (const std::system_error &refusal) {
    fail(INFGMRES_ERROR_OUT_OF_MEMORY, "cannot start a thread (", refusal.what(),
         "); lower the option threads");
  }
  task_ = task;
  call_ = call;
  unfinished_ = members - 1;
  for (int member = 1; member < members; ++member) {
    unclaimed_[member] = true;
  }
  ++round_;
  round_.notify_all();
  perform(0);
  // Waking a worker can take longer than its part does.
  for (int member = members - 1; member > 0; --member) {
    claim(member);
  }
  for (int unfinished = unfinished_.load(); unfinished != 0;) {
    unfinished = await_change(unfinished_, unfinished);
  }
  const auto failure = std::ranges::find_if(failures_, [](auto &each) { return bool(each); });
  if (failure != failures_.end()) {
    const std::exception_ptr first = *failure;
    std::ranges::fill(failures_, nullptr);
    std::rethrow_exception(first);
  }
}

void Team::perform(int member) noexcept {
  try {
    call_(task_, member);
  } catch (...) {
    failures_[member] = std::current_exception();
  }
}

void Team::claim(int member) noexcept {
  if (unclaimed_[member].exchange(false)) {
    perform(member);
    if (--unfinished_ == 0) {
      unfinished_.notify_one();
    }
  }
}

void Team::serve(int member, int seen) {
  keep_openmp_serial_in_this_thread();
  for (seen = await_change(round_, seen); !dismissed_; seen = await_change(round_, seen)) {
    claim(member);
  }
}

void Team::dismiss() noexcept {
  dismissed_ = true;
  ++round_;
  round_.notify_all();
  for (std::thread &worker : workers_) {
    worker.join();
  }
  workers_.clear();
  dismissed_ = false;
}

} // namespace infgmres
