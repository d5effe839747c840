#pragma once

#include "linalg/tall_matrix.hpp"
#include "solution/deferred.hpp"
#include "solution/piece.hpp"

#include <map>

namespace infgmres {

// The caller's values of mu.
struct MuArray {
  const double *numbers;
  Index count;
  bool complex;

  Complex operator[](Index i) const { return complex ? as<Complex>(numbers)[i] : numbers[i]; }
  [[nodiscard]] SmallVector to_vector() const;
};

// By real parts, and then by imaginary parts.
struct Precedes {
  bool operator()(Complex a, Complex b) const {
    return std::pair(a.real(), a.imag()) < std::pair(b.real(), b.imag());
  }
};
inline constexpr Precedes precedes;

// The result at one target: a direct solution, which is kept as it is, since a basis would lose its
// small entries; or what solve found there, which saves evaluating the piece again.
struct PointValue {
  bool direct = false;
  TallMatrix x; // only if it is direct, and not in a solution of outputs
  Accuracy accuracy;
  std::shared_ptr<const PointValue> slope = {}; // dx/dmu of a direct one, if that was asked for

  void set_slope(PointValue value) {
    slope = std::make_shared<PointValue>(std::move(value));
    accuracy.slope = slope->accuracy.as_slope();
  }
  [[nodiscard]] PointValue without_x() const {
    return {
        direct, {}, accuracy, slope ? std::make_shared<PointValue>(slope->without_x()) : nullptr};
  }
};

// Where an evaluation writes. Any may be null.
struct Results {
  double *x = nullptr;
  bool complex = false; // x
  bool derivative = false;
  double *norms = nullptr;
  double *residuals = nullptr;
  double *errors = nullptr;
  double *output_errors = nullptr;
};

// How the rows and columns that the user sees follow from those that were swept.
struct View {
  bool transposed = false; // the outputs were swept as loads of A^T, and the loads as its outputs
  std::vector<Index> columns; // the only ones that are seen, unless it is empty

  [[nodiscard]] bool plain() const { return !transposed && columns.empty(); }
};

struct Adjoint;

// x~(mu), as pieces that each serve the values of mu near some of the targets.
struct Solution {
  std::shared_ptr<const Formulas> formulas;
  Extraction extraction = Extraction::automatic;
  Goal goal;
  Index columns = 0;
  std::uint64_t problem_id = 0;           // a hash of the problem and its outputs; 0 if not known
  std::vector<std::string> output_labels; // none, or one for each output that the user sees

  std::vector<Span> spans;
  std::vector<Piece> pieces;                  // at least one; those of a span by rising rank
  std::map<Complex, Index, Precedes> anchors; // the piece of each target
  std::map<Complex, std::shared_ptr<const PointValue>, Precedes> points;
  // If set, y on the first span at each of those points, whose norms are then only rough.
  std::function<SmallMatrix(Complex)> coordinates;

  Distribution distribution; // of the rows
  bool complex_data = false;
  bool complex_outputs = false; // the declared c
  bool outputs = false;         // whether the rows are outputs
  bool declared = false;        // whether the outputs are those that solve was asked to meet
  int threads = 0;              // 0 is all that are available
  View view;                    // all else in here is as it was swept
  std::shared_ptr<const Adjoint> adjoint;

  // Makes that change in this solution and in its whole.
  void amend(const std::function<void(Solution &)> &change);
  // This solution if it knows all those values, and otherwise its whole.
  [[nodiscard]] const Solution &serving(MuArray mu) const;

  // Fails if the view is one that `what` cannot work through.
  void require_plain_view(const char *what) const;

  // Set if the spans between direct values have been put off: the same solution with them.
  std::shared_ptr<Deferred<Solution>> completed;

  // For all that needs more than the values at the targets.
  [[nodiscard]] const Solution &whole() const { return completed ? completed->get() : *this; }
  // This solution was made from `source`, and its whole is made from that one's by `change`.
  void follow(const Solution &source, std::function<Solution(const Solution &)> change);

  // Takes in the spans, pieces and points of the other, which count where both have a target.
  void append(const Solution &other);

  [[nodiscard]] Index rank() const;
  [[nodiscard]] Index output_count() const { return std::ssize(goal.output_norms); }

  // The fit of the piece that serves this mu best, and that piece. The caller holds a BlasThreads.
  [[nodiscard]] std::pair<Fit, Index> fit(Complex mu, const Coefficients &values) const;
  // The same for dx/dmu, as in judged_derivative.
  [[nodiscard]] std::pair<Fit, Index> derivative(Complex mu, const Coefficients &values,
                                                 const Coefficients &slopes) const;
  [[nodiscard]] Fitter fitter(Index piece, bool with_outputs) const;

  // As infgmres_solution_evaluate and its kin.
  Outcome evaluate(MuArray mu, const Results &results) const;

  [[nodiscard]] Solution declared_outputs() const;
  [[nodiscard]] Solution project(Index count, const double *c, bool complex) const;
  // Global rows, counted from 0.
  [[nodiscard]] Solution select(std::span<const Index> rows) const;
};

} // namespace infgmres
