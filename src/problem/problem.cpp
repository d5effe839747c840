#include "problem/problem.hpp"

#include "base/limits.hpp"

#include <bit>

namespace infgmres {
namespace {

std::shared_ptr<const std::vector<Index>> few_rows_of(const Pattern &pattern) {
  std::vector<Index> rows;
  for (Index row = 0; row < pattern.rows(); ++row) {
    if (pattern.offsets[row] < pattern.offsets[row + 1]) {
      rows.push_back(row);
    }
    if (4 * std::ssize(rows) > pattern.rows()) {
      return nullptr;
    }
  }
  return std::make_shared<std::vector<Index>>(std::move(rows));
}

} // namespace

Index checked_term(Index term, Index base, Index count) {
  if (term < base || term >= base + count) {
    fail(INFGMRES_ERROR_ARGUMENT, "there is no term ", term, ": there are ", count,
         ", counted from ", base);
  }
  return term - base;
}

void Problem::define(Definition definition) {
  check_new_name(definition.name, definitions_);
  definitions_.push_back(std::move(definition));
}

Complex Problem::constant(std::string_view name) const {
  std::string names;
  for (const Definition &definition : definitions_) {
    if (definition.is_constant() && definition.name == name) {
      return std::get<Complex>(definition.meaning);
    }
    names += definition.is_constant() ? join(names.empty() ? "" : ", ", definition.name) : "";
  }
  fail(INFGMRES_ERROR_ARGUMENT, "the problem has no constant \"", name.substr(0, 64), "\"; ",
       names.empty() ? "it defines none" : "it defines ", names);
}

void Problem::redefine(std::string_view constant_name, Complex value) {
  if (constant(constant_name) == value) {
    return;
  }
  const Definition changed{std::string(constant_name), value};
  Formulas formulas = formulas_;
  for (std::vector<Expression> *list : {&formulas.terms, &formulas.loads}) {
    for (Expression &expression : *list) {
      expression = expression.with(changed);
    }
  }
  std::ranges::find(definitions_, constant_name, &Definition::name)->meaning = value;
  formulas_ = std::move(formulas);
}

template <class Integer> Term Problem::imported(const CompressedInput<Integer> &input) const {
  if (distribution_.sum != nullptr) {
    fail(INFGMRES_ERROR_STATE, "a distributed problem takes its terms as operators");
  }
  std::vector<std::shared_ptr<const Pattern>> known;
  for (const Term &term : terms_) {
    if (term.matrix) {
      known.push_back(term.matrix->pattern);
    }
  }
  std::ranges::sort(known);
  known.erase(std::unique(known.begin(), known.end()), known.end());
  Term term;
  term.matrix = std::make_shared<SparseMatrix>(import_matrix(input, known));
  term.complex = term.matrix->complex;
  return term;
}

template <class Integer>
void Problem::add_matrix(std::string_view coefficient, const CompressedInput<Integer> &input) {
  Expression parsed(coefficient, definitions_);
  add_term(std::move(parsed), imported(input));
}

template <class Integer>
void Problem::replace_matrix(Index term, const CompressedInput<Integer> &input) {
  const Index base = (input.flags & INFGMRES_ONE_BASED) != 0 ? 1 : 0;
  const Index place = checked_term(term, base, std::ssize(terms_));
  Term changed = imported(input);
  changed.few_rows = few_rows_of(*changed.matrix->pattern);
  terms_[place] = std::move(changed);
}

template void Problem::add_matrix(std::string_view, const CompressedInput<std::int32_t> &);
template void Problem::add_matrix(std::string_view, const CompressedInput<std::int64_t> &);
template void Problem::replace_matrix(Index, const CompressedInput<std::int32_t> &);
template void Problem::replace_matrix(Index, const CompressedInput<std::int64_t> &);

void Problem::set_transpose(Index term, infgmres_operator_callback apply, void *context) {
  Term &chosen = terms_[checked_term(term, 0, std::ssize(terms_))];
  if (chosen.matrix) {
    fail(INFGMRES_ERROR_ARGUMENT, "term ", term, " is a matrix, which needs no transpose");
  }
  chosen.apply_transposed = apply;
  chosen.transposed_context = context;
}

void Problem::add_operator(std::string_view coefficient, Term term) {
  add_term(Expression(coefficient, definitions_), std::move(term));
}

void Problem::add_term(Expression coefficient, Term term) {
  if (std::ssize(terms_) == limits::terms) {
    fail(INFGMRES_ERROR_LIMIT, "a problem has at most ", limits::terms, " terms");
  }
  term.few_rows = term.matrix ? few_rows_of(*term.matrix->pattern) : nullptr;
  terms_.reserve(std::bit_ceil(terms_.size() + 1));
  formulas_.terms.push_back(std::move(coefficient));
  terms_.push_back(std::move(term));
}

void Problem::set_rhs(Index columns, const double *b, bool complex) {
  set_rhs(copied(columns, b, complex));
}

void Problem::set_rhs(const Loads &columns) {
  Problem fresh(distribution_);
  fresh.columns_ = box_.columns;
  fresh.add_rhs(Expression("1", {}), columns);
  formulas_.loads = std::move(fresh.formulas_.loads);
  loads_ = std::move(fresh.loads_);
  columns_ = fresh.columns_;
}

void Problem::add_rhs(std::string_view coefficient, Index columns, const double *b, bool complex) {
  add_rhs(Expression(coefficient, definitions_), columns, b, complex);
}

void Problem::add_rhs(Expression coefficient, Index columns, const double *b, bool complex) {
  check_room(columns);
  add_rhs(std::move(coefficient), copied(columns, b, complex));
}

void Problem::check_room(Index columns) const {
  if (columns_ != 0 && columns != columns_) {
    fail(INFGMRES_ERROR_ARGUMENT, "columns is ", columns, ", but the right-hand side has ",
         columns_);
  }
  if (columns > limits::rhs_vectors - loads()) {
    fail(INFGMRES_ERROR_LIMIT, "columns is ", columns, ", and the right-hand side has at most ",
         limits::rhs_vectors, " vectors in all");
  }
}

Loads Problem::copied(Index columns, const double *b, bool complex) const {
  check_finite("b", b, rows() * columns, complex);
  Loads loads;
  for (Index c = 0; c < columns; ++c) {
    const VectorView given{b + c * rows() * width(complex), rows(), complex};
    // Processes must agree on the type without talking, so they go by the flag alone.
    loads.push_back(std::make_shared<Load>(
        given, distribution_.sum != nullptr ? complex : has_imaginary_part(given)));
  }
  return loads;
}

void Problem::add_rhs(Expression coefficient, const Loads &columns) {
  check_room(std::ssize(columns));
  Loads extended = loads_;
  for (const std::shared_ptr<const Load> &load : columns) {
    // Later, an allocation that failed would leave the other processes waiting.
    if (distribution_.sum != nullptr) {
      static_cast<void>(load->whole());
    }
    extended.push_back(load);
  }
  formulas_.loads.push_back(std::move(coefficient));
  loads_ = std::move(extended);
  columns_ = std::ssize(columns);
}

SparseColumns Problem::sparse_loads() const {
  SparseColumns columns;
  for (const std::shared_ptr<const Load> &load : loads_) {
    load->append_to(columns);
  }
  return columns;
}

void Problem::set_black_box(BlackBox box) {
  if (distribution_.sum != nullptr) {
    fail(INFGMRES_ERROR_STATE, "a distributed problem cannot have a black box");
  }
  if (box.columns != 0 && !loads_.empty() && box.columns != columns_) {
    fail(INFGMRES_ERROR_ARGUMENT, "columns is ", box.columns, ", but the right-hand side has ",
         columns_);
  }
  box_ = std::move(box);
  columns_ = loads_.empty() ? box_.columns : columns_;
}

Problem Problem::without_black_box() const {
  Problem rest = *this;
  rest.box_ = {};
  return rest;
}

Problem Problem::sample(Complex mu) const {
  Problem given(distribution_);
  given.definitions_ = definitions_;
  box_.assemble(mu, given);
  const auto refuse = [mu](const auto &...cause) {
    fail(INFGMRES_ERROR_CALLBACK, "at mu = ", mu, ", the black box ", cause...);
  };
  if (!given.assembled() || given.has_black_box()) {
    refuse("gave a callback, where it must give matrices");
  }
  if (given.columns_ != box_.columns) {
    refuse("gave ", given.columns_, " columns of b, but was set with columns = ", box_.columns);
  }
  if (given.terms_.empty() && terms_.empty()) {
    refuse("gave no matrix, and the problem has no other term");
  }
  if (const Coefficients at_mu = given.formulas_.at(mu); !at_mu.finite()) {
    refuse("gave the coefficient \"", given.formulas_.first_not_finite(at_mu),
           "\", which is not finite");
  }
  return given;
}

Problem Problem::frozen_at(Complex mu) const {
  const auto append = [](auto &list, const auto &more) {
    list.insert(list.end(), more.begin(), more.end());
  };
  const Problem given = sample(mu);
  Problem whole = without_black_box();
  append(whole.terms_, given.terms_);
  append(whole.loads_, given.loads_);
  append(whole.formulas_.terms, given.formulas_.terms);
  append(whole.formulas_.loads, given.formulas_.loads);
  return whole;
}

void Problem::check_complete() const {
  if (terms_.empty() && !has_black_box()) {
    fail(INFGMRES_ERROR_STATE, "the problem has no term yet: call infgmres_problem_add_term first");
  }
  if (columns_ == 0) {
    fail(INFGMRES_ERROR_STATE,
         "the problem has no right-hand side yet: call infgmres_problem_set_rhs first");
  }
}

bool Problem::has_complex_term() const { return std::ranges::any_of(terms_, &Term::complex); }

bool Problem::has_complex_load() const { return std::ranges::any_of(loads_, &Load::complex); }

bool Problem::complex() const { return has_complex_term() || has_complex_load(); }

bool Problem::assembled() const {
  return std::ranges::all_of(terms_, [](const Term &term) { return term.matrix != nullptr; });
}

Index Problem::stored_entries() const {
  Index entries = 0;
  for (const Term &term : terms_) {
    entries += term.matrix ? term.matrix->pattern->entries() : 0;
  }
  return entries;
}

Fingerprint Problem::fingerprint() const {
  Fingerprint print;
  print << distribution_.global_rows << columns_;
  for (std::size_t k = 0; k < terms_.size(); ++k) {
    print << formulas_.terms[k].text() << terms_[k].complex;
  }
  for (Index index = 0; index < loads(); ++index) {
    print << formulas_.loads[index / columns_].text() << loads_[index]->complex();
  }
  for (const Definition &definition : definitions_) {
    print << definition;
  }
  return print;
}

} // namespace infgmres
