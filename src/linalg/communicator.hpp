#pragma once

#include "base/error.hpp"
#include "base/hash.hpp"

#include <exception>
#include <span>
#include <vector>

namespace infgmres {

// Which rows this process holds, and how to reach the others.
struct Distribution {
  Index rows = 0;
  Index first_row = 0;
  Index global_rows = 0;
  infgmres_sum_callback sum = nullptr; // null on a single process
  void *context = nullptr;

  [[nodiscard]] bool is_part() const { return rows != global_rows; }
};

// Sums small arrays over all processes, and carries failures along so that all stop together.
class Communicator {
public:
  explicit Communicator(const Distribution &distribution = {}) : distribution_(distribution) {}

  [[nodiscard]] bool distributed() const { return distribution_.sum != nullptr; }
  [[nodiscard]] Index reductions() const { return reductions_; }

  // Throws on every process if any has a failure pending.
  void sum(std::span<double> values);
  void sum(std::span<Complex> values) {
    sum(std::span(reinterpret_cast<double *>(values.data()), 2 * values.size()));
  }
  double sum(double value) {
    sum(std::span(&value, 1));
    return value;
  }

  // Runs work that can fail on this process alone, and says whether it succeeded. Among several
  // processes the failure waits for the next sum, and the caller must go on until then.
  template <class Work> bool attempt(const Work &work) {
    if (!distributed()) {
      work();
      return true;
    }
    try {
      work();
      return true;
    } catch (...) {
      hold(std::current_exception());
      return false;
    }
  }

  // The same for work that the caller cannot go on without.
  template <class Work> void agree_on(const Work &work) {
    attempt(work);
    sum(std::span<double>());
  }

  // Fails on all processes unless they have the same fingerprint, of `what`. Processes that differ
  // would take different decisions, and wait for each other for ever.
  void require_same(const Fingerprint &fingerprint, const char *what);

private:
  void hold(const std::exception_ptr &failure) noexcept;

  Distribution distribution_;
  std::vector<double> message_;
  std::exception_ptr pending_;
  int pending_status_ = INFGMRES_OK;
  Index reductions_ = 0;
};

} // namespace infgmres
