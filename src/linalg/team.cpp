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
  failures_.resize(size_);
  try {
    while (std::ssize(workers_) < members - 1) {
      workers_.emplace_back(&Team::serve, this, std::ssize(workers_) + 1, round_.load());
    }
  } catch (const std::system_error &refusal) {
    fail(INFGMRES_ERROR_OUT_OF_MEMORY, "cannot start a thread (", refusal.what(),
         "); lower the option threads");
  }
  members_ = members;
  task_ = task;
  call_ = call;
  busy_ = static_cast<int>(workers_.size());
  ++round_;
  round_.notify_all();
  perform(0);
  for (int busy = busy_.load(); busy != 0;) {
    busy = await_change(busy_, busy);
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
    if (member < members_) {
      call_(task_, member);
    }
  } catch (...) {
    failures_[member] = std::current_exception();
  }
}

void Team::serve(int member, int seen) {
  keep_openmp_serial_in_this_thread();
  while (true) {
    seen = await_change(round_, seen);
    if (call_ == nullptr) {
      return;
    }
    perform(member);
    --busy_;
    busy_.notify_one();
  }
}

void Team::dismiss() noexcept {
  call_ = nullptr;
  ++round_;
  round_.notify_all();
  for (std::thread &worker : workers_) {
    worker.join();
  }
  workers_.clear();
}

} // namespace infgmres
