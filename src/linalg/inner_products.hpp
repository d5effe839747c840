#pragma once

#include "linalg/tile_product.hpp"
#include "linalg/vector.hpp"

namespace infgmres {

// U^T P or U^H P, where P comes a few rows at a time and is never stored.
//
// BLAS would need each part of U in one piece, and then copy it again, which takes as long as the
// product itself when P is narrow.
class InnerProducts {
public:
  // For each column of P, whether it meets U^H.
  InnerProducts(LongColumns u, std::vector<bool> conjugate, Machine &machine,
                Instructions instructions = best_instructions());

  // Those rows of some columns of P, one after the other and of the type of U.
  void add(Index first_row, Index rows, const double *p, std::span<const Index> columns,
           int member);

  // Over all members and processes.
  SmallMatrix sum();

private:
  struct Share {
    std::vector<double> sums;
    Buffer<double> room;
  };

  LongColumns u_;
  Index columns_;
  std::vector<bool> conjugate_;
  Machine &machine_;
  Instructions instructions_;
  std::vector<Share> shares_;
};

} // namespace infgmres
