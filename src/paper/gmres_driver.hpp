#pragma once

#include "sweep/check.hpp"
#include "sweep/driver.hpp"
#include "sweep/stay.hpp"

namespace infgmres {

// solve with extraction=gmres: the paper's Algorithm 1 at one center, until all targets are met.
class GmresDriver final : public Driver {
public:
  // It starts near `start` if there is one, and else goes on with the Arnoldi runs that there are.
  GmresDriver(Builder &builder, const Targets &targets, std::optional<Complex> start)
      : Driver(builder, targets), start_(start) {}

  [[nodiscard]] bool done() const override { return table_.open() == 0; }
  [[nodiscard]] Index steps_needed() const override {
    return check_ && !check_->wants_solves() ? 0 : 1;
  }
  void advance(Index room) override;
  [[nodiscard]] Standing standing() const override;

private:
  void arrive(const Expansion &expansion);
  void end_check();

  std::optional<Complex> start_;
  Prices prices_;
  std::optional<Stay> stay_;
  std::optional<Check> check_;
  int futile_checks_ = 0;
};

} // namespace infgmres
