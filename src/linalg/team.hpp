#pragma once

#include "base/types.hpp"
#include "platform/processors.hpp"

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

namespace infgmres {

using platform::available_threads;

// The calling thread and size - 1 workers, which start on first use. Work is divided among members
// by fixed rules, so results depend on the size but never on timing. The caller plays any member
// whose worker is late, so members must not wait for each other. One thread uses a team at a time.
// It stays usable in the child of a fork.
class Team {
public:
  explicit Team(int size) : size_(size) {}
  Team(const Team &) = delete;
  Team &operator=(const Team &) = delete;
  ~Team() { dismiss(); }

  [[nodiscard]] int size() const { return size_; }
  void resize(int size);

  // How many members are worth waking for that many multiply-adds.
  [[nodiscard]] int members_for(Index work) const;

  // Calls task(member) for each member < members <= size(), and rethrows what they throw.
  template <class Task> void run(int members, const Task &task) {
    if (members <= 1) {
      task(0);
      return;
    }
    dispatch(members, &task,
             [](const void *erased, int member) { (*static_cast<const Task *>(erased))(member); });
  }

  // Calls task(begin, end, member) on members_for(work) contiguous parts of [0, count).
  template <class Task> void split(Index count, Index work, const Task &task) {
    const int members = members_for(work);
    run(members, [&](int member) {
      task(count * member / members, count * (member + 1) / members, member);
    });
  }

  // Calls task(item, member) for each item of [0, count). A member that is done with its contiguous
  // part helps with the others, so this is only for items whose results do not depend on the
  // member. Taking turns from the start would make all wait for the same new pages of memory.
  template <class Task> void deal(Index count, Index work, const Task &task) {
    const auto members = static_cast<int>(std::min<Index>(members_for(work), count));
    std::vector<std::atomic<Index>> taken(members);
    run(members, [&](int member) {
      for (int turn = 0; turn < members; ++turn) {
        const int part = (member + turn) % members;
        const Index begin = count * part / members;
        const Index end = count * (part + 1) / members;
        for (Index item = begin + taken[part]++; item < end; item = begin + taken[part]++) {
          task(item, member);
        }
      }
    });
  }

private:
  using Call = void (*)(const void *, int);
  enum class Turn { taken, open, open_with_blas };
  // In place of atomic::wait, which can miss a wake-up in GCC 12's library for Windows.
  class Bell {
  public:
    int await_change(const std::atomic<int> &value, int old);
    void ring(); // after the change

  private:
    std::mutex mutex_;
    std::condition_variable rung_;
    std::atomic<int> sleepers_ = 0;
  };

  void hire(int workers);
  void dispatch(int members, const void *task, Call call);
  void perform(int member) noexcept;
  void claim(int member, Turn turn) noexcept;
  void serve(int member, int seen);
  void dismiss() noexcept;
  void forget_workers_of_parent() noexcept;

  int size_;
  std::vector<std::thread> workers_;
  std::vector<std::exception_ptr> failures_;
  std::vector<std::atomic<Turn>> turns_;
  int generation_ = 0; // of the process in which the workers run
  std::atomic<int> round_ = 0;
  std::atomic<int> unfinished_ = 0;
  Bell start_;
  Bell finish_;
  std::atomic<bool> dismissed_ = false;
  const void *task_ = nullptr;
  Call call_ = nullptr;
};

} // namespace infgmres
