#pragma once

#include "linalg/sign_matrix.hpp"
#include "linalg/split_vector.hpp"
#include "linalg/vector.hpp"

namespace infgmres {

// The standard deviation of a norm is about 2% with the first, and 4% with the second.
constexpr Index usual_sketch_rows = 2048;
constexpr Index small_sketch_rows = 512;

// The rows of Theta for a basis of that rank: four for each vector, or more. 0 stands for the
// identity, which serves if n is no larger.
Index sketch_rows_for(Index rank, Index least_rows, const Distribution &distribution);

// Theta times several long vectors, which come a few rows at a time.
class Sketches {
public:
  Sketches(Index sketch_rows, bool complex, Index count, const Distribution &distribution,
           Machine &machine);

  // Those rows of consecutive vectors, one after the other and of the sketches' type.
  void add(Index first_vector, Index vectors, Index first_row, Index rows, const double *values,
           int member);

  // All of one vector times the weights, if there are any. It may be real in complex sketches.
  void add(Index vector, VectorView values, const Buffer<double> &weights, int member,
           Index first_row = 0);

  // Over all members and processes.
  std::vector<SplitVector> sum();

private:
  Machine &machine_;
  Index first_row_;
  bool identity_;
  bool complex_;
  Index rows_;
  Index count_;
  SignMatrix theta_;
  Index stride_;
  std::vector<std::vector<double>> shares_;
};

} // namespace infgmres
