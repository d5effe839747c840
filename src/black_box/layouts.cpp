#include "black_box/layouts.hpp"

namespace infgmres::black_box {
namespace {

std::span<const std::int32_t> row_of(const Pattern &pattern, Index row) {
  return std::span(pattern.columns)
      .subspan(pattern.offsets[row], pattern.offsets[row + 1] - pattern.offsets[row]);
}

bool includes(const Pattern &whole, const Pattern &part) {
  for (Index row = 0; row < whole.rows(); ++row) {
    if (!std::ranges::includes(row_of(whole, row), row_of(part, row))) {
      return false;
    }
  }
  return true;
}

// Calls visit(entry of the part, the same entry of the whole).
template <class Visit> void match(const Pattern &part, const Pattern &whole, const Visit &visit) {
  for (Index row = 0; row < whole.rows(); ++row) {
    Index place = whole.offsets[row];
    for (Index entry = part.offsets[row]; entry < part.offsets[row + 1]; ++entry) {
      while (whole.columns[place] != part.columns[entry]) {
        ++place;
      }
      visit(entry, place);
    }
  }
}

void add_entry(Entries &entries, Index place, Complex value) {
  entries[0][place] += value.real();
  entries[1][place] += value.imag();
}

Complex number_at(const double *values, bool complex, Index place) {
  return complex ? as<Complex>(values)[place] : values[place];
}

double size_at(const Entries &entries, Index place) {
  return std::max(std::abs(entries[0][place]), std::abs(entries[1][place]));
}

} // namespace

MatrixLayout::MatrixLayout(Index rows)
    : pattern_(std::make_shared<Pattern>(Pattern{Buffer<Index>(rows + 1, 0), {}})),
      row_sizes_(rows), column_sizes_(rows) {}

void MatrixLayout::admit(const Problem &sample, const Coefficients &at_mu, EntryBasis &basis) {
  const std::shared_ptr<const Pattern> before = pattern_;
  for (const Term &term : sample.terms()) {
    if (!includes(*pattern_, *term.matrix->pattern)) {
      widen(*term.matrix->pattern);
    }
  }
  const bool unmeasured =
      std::ranges::count(row_sizes_, 0.0) + std::ranges::count(column_sizes_, 0.0) > 0;
  const bool measured = unmeasured && measure(entries(sample, at_mu));
  if (measured || pattern_ != before) {
    std::vector<Index> places(before->entries());
    match(*before, *pattern_, [&](Index entry, Index place) { places[entry] = place; });
    basis.spread(places, weights());
  }
}

void MatrixLayout::widen(const Pattern &other) {
  auto wider = std::make_shared<Pattern>();
  wider->offsets.push_back(0);
  for (Index row = 0; row < other.rows(); ++row) {
    std::ranges::set_union(row_of(*pattern_, row), row_of(other, row),
                           std::back_inserter(wider->columns));
    wider->offsets.push_back(std::ssize(wider->columns));
  }
  wider->columns.shrink_to_fit();
  pattern_ = std::move(wider);
}

// Says whether a row or a column got its size.
bool MatrixLayout::measure(const Entries &entries) {
  const std::vector<double> old_rows = row_sizes_;
  const std::vector<double> old_columns = column_sizes_;
  for (Index row = 0; row < pattern_->rows(); ++row) {
    for (Index place = pattern_->offsets[row]; place < pattern_->offsets[row + 1]; ++place) {
      const Index column = pattern_->columns[place];
      if (old_rows[row] == 0) {
        row_sizes_[row] = std::max(row_sizes_[row], size_at(entries, place));
      }
      if (old_columns[column] == 0) {
        column_sizes_[column] = std::max(column_sizes_[column], size_at(entries, place));
      }
    }
  }
  return row_sizes_ != old_rows || column_sizes_ != old_columns;
}

Buffer<double> MatrixLayout::weights() const {
  Buffer<double> weights(pattern_->entries());
  for (Index row = 0; row < pattern_->rows(); ++row) {
    for (Index place = pattern_->offsets[row]; place < pattern_->offsets[row + 1]; ++place) {
      const double size =
          std::sqrt(row_sizes_[row]) * std::sqrt(column_sizes_[pattern_->columns[place]]);
      weights[place] = size > 0 ? 1 / std::max(size, std::numeric_limits<double>::min()) : 0;
    }
  }
  return weights;
}

Entries MatrixLayout::entries(const Problem &sample, const Coefficients &at_mu) const {
  Entries entries{Buffer<double>(pattern_->entries(), 0.0),
                  Buffer<double>(pattern_->entries(), 0.0)};
  for (std::size_t k = 0; k < sample.terms().size(); ++k) {
    const SparseMatrix &matrix = *sample.terms()[k].matrix;
    match(*matrix.pattern, *pattern_, [&](Index entry, Index place) {
      add_entry(entries, place,
                times(at_mu.terms[k], number_at(matrix.values.data(), matrix.complex, entry)));
    });
  }
  return entries;
}

SparseMatrix MatrixLayout::matrix(Buffer<double> values) const {
  if (2 * std::ranges::count(values, 0.0) < std::ssize(values)) {
    return {pattern_, std::move(values)};
  }
  auto thin = std::make_shared<Pattern>();
  Buffer<double> kept;
  thin->offsets.push_back(0);
  for (Index row = 0; row < pattern_->rows(); ++row) {
    for (Index place = pattern_->offsets[row]; place < pattern_->offsets[row + 1]; ++place) {
      if (values[place] != 0) {
        thin->columns.push_back(pattern_->columns[place]);
        kept.push_back(values[place]);
      }
    }
    thin->offsets.push_back(std::ssize(kept));
  }
  return {std::move(thin), std::move(kept)};
}

Entries load_entries(const Problem &sample, const Coefficients &at_mu, Index columns) {
  const Index rows = sample.rows();
  Entries entries{Buffer<double>(rows * columns, 0.0), Buffer<double>(rows * columns, 0.0)};
  for (Index index = 0; index < sample.loads(); ++index) {
    const VectorView load = sample.load(index);
    for (Index row = 0; row < rows; ++row) {
      add_entry(entries, index % columns * rows + row,
                times(at_mu.loads[index / columns], number_at(load.data, load.complex, row)));
    }
  }
  return entries;
}

Buffer<double> load_weights(const Entries &entries, Index columns) {
  Buffer<double> weights(entries[0].size());
  const Index rows = std::ssize(weights) / std::max<Index>(columns, 1);
  for (Index column = 0; column < columns; ++column) {
    double size = 0;
    for (Index row = 0; row < rows; ++row) {
      size = std::max(size, size_at(entries, column * rows + row));
    }
    std::fill_n(&weights[column * rows], rows, std::isnormal(size) ? 1 / size : 1);
  }
  return weights;
}

} // namespace infgmres::black_box
