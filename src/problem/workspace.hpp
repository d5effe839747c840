#pragma once

#include "linalg/block.hpp"
#include "linalg/sparse_columns.hpp"
#include "linalg/tall_matrix.hpp"
#include "problem/scaling.hpp"

namespace infgmres {

// Right-hand sides B load_weights - sum_k C_k U coordinates_k, in small numbers.
struct Combination {
  Index columns = 0;
  Index first_load = 0;
  SmallMatrix load_weights; // for the loads from the first on; may be empty
  std::vector<Index> terms;
  SmallMatrix coordinates;       // `columns` columns for each of those terms
  std::vector<Index> noise = {}; // for each column, a stream of random numbers to add, or 0
  // If not empty, the coordinates are given once, and each term has them times its factor.
  SmallVector factors = {};
};

// A problem, and what all work of size n on it shares.
class Workspace {
public:
  // Workspaces that hand factors to each other must share their machine.
  explicit Workspace(Problem given, std::shared_ptr<Machine> shared = {})
      : problem(std::move(given)),
        shared_machine(shared ? std::move(shared)
                              : std::make_shared<Machine>(problem.distribution(), 1)),
        machine(*shared_machine), operators(problem, machine),
        scaling(problem, operators, machine) {}

  // Comes first.
  void prepare();
  [[nodiscard]] const SparseColumns &loads() const { return loads_; }

  void reshape(Block &block, Index columns, bool complex) {
    block.reshape(problem.rows(), columns, complex, machine.communicator);
  }
  // Writes it to `rhs`, which is complex if asked or if need be.
  void form(const Combination &combination, const TallMatrix &basis, bool complex,
            Precision precision = Precision::working);
  // A copy of the vectors in that block, times the weights if there are any.
  Interleaved interleave(std::span<const VectorView> vectors, Block &room,
                         const Buffer<double> &weights = {}, bool conjugated = false);

  [[nodiscard]] Index bytes() const { return rhs.bytes() + scratch.bytes(); }

  const Problem problem;
  const std::shared_ptr<Machine> shared_machine;
  Machine &machine;
  Operators operators;
  Scaling scaling;
  Block rhs; // of an inner solve, and then its result
  Block scratch;

private:
  void subtract_images(const Combination &combination, std::span<const Index> places,
                       const TallMatrix &basis, std::span<const Index> rows, Precision precision);

  SparseColumns loads_;
  std::vector<Index> few_columns_; // all that the terms of few rows read
};

} // namespace infgmres
