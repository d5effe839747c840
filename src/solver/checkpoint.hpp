#pragma once

#include "sweep/builder.hpp"

#include <chrono>

namespace infgmres {

// A hash of the builder's problem and outputs. It does not see into operators, nor the numbers of a
// distributed problem.
std::uint64_t problem_id(const Builder &builder);

// The file in which a run keeps its finished targets. It is a saved solution.
class Checkpoint {
public:
  explicit Checkpoint(std::string path) : path_(std::move(path)) {}

  // Before a sweep of a prepared builder, which is the only one or that of an adjoint beside x.
  // Gives it what the file had at first, and returns whether that is anything. Fails if the file is
  // of another problem, or cannot be written.
  bool restore(Builder &side, bool beside_x);

  // With more targets done, once writing has taken only a small part of the time.
  [[nodiscard]] bool is_due(Index targets_done) const;
  // Unless no step was taken since the last time. A failure does not end the run, but is kept.
  void write(const std::function<Solution()> &snapshot, Index steps, Index targets_done);

  [[nodiscard]] const std::string &path() const { return path_; }
  [[nodiscard]] const std::string &failure() const { return failure_; }

private:
  using Clock = std::chrono::steady_clock;

  [[nodiscard]] std::optional<Solution> open(const Builder &side) const;

  std::string path_;
  std::optional<std::uint64_t> operators_; // a hash of what they do, once the file has been opened
  std::optional<Solution> adjoint_;        // of the file, until its sweep begins
  Clock::time_point next_;
  Index steps_ = 0;
  Index targets_done_ = 0;
  std::string failure_;
};

} // namespace infgmres
