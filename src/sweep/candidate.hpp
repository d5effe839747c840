#pragma once

#include "sweep/monitors.hpp"

namespace infgmres {

// A piece of the growing span, and the solves with its residuals that give it its error vectors.
class Candidate {
public:
  // On the first `rank` vectors. The residuals are taken at these values of mu.
  Candidate(Builder &builder, const SmallVector &samples, Index rank, const Prices &prices);

  [[nodiscard]] bool wants_solves() const { return wants_solves_; }
  // One step of at most `room` columns.
  void solve_for_errors(Index room);
  // Diagonalizes its small problem, if it can and that costs less than so many model seconds.
  bool diagonalize_for(double cost);

  // Of this piece, or of another in its span.
  std::vector<Fit> fit(const Piece &piece, std::span<const Complex> mu, bool thorough);
  // Forms the true residual at the worst column of that mu. If it belies an estimate that met the
  // tolerance, the caution of the span is raised.
  bool confirm(const Piece &piece, Complex mu);

  [[nodiscard]] const Piece &piece() const { return piece_; }
  [[nodiscard]] const Goal &goal() const { return goal_; }
  [[nodiscard]] double price_of_fit(Index rank) const {
    return prices_.fit(static_cast<double>(rank));
  }
  [[nodiscard]] double spent() const { return spent_; }

private:
  [[nodiscard]] double harmful_floor(const Fit &fit) const;
  std::vector<Fit> fits_without_blind_spots(bool first);
  void review(std::span<const Fit> fits);

  Builder &builder_;
  Prices prices_;
  Goal goal_;
  SmallVector samples_;
  Piece piece_;
  std::vector<char> doubtful_; // for each column of each sample
  double harmless_floor_;      // of the error of x
  int rounds_ = 0;
  bool wants_solves_ = true;
  double spent_ = 0;
};

} // namespace infgmres
