#pragma once

#include "linalg/small_matrix.hpp"
#include "linalg/team.hpp"

namespace infgmres {

// Each set includes those before it.
enum class Instructions { portable, avx2, avx512 };

Instructions best_instructions();

// Long columns, anywhere in memory.
struct LongColumns {
  std::vector<const double *> starts;
  Index rows = 0;
  bool complex = false;
};

// Room for a long column, whose entries are `stride` numbers apart.
struct StridedColumn {
  double *start;
  Index stride = 1;
};

// product = u y, or its real part. The bits of a column depend neither on the team nor on the other
// columns of y.
//
// With so few columns in u, the product is mostly a matter of writing memory. BLAS would need a
// copy of u in one piece, does not request the product's memory ahead, and has no real times
// complex.
void multiply_in_tiles(const LongColumns &u, const SmallMatrix &y,
                       std::span<const StridedColumn> product, bool product_complex, Team &team,
                       Instructions instructions = best_instructions());

// c += scale a b, on the first rows of c.
void add_in_tiles(Complex scale, SmallView a, SmallView b, SmallMatrix &c,
                  Instructions instructions = best_instructions());

} // namespace infgmres
