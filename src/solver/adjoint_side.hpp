#pragma once

#include "sweep/builder.hpp"

namespace infgmres {

// Sweeps A^T w = c for the declared outputs c of another builder, beside which it lives.
class AdjointSide {
public:
  enum class Purpose {
    none,
    whole,  // all of w
    outputs // b^T w alone, which is c^T x
  };

  explicit AdjointSide(Builder &forward) : forward_(forward) {}

  // Whether this side alone can give all that the options ask for.
  [[nodiscard]] bool can_replace_x() const;
  // For each output, the load that equals it, if A is symmetric. Otherwise, none.
  // The forward builder is prepared.
  [[nodiscard]] std::vector<Index> loads_that_are_outputs() const;

  // Makes the builder, unless there is one for that purpose, and gives it the options. Fails if a
  // callback lacks its transpose.
  Builder &open(Purpose purpose);
  // The next call of open starts anew.
  void outdate() { purpose_ = Purpose::none; }
  void close() { builder_.reset(); }
  [[nodiscard]] Builder *builder() const { return builder_.get(); }

  InnerCallback inner; // for A^T

private:
  [[nodiscard]] bool is_symmetric() const;
  [[nodiscard]] Problem transposed_problem(Expression load_coefficient) const;

  Builder &forward_;
  std::unique_ptr<Builder> builder_;
  Purpose purpose_ = Purpose::none;
};

} // namespace infgmres
