#pragma once

#include "sweep/builder.hpp"
#include "sweep/plan.hpp"

namespace infgmres {

// A piece of the growing span as it is now. A few solves with its residuals give it its error
// estimate.
class Candidate {
public:
  // The residuals are taken at these values of mu.
  Candidate(Run &run, const SmallVector &samples, const Prices &prices);

  [[nodiscard]] bool wants_solves() const { return wants_solves_; }
  // One step of at most `room` columns.
  void solve_for_errors(Index room);
  // After the solves: makes it ready for about that many fits.
  void complete(Index fits);

  std::vector<Fit> fit(std::span<const Complex> mu, bool thorough) {
    return fit(mu, piece_, thorough);
  }
  // Forms the true residual at the worst column of that mu. If it belies an estimate that met the
  // tolerance, all estimates are raised.
  bool confirm(Complex mu);

  [[nodiscard]] const Piece &piece() const { return piece_; }
  [[nodiscard]] const Goal &goal() const { return goal_; }
  [[nodiscard]] double price_of_fit() const {
    return prices_.fit(static_cast<double>(piece_.rank));
  }
  [[nodiscard]] double spent() const { return spent_; }

private:
  std::vector<Fit> fit(std::span<const Complex> mu, const Piece &piece, bool thorough);
  std::vector<Fit> fits_without_blind_spots();
  [[nodiscard]] bool estimate_is_settled(std::span<const Fit> fits) const;
  void describe_center();

  Run &run_;
  Prices prices_;
  Goal goal_;
  SmallVector samples_;
  Piece piece_;
  double harmless_floor_; // of the error of x
  int rounds_ = 0;
  bool wants_solves_ = true;
  double spent_ = 0;
};

} // namespace infgmres
