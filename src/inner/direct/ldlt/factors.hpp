// A multifrontal L D L^T, for real or complex symmetric matrices and Hermitian definite ones, and
// L D U for any other, on the pattern of A + A^T.
//
// Each front is a dense matrix: the sum of some rows of A and of what its children left. It
// eliminates the rows that have a stable pivot, and leaves the rest to its parent, along with the
// Schur complement on its border. The members of a team take whole subtrees, and share the large
// fronts above them.
//
// Side 0 of a front is its lower triangle, and stands for L and the rows of A. An unsymmetric front
// also has side 1, the lower triangle of its transpose, which stands for U^T and the columns. All
// work but the choice of pivots is the same for each side.
#pragma once

#include "inner/direct/ldlt/arena.hpp"
#include "inner/direct/ldlt/dense_front.hpp"
#include "inner/direct/ldlt/schedule.hpp"
#include "inner/direct/scaling.hpp"

#include <array>

namespace infgmres::ldlt {

// What stays of a front.
struct Front {
  struct Side {
    double *l; // a Trapezoid of `pivots` columns
    // For each row of whole tiles, its label during the factorization and then its slot: the row of
    // the work array that stands for it in a solve. The slots of the pivots are consecutive, and
    // the same on both sides.
    std::int32_t *slots;
    double *complement; // until the parent has added it
  };

  std::array<Side, 2> sides;
  double *inverse; // of D: its diagonal, and `summed` numbers later what is below it
  std::int32_t rows;
  std::int32_t summed; // columns that could have been pivots
  std::int32_t pivots;
};

// What a task holds.
struct Part {
  std::array<Arena, 2> factors; // of each side, since a pass of a solve reads only one
  Arena exports;                // the complements that other tasks read
  PivotRecord pivots;

  // Tasks that run together would update the same rows of their ancestors, so each has slots of its
  // own for them. Slot `spare` is for the rows that pad a tile; the next ones stand for `outer`.
  struct Borrowed {
    Index spare = 0;
    Labels outer;
  };
  std::array<Borrowed, 2> borrowed; // on each side
};

// What a member of the team works in.
struct Workspace {
  std::array<Arena, 2> stacks; // a front reads complements from one, and writes to the other
  Arena scratch;
  Labels place; // in the current front, of each label
  Labels places_of_child;
};

// The entries of A in the pivot columns of each front and the rows of its border, which the rows of
// its pivots do not show.
struct BorderEntries {
  struct Entry {
    std::int32_t row;
    std::int32_t place; // in that row
  };
  Buffer<Index> offsets;
  Buffer<Entry> entries;
};

struct Factors {
  Factors(const AssemblyTree &analysis, int members)
      : tree(analysis), schedule(analysis, members) {}

  [[nodiscard]] Index bytes() const;
  [[nodiscard]] Index sides() const { return pivoting.symmetric ? 1 : 2; }

  const AssemblyTree &tree;
  Schedule schedule;
  BorderEntries border_entries; // once a matrix is unsymmetric

  // L D U = diag(scales.rows) A diag(scales.columns), in the order of the slots.
  Scales scales;
  Pivoting pivoting;
  bool complex = false;
  PivotRecord pivots;
  Counts counts;
  Buffer<Front> fronts;
  std::vector<Part> parts;
  std::array<Labels, 2> slot_of; // each row, and each column
  Index slots = 0;

  std::vector<Workspace> workspaces;
  Arena work; // for solves
};

// False if some rows found no pivot. The scaled matrix must be as symmetric as `pivoting` says, and
// have the same pattern each time.
bool factor(Factors &factors, const SparseMatrix &matrix, Scales scales, const Pivoting &pivoting,
            Team &team);

// For a complex matrix that is one front. Each slot has a row of `stride` doubles, in whole
// registers. It solves with the block of the first pivots, and leaves zeros in the other rows.
void solve_with_front(const Front &front, const Pivoting &pivoting, double *rows, Index stride,
                      Index pivots);

// As DirectSolver::solve or solve_transposed.
void solve(Factors &factors, const double *rhs, double *x, Index count, bool complex, Team &team,
           bool transposed = false);

} // namespace infgmres::ldlt
