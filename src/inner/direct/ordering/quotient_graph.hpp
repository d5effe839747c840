#pragma once

#include "inner/direct/ordering/graph.hpp"

namespace infgmres::ordering {

struct Elimination {
  Vertices order;
  // Bounds for the Cholesky factor, which are nearly always tight.
  double entries_below_diagonal = 0;
  double multiply_adds = 0;
};

// Orders the first `count` vertices by approximate minimum degree, given that the others come
// later. It does the job of AMD and CAMD in a build without SuiteSparse, and ignores weights.
Elimination eliminate_by_degree(Graph graph, Vertex count);

} // namespace infgmres::ordering
