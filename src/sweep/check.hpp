#pragma once

#include "sweep/candidate.hpp"
#include "sweep/target_table.hpp"

namespace infgmres {

// Gives a candidate every open target that it serves well enough.
class Check {
public:
  Check(Run &run, const SmallVector &samples, const Prices &prices)
      : run_(run), candidate_(run, samples, prices) {}

  Candidate &candidate() { return candidate_; }
  [[nodiscard]] const Candidate &candidate() const { return candidate_; }

  // Once the candidate wants no more solves, this judges the open targets: all that are `due`, and
  // beyond them while they pass. Those that no step can help are given up.
  void judge(Band &band, std::span<const Index> due, Range bounds);

  // The residual at which the error of x was small enough at most targets. Inf if it does not say.
  [[nodiscard]] double residual_goal() const;

private:
  struct Judged {
    Complex mu;
    Finding finding;
    std::shared_ptr<const PointValue> value;
  };

  [[nodiscard]] const Goal &goal() const { return candidate_.goal(); }
  bool judge_all(std::span<const Complex> mu, std::vector<Judged> &judged);
  void judge_while_passing(const SmallVector &mu, std::vector<Judged> &judged);
  bool confirm(std::span<const Judged> judged);
  void record(Band &band, const Judged &judged, bool due);
  // Adds the piece to the solution, if that has not happened, and returns its number.
  Index keep_piece();

  Run &run_;
  Candidate candidate_;
  std::optional<Index> number_;
  std::vector<double> sufficient_residuals_;
};

} // namespace infgmres
