#include "inner/assembly.hpp"

namespace infgmres {
namespace {

bool includes(const Pattern &a, const Pattern &b) {
  for (Index row = 0; row < a.rows(); ++row) {
    if (!std::includes(a.columns.begin() + a.offsets[row], a.columns.begin() + a.offsets[row + 1],
                       b.columns.begin() + b.offsets[row],
                       b.columns.begin() + b.offsets[row + 1])) {
      return false;
    }
  }
  return true;
}

std::shared_ptr<const Pattern> merge(const Pattern &a, const Pattern &b) {
  auto merged = std::make_shared<Pattern>();
  merged->offsets.assign(a.offsets.size(), 0);
  merged->columns.resize(a.entries() + b.entries());
  auto end = merged->columns.begin();
  for (Index row = 0; row < a.rows(); ++row) {
    end = std::set_union(a.columns.begin() + a.offsets[row], a.columns.begin() + a.offsets[row + 1],
                         b.columns.begin() + b.offsets[row], b.columns.begin() + b.offsets[row + 1],
                         end);
    merged->offsets[row + 1] = end - merged->columns.begin();
  }
  merged->columns.erase(end, merged->columns.end());
  return merged;
}

template <class Entry, class T>
void add_term(const Term &term, Complex factor, SparseMatrix &sum, Index begin, Index end) {
  const Pattern &from = *term.matrix->pattern;
  const Pattern &to = *sum.pattern;
  const auto *values = as<Entry>(term.matrix->values.data());
  T *target = as<T>(sum.values.data());
  const auto summand = [&](Index entry) {
    return narrow<T>(times(narrow<T>(factor), values[entry]));
  };
  if (&from == &to) {
    for (Index entry = from.offsets[begin]; entry < from.offsets[end]; ++entry) {
      target[entry] += summand(entry);
    }
    return;
  }
  term.each_row(begin, end, [&](Index row) {
    Index place = to.offsets[row];
    for (Index entry = from.offsets[row]; entry < from.offsets[row + 1]; ++entry) {
      while (to.columns[place] != from.columns[entry]) {
        ++place;
      }
      target[place] += summand(entry);
    }
  });
}

} // namespace

std::shared_ptr<const Pattern> union_pattern(const Problem &problem) {
  std::shared_ptr<const Pattern> all = problem.terms().front().matrix->pattern;
  for (const Term &term : problem.terms()) {
    const std::shared_ptr<const Pattern> &next = term.matrix->pattern;
    if (next != all && !includes(*all, *next)) {
      all = includes(*next, *all) ? next : merge(*all, *next);
    }
  }
  return all;
}

SparseMatrix assemble(const Problem &problem, std::shared_ptr<const Pattern> pattern,
                      std::span<const Complex> f, Team &team) {
  SparseMatrix sum;
  sum.pattern = std::move(pattern);
  sum.complex = problem.has_complex_term() || has_imaginary_part(f);
  const Index parts = width(sum.complex);
  sum.values.resize(sum.pattern->entries() * parts);
  team.split(sum.rows(), problem.stored_entries(), [&](Index begin, Index end, int) {
    std::fill(sum.values.begin() + sum.pattern->offsets[begin] * parts,
              sum.values.begin() + sum.pattern->offsets[end] * parts, 0.0);
    for (std::size_t k = 0; k < f.size(); ++k) {
      const Term &term = problem.terms()[k];
      with_scalar(term.matrix->complex, [&]<class Entry>() {
        with_scalar(sum.complex,
                    [&]<class T>() { add_term<Entry, T>(term, f[k], sum, begin, end); });
      });
    }
  });
  return sum;
}

void scale_rows(SparseMatrix &matrix, const Buffer<double> &factors) {
  const Index parts = width(matrix.complex);
  const Buffer<Index> &offsets = matrix.pattern->offsets;
  for (std::size_t row = 0; row < factors.size(); ++row) {
    for (Index i = offsets[row] * parts; i < offsets[row + 1] * parts; ++i) {
      matrix.values[i] *= factors[row];
    }
  }
}

} // namespace infgmres
