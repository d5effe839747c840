#pragma once

#include "black_box/short_sum.hpp"
#include "black_box/solved_box.hpp"

namespace infgmres {

// solve for a problem with a black box: finds a short sum for the targets, has an ordinary solver
// sweep that, and confirms the result with the true A(mu) and b(mu).
class BlackBoxSolver {
public:
  explicit BlackBoxSolver(Problem problem) : problem_(std::move(problem)) {}

  // Where the targets need a new sum, a solver for that takes the place of the one given.
  Outcome solve(std::unique_ptr<Solver> &solver);

  [[nodiscard]] const Problem &problem() const { return problem_; }
  // Fails if a callback of solve is the caller.
  void check_idle() const;

  // The solver's, with the misfit counted in.
  [[nodiscard]] Solution solution(const Solver &solver) const;

private:
  // What the sum and the black box differ by, applied to x: one column for each right-hand side.
  struct Defect {
    Complex mu;
    SmallMatrix vectors;
    std::vector<double> x_norms;
    double relative = 0; // to b, at its worst
  };

  bool find_sum(const SmallVector &points, std::unique_ptr<Solver> &solver);
  [[nodiscard]] SmallVector places_to_confirm(std::span<const Complex> points,
                                              std::span<const double> x_norms) const;
  [[nodiscard]] Defect defect_at(Complex mu, const Solver &solver, const Solution &solution) const;
  [[nodiscard]] double error_from(const Defect &defect, const Solver &solver) const;
  [[nodiscard]] std::string describe_misfit(Complex worst_place) const;
  [[nodiscard]] Outcome judge(const Solver &solver, Complex worst_place) const;

  Problem problem_;
  std::unique_ptr<black_box::SumFinder> finder_; // kept while it is interrupted
  std::optional<black_box::ShortSum> sum_;
  double tolerance_ = 0;                                     // for which the sum was found
  Index samples_ = 0;                                        // likewise
  std::optional<black_box::SolvedBox> solved_;               // once a sum has turned out too long
  std::optional<std::pair<Solution, Outcome>> from_outputs_; // if the latest solve needed no sum
  bool busy_ = false;
};

} // namespace infgmres
