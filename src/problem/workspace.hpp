#pragma once

#include "linalg/block.hpp"
#include "linalg/sparse_columns.hpp"
#include "linalg/tall_matrix.hpp"
#include "problem/operators.hpp"
#include "problem/units.hpp"

#include <optional>

namespace infgmres {

// Right-hand sides B load_weights - sum_k C_k U coordinates_k, in small numbers.
struct Combination {
  Index columns = 0;
  Index first_load = 0;
  SmallMatrix load_weights; // for the loads from the first on; may be empty
  std::vector<Index> terms;
  SmallMatrix coordinates;       // `columns` columns for each of those terms
  std::vector<Index> noise = {}; // for each column, a stream of random numbers to add, or 0
};

// A problem, and what all work of size n on it shares.
class Workspace {
public:
  explicit Workspace(Problem given)
      : problem(std::move(given)), machine(problem.distribution(), 1), operators(problem, machine) {
  }

  // Comes first. The scalings follow the sizes of the coefficients at the first probes given.
  void prepare(std::span<const Complex> probes, bool equilibrate);

  [[nodiscard]] const SparseColumns &loads() const { return loads_; }
  // Each is chosen when it is first needed. Units need matrices.
  const Buffer<double> &row_weights() { return rows().weights; }
  // The inverse sizes of the rows, if they are uneven and have no weights.
  const Buffer<double> &row_balance() { return rows().balance; }
  const Units &units();
  double row_spread(bool weighted) {
    return weighted ? rows().weighted_spread : rows().plain_spread;
  }

  void reshape(Block &block, Index columns, bool complex) {
    block.reshape(problem.rows(), columns, complex, machine.communicator);
  }
  // Writes it to `rhs`, which is complex if asked or if need be.
  void form(const Combination &combination, const TallMatrix &basis, bool complex);
  // A copy of the vectors in `scratch`, times the weights if there are any.
  Interleaved interleave(std::span<const VectorView> vectors, const Buffer<double> &weights = {},
                         bool conjugated = false);

  [[nodiscard]] Index bytes() const { return rhs.bytes() + scratch.bytes(); }

  const Problem problem;
  Machine machine;
  Operators operators;
  Block rhs; // of an inner solve, and then its result
  Block scratch;

private:
  struct Rows {
    Buffer<double> weights;
    Buffer<double> balance;
    double plain_spread = 1;
    double weighted_spread = 1;
  };

  const Rows &rows();

  SparseColumns loads_;
  std::vector<double> magnitudes_; // a typical |f_k| for each term
  bool equilibrate_ = true;
  std::optional<Rows> rows_;
  std::optional<Units> units_;
};

} // namespace infgmres
