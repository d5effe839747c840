#pragma once

#include "sweep/candidate.hpp"

namespace infgmres {

// Makes pieces of the growing span, and gives them every open target that they serve well enough.
class Check {
public:
  // The largest piece has that rank.
  Check(Builder &builder, TargetTable &table, std::vector<Due> due, Index rank,
        const Prices &prices);

  [[nodiscard]] bool wants_solves() const { return candidate_.wants_solves(); }
  void solve_for_errors(Index room) { candidate_.solve_for_errors(room); }
  // Once it wants no more solves, this judges the targets that are due, and those beyond them
  // within the bounds while they pass. `near` is as in TargetTable::record. Returns the whole cost.
  double judge(Range bounds, bool near);

private:
  struct Judged {
    Complex mu;
    Finding finding;
    std::shared_ptr<const PointValue> value;
  };

  [[nodiscard]] std::vector<Piece> smaller_pieces() const;
  [[nodiscard]] std::vector<SmallVector> walks(Range bounds) const;
  void serve(Piece piece, const SmallVector &mu, std::span<const SmallVector> walks, bool last);
  bool judge_all(const Piece &piece, std::span<const Complex> mu, std::vector<Judged> &judged);
  bool confirm(const Piece &piece, std::span<const Judged> judged);

  Builder &builder_;
  TargetTable &table_;
  std::vector<Due> due_;
  Candidate candidate_;
  Index room_ = 0; // bytes, for what is to be remembered
  bool near_ = false;
};

// A new center gives the true x there. If the latest piece had that much more error than it said,
// its estimates are raised, and the targets that then miss their goal are opened again.
void audit(Builder &builder, TargetTable &table);

} // namespace infgmres
