#include "problem/compressed_input.hpp"

#include "base/error.hpp"
#include "base/limits.hpp"
#include "linalg/norms.hpp"
#include "linalg/vector.hpp"

#include <algorithm>
#include <numeric>

namespace infgmres {
namespace {

constexpr Index rows_at_once = 4096;

// A copy is bound by memory, and only a long one is worth starting a thread.
constexpr int most_threads = 4;
constexpr Index entries_per_unit_of_work = 16;

// Inf or NaN times zero is NaN, so one vectorized pass tests all values.
bool any_not_finite(const double *values, Index count) {
  return std::isnan(sum_of_squares(values, count, 0.0));
}

template <class Integer> class Importer {
public:
  Importer(const CompressedInput<Integer> &input, Team &team)
      : input_(input), base_(has(INFGMRES_ONE_BASED) ? 1 : 0), team_(team) {}

  SparseMatrix import(std::span<const std::shared_ptr<const Pattern>> known) {
    check_offsets();
    const bool plain_rows = !has(INFGMRES_CSC | INFGMRES_SYMMETRIC | INFGMRES_HERMITIAN);
    SparseMatrix matrix;
    if (plain_rows) {
      matrix.pattern = find_equal(known);
    }
    const bool sorted = matrix.pattern || check_indices();
    matrix.complex = has_imaginary_part({input_.values, entries(), has(INFGMRES_COMPLEX)});
    if (plain_rows && sorted) {
      matrix.pattern = matrix.pattern ? matrix.pattern : copy_pattern();
      copy_values(matrix);
      return matrix;
    }
    check_values(0, entries());
    check_triangle();
    with_scalar(matrix.complex, [&]<class T>() { rearrange<T>(matrix); });
    const auto equal = std::ranges::find_if(known, [&](auto &p) { return *p == *matrix.pattern; });
    if (equal != known.end()) {
      matrix.pattern = *equal;
    }
    return matrix;
  }

private:
  [[nodiscard]] bool has(int flags) const { return (input_.flags & flags) != 0; }
  [[nodiscard]] Index offset(Index line) const { return Index{input_.offsets[line]} - base_; }
  [[nodiscard]] Index index(Index entry) const { return Index{input_.indices[entry]} - base_; }
  [[nodiscard]] Index entries() const { return offset(input_.rows); }
  [[nodiscard]] Complex value(Index entry) const {
    return has(INFGMRES_COMPLEX) ? as<Complex>(input_.values)[entry] : input_.values[entry];
  }

  // Calls visit(line, entry); a line is a row, or a column in CSC.
  template <class Visit> void for_each_entry(const Visit &visit) const {
    for (Index line = 0; line < input_.rows; ++line) {
      for (Index entry = offset(line), end = offset(line + 1); entry < end; ++entry) {
        visit(line, entry);
      }
    }
  }

  [[nodiscard]] std::string place(Index line, Index entry) const {
    const bool by_column = has(INFGMRES_CSC);
    return join("row ", (by_column ? index(entry) : line) + base_, ", column ",
                (by_column ? line : index(entry)) + base_);
  }

  // Calls visit(begin, end) for short blocks of [0, count), from several threads.
  template <class Visit> void for_each_block(Index count, const Visit &visit) const {
    team_.split(count, count / entries_per_unit_of_work, [&](Index first, Index last, int) {
      for (Index begin = first; begin < last; begin += rows_at_once) {
        visit(begin, std::min(begin + rows_at_once, last));
      }
    });
  }

  // In blocks without a branch, which vectorize.
  template <class Stored>
  bool same_numbers(const Buffer<Stored> &stored, const Integer *given) const {
    std::atomic<bool> same = true;
    for_each_block(std::ssize(stored), [&](Index begin, Index end) {
      if (!same) {
        return;
      }
      Index differences = 0;
      for (Index i = begin; i < end; ++i) {
        differences |= (stored[i] + base_) ^ given[i];
      }
      if (differences != 0) {
        same = false;
      }
    });
    return same;
  }

  void check_offsets() const {
    if (has(INFGMRES_SYMMETRIC) && has(INFGMRES_HERMITIAN)) {
      fail(INFGMRES_ERROR_ARGUMENT, "flags has both INFGMRES_SYMMETRIC and INFGMRES_HERMITIAN");
    }
    if (input_.offsets[0] != base_) {
      fail(INFGMRES_ERROR_ARGUMENT, "offsets[0] is ", input_.offsets[0], " but must be ", base_,
           base_hint(base_, input_.offsets[0] == 1 - base_));
    }
    for (Index line = 0; line < input_.rows; ++line) {
      if (input_.offsets[line + 1] < input_.offsets[line]) {
        fail(INFGMRES_ERROR_ARGUMENT, "offsets decrease: offsets[", line + 1, "] is ",
             input_.offsets[line + 1], " after ", input_.offsets[line]);
      }
    }
    if (entries() > limits::entries) {
      fail(INFGMRES_ERROR_LIMIT, "offsets[", input_.rows, "] claims ", entries(),
           " entries, and the limit is ", limits::entries);
    }
    if (entries() > 0 && (input_.indices == nullptr || input_.values == nullptr)) {
      fail(INFGMRES_ERROR_ARGUMENT, input_.indices == nullptr ? "indices" : "values", " is NULL");
    }
  }

  // True if every line is strictly increasing.
  [[nodiscard]] bool check_indices() const {
    bool sorted = true;
    for_each_entry([&](Index line, Index entry) {
      const Index given = input_.indices[entry];
      if (given < base_ || given >= input_.rows + base_) {
        fail(INFGMRES_ERROR_ARGUMENT, "indices[", entry, "] is ", given, " in ",
             has(INFGMRES_CSC) ? "column " : "row ", line + base_, ", outside ", base_, "..",
             input_.rows - 1 + base_, base_hint(base_, given == (base_ == 0 ? input_.rows : 0)));
      }
      sorted = sorted && (entry == offset(line) || input_.indices[entry - 1] < given);
    });
    return sorted;
  }

  // Of the entries [begin, end); the message names the first bad one of all.
  void check_values(Index begin, Index end) const {
    const Index parts = width(has(INFGMRES_COMPLEX));
    if (any_not_finite(input_.values + begin * parts, (end - begin) * parts)) {
      for_each_entry([&](Index line, Index entry) {
        if (!is_finite(value(entry))) {
          fail(INFGMRES_ERROR_ARGUMENT, "values[", entry, "] is ", value(entry), " at ",
               place(line, entry), ", and must be finite");
        }
      });
    }
  }

  // A block at a time, so that the check finds it in cache.
  void copy_values(SparseMatrix &matrix) const {
    const bool complex = has(INFGMRES_COMPLEX);
    matrix.values.resize(entries() * width(matrix.complex));
    for_each_block(entries(), [&](Index begin, Index end) {
      convert(input_.values + begin * width(complex), complex, end - begin,
              &matrix.values[begin * width(matrix.complex)], matrix.complex);
      check_values(begin, end);
    });
  }

  void check_triangle() const {
    if (!has(INFGMRES_SYMMETRIC | INFGMRES_HERMITIAN)) {
      return;
    }
    Index side = 0;
    for_each_entry([&](Index line, Index entry) {
      const Index distance = index(entry) - line;
      if ((distance < 0 && side > 0) || (distance > 0 && side < 0)) {
        fail(INFGMRES_ERROR_ARGUMENT, "flags promises one triangle, but indices[", entry, "] at ",
             place(line, entry), " is in the other; for a whole matrix leave out ",
             has(INFGMRES_HERMITIAN) ? "INFGMRES_HERMITIAN" : "INFGMRES_SYMMETRIC");
      }
      side = distance == 0 ? side : distance;
      if (distance == 0 && has(INFGMRES_HERMITIAN) &&
          std::abs(value(entry).imag()) > 16 * epsilon * std::abs(value(entry).real())) {
        fail(INFGMRES_ERROR_ARGUMENT, "values[", entry, "] is ", value(entry), " at ",
             place(line, entry), ", but the diagonal of a Hermitian matrix is real");
      }
    });
  }

  [[nodiscard]] std::shared_ptr<const Pattern>
  find_equal(std::span<const std::shared_ptr<const Pattern>> known) const {
    for (const auto &pattern : known) {
      if (same_numbers(pattern->offsets, input_.offsets) &&
          same_numbers(pattern->columns, input_.indices)) {
        return pattern;
      }
    }
    return nullptr;
  }

  [[nodiscard]] std::shared_ptr<const Pattern> copy_pattern() const {
    auto pattern = std::make_shared<Pattern>();
    pattern->offsets.resize(input_.rows + 1);
    pattern->columns.resize(entries());
    const auto from_zero = [this](Integer given) { return given - base_; };
    std::transform(input_.offsets, input_.offsets + input_.rows + 1, pattern->offsets.begin(),
                   from_zero);
    for_each_block(entries(), [&](Index begin, Index end) {
      std::transform(input_.indices + begin, input_.indices + end, &pattern->columns[begin],
                     from_zero);
    });
    return pattern;
  }

  // Calls visit(row, column, value) for the entries of the whole matrix, mirrored ones too.
  template <class Visit> void for_each_element(const Visit &visit) const {
    for_each_entry([&](Index line, Index entry) {
      const Index row = has(INFGMRES_CSC) ? index(entry) : line;
      const Index column = has(INFGMRES_CSC) ? line : index(entry);
      visit(row, column, value(entry));
      if (row != column && has(INFGMRES_SYMMETRIC | INFGMRES_HERMITIAN)) {
        visit(column, row, has(INFGMRES_HERMITIAN) ? std::conj(value(entry)) : value(entry));
      }
    });
  }

  // Buckets the elements by row, then sorts each row and sums its duplicates.
  template <class T> void rearrange(SparseMatrix &matrix) const {
    struct Element {
      std::int32_t column;
      T value;
    };
    Buffer<Index> ends(input_.rows + 1, 0);
    for_each_element([&](Index row, Index, Complex) { ++ends[row + 1]; });
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    Buffer<Element> elements(ends.back());
    for_each_element([&](Index row, Index column, Complex number) {
      elements[ends[row]++] = {static_cast<std::int32_t>(column), narrow<T>(number)};
    });

    auto pattern = std::make_shared<Pattern>();
    pattern->offsets.assign(input_.rows + 1, 0);
    Index kept = 0;
    for (Index row = 0, begin = 0; row < input_.rows; begin = ends[row++]) {
      const std::span line = std::span(elements).subspan(begin, ends[row] - begin);
      if (!std::ranges::is_sorted(line, {}, &Element::column)) {
        std::ranges::sort(line, {}, &Element::column);
      }
      for (const Element element : line) {
        if (kept == pattern->offsets[row] || elements[kept - 1].column != element.column) {
          elements[kept++] = element;
        } else if (!is_finite(elements[kept - 1].value += element.value)) {
          fail(INFGMRES_ERROR_ARGUMENT, "the duplicate values at row ", row + base_, ", column ",
               element.column + base_, " overflow when summed");
        }
      }
      pattern->offsets[row + 1] = kept;
    }
    pattern->columns.resize(kept);
    matrix.values.resize(kept * width(is_complex<T>));
    for (Index entry = 0; entry < kept; ++entry) {
      pattern->columns[entry] = elements[entry].column;
      as<T>(matrix.values.data())[entry] = elements[entry].value;
    }
    matrix.pattern = std::move(pattern);
  }

  CompressedInput<Integer> input_;
  Index base_;
  Team &team_;
};

} // namespace

template <class Integer>
SparseMatrix import_matrix(const CompressedInput<Integer> &input,
                           std::span<const std::shared_ptr<const Pattern>> known) {
  Team team(std::min(available_threads(), most_threads));
  return Importer<Integer>(input, team).import(known);
}

template SparseMatrix import_matrix(const CompressedInput<std::int32_t> &,
                                    std::span<const std::shared_ptr<const Pattern>>);
template SparseMatrix import_matrix(const CompressedInput<std::int64_t> &,
                                    std::span<const std::shared_ptr<const Pattern>>);

const char *base_hint(Index base, bool likely) {
  if (!likely) {
    return "";
  }
  return base == 0 ? "; if the indices are 1-based, pass INFGMRES_ONE_BASED"
                   : "; if the indices are 0-based, leave out INFGMRES_ONE_BASED";
}

void check_finite(const char *name, const double *values, Index count, bool complex) {
  const Index doubles = count * width(complex);
  if (any_not_finite(values, doubles)) {
    const Index place =
        std::find_if(values, values + doubles, [](double x) { return !is_finite(x); }) - values;
    fail(INFGMRES_ERROR_ARGUMENT, complex && place % 2 != 0 ? "the imaginary part of " : "", name,
         "[", place / width(complex), "] is ", values[place], ", and must be finite");
  }
}

} // namespace infgmres
