#pragma once

#include "sweep/options.hpp"

#include <numeric>

namespace infgmres {

struct StepRecord {
  int kind = INFGMRES_STEP_ARNOLDI;
  Complex center;
  InnerResult inner;
  double outer_residual = not_a_number;
  double residual = not_a_number;
};

// The steps of a block are taken together, but the user learns of them one by one, and may stop
// the run after any.
class StepLog {
public:
  // So that the next `add` cannot fail.
  void reserve(Index count) {
    if (records_.size() + count > records_.capacity()) {
      records_.reserve(2 * records_.size() + count);
    }
  }
  void add(int kind, Complex center, std::span<const InnerResult> solves) {
    for (const InnerResult &solve : solves) {
      records_.push_back({kind, center, solve});
    }
  }
  // Moves the steps of a log that reports none itself.
  void take_from(StepLog &other) {
    records_.insert(records_.end(), other.records_.begin(), other.records_.end());
    other.records_.clear();
    for (std::size_t reason = 0; reason < direct_.size(); ++reason) {
      direct_[reason] += std::exchange(other.direct_[reason], 0);
    }
  }
  void count_direct(DirectReason reason) { ++direct_[static_cast<std::size_t>(reason)]; }
  [[nodiscard]] Index direct_solves() const { return std::reduce(direct_.begin(), direct_.end()); }
  [[nodiscard]] DirectReason main_reason() const {
    return static_cast<DirectReason>(std::ranges::max_element(direct_) - direct_.begin());
  }
  StepRecord &latest() { return records_.back(); }

  [[nodiscard]] Index taken() const { return std::ssize(records_); }
  [[nodiscard]] std::span<const StepRecord> reported() const {
    return std::span(records_).first(reported_);
  }
  // False if there was none to report.
  bool report_next(double residual) {
    if (reported_ == taken()) {
      return false;
    }
    records_[reported_++].residual = residual;
    return true;
  }

private:
  std::vector<StepRecord> records_;
  Index reported_ = 0;
  std::array<Index, static_cast<std::size_t>(DirectReason::zero_outputs) + 1> direct_{};
};

} // namespace infgmres
