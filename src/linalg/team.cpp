#include "linalg/team.hpp"

#include "base/error.hpp"
#include "linalg/blas_threads.hpp"
#include "platform/process.hpp"

#include <algorithm>
#include <memory>
#include <system_error>
#include <utility>

namespace infgmres {
namespace {

constexpr Index work_per_member = 20'000;

int generation = 0;
[[maybe_unused]] const bool watches_forks = platform::after_fork([] { ++generation; });

} // namespace

// Kernels follow each other within microseconds, so poll briefly before sleeping.
int Team::Bell::await_change(const std::atomic<int> &value, int old) {
  constexpr int polls = 400;
  for (int poll = 0; poll < polls && value.load() == old; ++poll) {
    std::this_thread::yield();
  }
  if (value.load() == old) {
    std::unique_lock lock(mutex_);
    ++sleepers_;
    rung_.wait(lock, [&] { return value.load() != old; });
    --sleepers_;
  }
  return value.load();
}

void Team::Bell::ring() {
  if (sleepers_ > 0) {
    const std::scoped_lock lock(mutex_);
    rung_.notify_all();
  }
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

void Team::hire(int workers) {
  forget_workers_of_parent();
  if (std::ssize(workers_) >= workers) {
    return;
  }
  if (workers_.empty()) {
    failures_.resize(size_);
    turns_ = std::vector<std::atomic<Turn>>(size_);
  }
  const platform::Unpinned for_new_threads;
  try {
    while (std::ssize(workers_) < workers) {
      workers_.emplace_back(&Team::serve, this, std::ssize(workers_) + 1, round_.load());
    }
  } catch (const std::system_error &refusal) {
    fail(INFGMRES_ERROR_OUT_OF_MEMORY, "cannot start a thread (", refusal.what(),
         "); lower the option threads");
  }
}

void Team::dispatch(int members, const void *task, Call call) {
  hire(members - 1);
  task_ = task;
  call_ = call;
  unfinished_ = members - 1;
  const Turn turn = BlasThreads::held_by_this_thread() ? Turn::open_with_blas : Turn::open;
  for (int member = 1; member < members; ++member) {
    turns_[member] = turn;
  }
  ++round_;
  start_.ring();
  perform(0);
  // Waking a worker can take longer than its part does.
  for (int member = members - 1; member > 0; --member) {
    claim(member, turn);
  }
  for (int unfinished = unfinished_.load(); unfinished != 0;) {
    unfinished = finish_.await_change(unfinished_, unfinished);
  }
  const auto failure = std::ranges::find_if(failures_, [](auto &each) { return bool(each); });
  if (failure != failures_.end()) {
    const std::exception_ptr first = std::move(*failure);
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

void Team::claim(int member, Turn turn) noexcept {
  if (turns_[member].compare_exchange_strong(turn, Turn::taken)) {
    perform(member);
    if (--unfinished_ == 0) {
      finish_.ring();
    }
  }
}

void Team::serve(int member, int seen) {
  for (seen = start_.await_change(round_, seen); !dismissed_;
       seen = start_.await_change(round_, seen)) {
    const Turn turn = turns_[member];
    if (turn == Turn::open) {
      claim(member, turn);
    } else if (turn == Turn::open_with_blas) {
      if (const BlasSeat seat; seat) {
        claim(member, turn);
      }
    }
  }
}

void Team::dismiss() noexcept {
  forget_workers_of_parent();
  dismissed_ = true;
  ++round_;
  start_.ring();
  for (std::thread &worker : workers_) {
    worker.join();
  }
  workers_.clear();
  dismissed_ = false;
}

// Their handles can be neither joined nor detached: new threads may have taken their places.
void Team::forget_workers_of_parent() noexcept {
  if (std::exchange(generation_, generation) != generation) {
    for (std::thread &worker : workers_) {
      std::construct_at(&worker);
    }
    workers_.clear();
    std::construct_at(&start_);
    std::construct_at(&finish_);
  }
}

} // namespace infgmres
