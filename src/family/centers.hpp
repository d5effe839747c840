#pragma once

#include "basis/subspace.hpp"
#include "family/trial.hpp"
#include "inner/inverse.hpp"
#include "sweep/options.hpp"

namespace infgmres {

// Where and when training factors A, by the prices of a set-up and of a round of steps.
class TrainingCenters {
public:
  TrainingCenters(const Workspace &space, const Subspace &span, Inverse &inverse,
                  const Parameters &parameters, const Options &options)
      : space_(space), span_(span), inverse_(inverse), parameters_(parameters), options_(options) {}

  [[nodiscard]] bool may_set_up() const {
    return options_.max_centers == 0 || inverse_.set_ups() < options_.max_centers;
  }
  // False if A is singular there.
  bool set_up(const Trial &trial, Index target, const Design &design);
  // If that pays. So many designs have been tried.
  void move(const Trial &trial, std::span<const ChosenResidual> residuals, Index designs);
  void note_round(Index columns) { credit_ += price_of_round(columns); }
  // After so many designs in a row have passed.
  [[nodiscard]] bool is_audit_affordable(Index passed) const;

private:
  [[nodiscard]] double price_of_round(Index columns) const;
  [[nodiscard]] double price_of_set_up() const;

  const Workspace &space_;
  const Subspace &span_;
  Inverse &inverse_;
  const Parameters &parameters_;
  const Options &options_;
  double credit_ = 0; // the price of the rounds since the latest set-up
};

} // namespace infgmres
