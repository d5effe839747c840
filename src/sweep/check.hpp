#pragma once

#include "sweep/band.hpp"
#include "sweep/run.hpp"

namespace infgmres {

// Makes a piece of the growing span as it is now. A few solves with its residuals give the piece
// its error estimate, and then it takes every open target that it serves well enough.
class Check {
public:
  // The residuals are taken at these values of mu.
  Check(Run &run, const SmallVector &samples, const Prices &prices);

  [[nodiscard]] bool wants_solves() const { return wants_solves_; }
  // One step of at most `room` columns.
  void solve_for_errors(Index room);

  // Judges the open targets: all that are `due`, and beyond them while they pass. Those that no
  // step can help are given up.
  void judge(Band &band, std::span<const Index> due, Range bounds);

  [[nodiscard]] const Piece &piece() const { return piece_; }

  // The residual at which the error of x was small enough at most targets. Inf if it does not say.
  [[nodiscard]] double residual_goal() const;
  [[nodiscard]] double spent() const { return spent_; }

private:
  struct Judged {
    Complex mu;
    Finding finding;
    std::shared_ptr<const PointValue> value;
  };

  std::vector<Fit> fits_without_blind_spots();
  std::vector<Fit> fit(std::span<const Complex> mu, const Piece &piece, bool thorough);
  [[nodiscard]] bool estimate_is_settled(std::span<const Fit> fits) const;
  bool judge_all(std::span<const Complex> mu, std::vector<Judged> &judged);
  void judge_while_passing(const SmallVector &mu, std::vector<Judged> &judged);
  void describe_center();
  bool confirm(std::span<const Judged> judged);
  void record(Band &band, const Judged &judged, bool due);
  // Adds the piece to the solution, if that has not happened, and returns its number.
  Index keep_piece();

  Run &run_;
  Prices prices_;
  Goal goal_;
  SmallVector samples_;
  Piece piece_;
  std::optional<Index> number_;
  int rounds_ = 0;
  bool wants_solves_ = true;
  std::vector<double> sufficient_residuals_;
  double spent_ = 0;
};

} // namespace infgmres
