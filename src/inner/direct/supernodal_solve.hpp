#pragma once

#include "base/buffer.hpp"
#include "linalg/team.hpp"

namespace infgmres {

// The pattern of a supernodal Cholesky factor, in postorder. Supernode s is a dense column-major
// block: the columns from first_column[s], at the rows listed from first_row[s] on in `rows`, with
// values from first_value[s] on. Its first rows are those of its own columns.
struct Supernodes {
  Index count;
  const Index *first_column;
  const Index *first_row;
  const Index *first_value;
  const Index *rows;

  [[nodiscard]] Index width(Index s) const { return first_column[s + 1] - first_column[s]; }
  [[nodiscard]] Index height(Index s) const { return first_row[s + 1] - first_row[s]; }
};

// Solves L L^H x = b. CHOLMOD's own solve makes four BLAS calls for each supernode, most of which
// are tiny, on one thread. Here each member of a team takes whole subtrees of the elimination tree,
// and has its own copy of the unknowns above them, which one thread then solves for.
class SupernodalSolve {
public:
  // The pattern outlives it.
  SupernodalSolve(const Supernodes &supernodes, int members);

  [[nodiscard]] int members() const { return static_cast<int>(shares_.size()); }
  // The unknowns and then the members' copies.
  [[nodiscard]] Index work_size() const { return unknowns_ + members() * std::ssize(top_columns_); }

  // `work` starts with b, which becomes x.
  template <class T> void solve(const T *values, T *work, Team &team) const;

private:
  void divide_tree(int members);
  void index_rows();

  Supernodes supernodes_;
  Index unknowns_;
  Index most_height_ = 0;
  std::vector<std::vector<Index>> shares_; // the supernodes of each member, ascending
  std::vector<Index> top_;                 // the others
  std::vector<Index> top_columns_;
  Buffer<std::uint32_t> places_; // like Supernodes::rows, but in `work`
};

} // namespace infgmres
