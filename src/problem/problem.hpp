#pragma once

#include "formula/formulas.hpp"
#include "problem/compressed_input.hpp"
#include "problem/load.hpp"

#include <algorithm>
#include <functional>

namespace infgmres {

// One C_k: a matrix, or the user's callback.
struct Term {
  std::shared_ptr<const SparseMatrix> matrix;
  infgmres_operator_callback apply = nullptr;
  void *context = nullptr;
  bool complex = false;
  infgmres_operator_callback apply_transposed = nullptr;
  void *transposed_context = nullptr;
  // The rows in which the matrix has entries, if those are few. A problem fills this in.
  std::shared_ptr<const std::vector<Index>> few_rows = {};

  // Visits at least those of these rows in which the matrix has entries.
  template <class Visit> void each_row(Index begin, Index end, const Visit &visit) const {
    if (!few_rows) {
      for (Index row = begin; row < end; ++row) {
        visit(row);
      }
      return;
    }
    for (auto row = std::ranges::lower_bound(*few_rows, begin);
         row != few_rows->end() && *row < end; ++row) {
      visit(*row);
    }
  }
};

// Fails unless it is one of `count` terms, which the user counts from `base`.
Index checked_term(Index term, Index base, Index count);

using Loads = std::vector<std::shared_ptr<const Load>>;

class Problem;

// Adds to A(mu), and to b(mu) unless it has no columns.
struct BlackBox {
  // Fills an empty problem, or fails.
  std::function<void(Complex mu, Problem &sample)> assemble;
  Index columns = 0;
};

// A(mu) = sum f_k(mu) C_k and b(mu) = sum g_i(mu) B_i, where each B_i has columns() columns. A copy
// shares the long arrays. A change that fails leaves it as it was.
class Problem {
public:
  explicit Problem(const Distribution &distribution) : distribution_(distribution) {}

  void define(Definition definition);
  template <class Integer>
  void add_matrix(std::string_view coefficient, const CompressedInput<Integer> &input);
  void add_operator(std::string_view coefficient, Term term);
  void set_rhs(Index columns, const double *b, bool complex);
  void add_rhs(std::string_view coefficient, Index columns, const double *b, bool complex);
  void add_term(Expression coefficient, Term term);
  void add_rhs(Expression coefficient, Index columns, const double *b, bool complex);
  void set_rhs(const Loads &columns);
  void add_rhs(Expression coefficient, const Loads &columns);
  void set_black_box(BlackBox box);
  void set_transpose(Index term, infgmres_operator_callback apply, void *context);

  // Changes to what is there.
  void redefine(std::string_view constant, Complex value);
  template <class Integer> void replace_matrix(Index term, const CompressedInput<Integer> &input);
  // Fails unless there is a constant of that name.
  [[nodiscard]] Complex constant(std::string_view name) const;

  // The terms, loads and formulas below leave the black box out.
  [[nodiscard]] bool has_black_box() const { return static_cast<bool>(box_.assemble); }
  [[nodiscard]] const BlackBox &black_box() const { return box_; }
  [[nodiscard]] Problem without_black_box() const;
  // What the black box alone gives at mu: matrices and loads with finite coefficients there.
  [[nodiscard]] Problem sample(Complex mu) const;
  // A problem without a black box that equals this one at mu.
  [[nodiscard]] Problem frozen_at(Complex mu) const;

  // Fails unless it has a term and a right-hand side.
  void check_complete() const;

  [[nodiscard]] const Distribution &distribution() const { return distribution_; }
  [[nodiscard]] Index rows() const { return distribution_.rows; }
  [[nodiscard]] Index columns() const { return columns_; }
  [[nodiscard]] const Definitions &functions() const { return definitions_; }
  [[nodiscard]] const Formulas &formulas() const { return formulas_; }
  [[nodiscard]] const std::vector<Term> &terms() const { return terms_; }

  // Load i * columns() + c is column c of B_i.
  [[nodiscard]] Index loads() const { return std::ssize(loads_); }
  [[nodiscard]] VectorView load(Index index) const { return loads_[index]->whole(); }
  [[nodiscard]] SparseColumns sparse_loads() const;
  [[nodiscard]] bool has_complex_load() const;

  [[nodiscard]] bool has_complex_term() const;
  [[nodiscard]] bool complex() const;
  [[nodiscard]] bool assembled() const;
  [[nodiscard]] Index stored_entries() const;
  // Of all that the processes of a distributed problem have in common.
  [[nodiscard]] Fingerprint fingerprint() const;

private:
  [[nodiscard]] Loads copied(Index columns, const double *b, bool complex) const;
  void check_room(Index columns) const;
  template <class Integer> [[nodiscard]] Term imported(const CompressedInput<Integer> &input) const;

  Distribution distribution_;
  Definitions definitions_;
  Formulas formulas_;
  std::vector<Term> terms_;
  Loads loads_;
  Index columns_ = 0;
  BlackBox box_;
};

} // namespace infgmres
