#include "solution/solution.hpp"

#include "linalg/norms.hpp"
#include "solution/derivative.hpp"

namespace infgmres {
namespace {

// The pieces that may serve mu, the likeliest first: that of the nearest target, the largest of its
// span, and those of the nearest target on the other side.
std::vector<Index> candidates(const Solution &solution, Complex mu) {
  std::vector<std::pair<double, Index>> nearest;
  // Targets are sorted by real part, so the search can stop where that alone is too far. Off a
  // line it is cut short.
  const auto search = [&](auto place, const auto &end) {
    std::pair best(infinity, Index{-1});
    for (int left = 256; place != end && left > 0; ++place, --left) {
      if (std::abs(place->first.real() - mu.real()) >= best.first) {
        break;
      }
      best = std::min(best, {std::abs(place->first - mu), place->second});
    }
    if (best.second >= 0) {
      nearest.push_back(best);
    }
  };
  const auto after = solution.anchors.lower_bound(mu);
  search(after, solution.anchors.end());
  search(std::make_reverse_iterator(after), solution.anchors.rend());
  std::ranges::sort(nearest);

  std::vector<Index> pieces;
  const auto add = [&](Index piece) {
    if (std::ranges::find(pieces, piece) == pieces.end()) {
      pieces.push_back(piece);
    }
  };
  const Index last = std::ssize(solution.pieces) - 1;
  for (const auto &[distance, piece] : nearest) {
    add(piece);
    Index largest = piece;
    for (Index other = piece;
         other <= last && solution.pieces[other].basis == solution.pieces[piece].basis; ++other) {
      largest = solution.pieces[other].extent > 0 ? other : largest;
    }
    add(largest);
  }
  // The last piece of a run that was cut short has no targets yet.
  if (pieces.empty() || solution.pieces[last].extent == 0) {
    add(last);
  }
  return pieces;
}

std::uint64_t hash_of_entries(VectorView x) {
  std::uint64_t sum = 0;
  for (Index i = 0; i < x.rows; ++i) {
    sum += hash_of_entry(x.complex ? as<Complex>(x.data)[i] : x.data[i], i);
  }
  return sum;
}

// `choice` identifies c, and `times` gives this process's part of c^T times long columns.
template <class Times>
Solution outputs_of(const Solution &whole, bool complex, std::vector<double> squares,
                    const Fingerprint &choice, const Times &times) {
  if (whole.view.transposed) {
    whole.require_plain_view("a choice among the outputs");
  }
  Communicator communicator(whole.distribution);
  const auto summed = [&](const TallMatrix &matrix) {
    SmallMatrix entries;
    communicator.agree_on([&] { entries = times(matrix); });
    communicator.sum(entries.all());
    return entries;
  };
  Solution result = whole;
  communicator.sum(std::span(squares));
  result.goal.vanishing.clear();
  result.goal.output_norms = std::move(squares);
  for (double &size : result.goal.output_norms) {
    size = std::sqrt(size);
  }
  for (Span &span : result.spans) {
    span.outputs = summed(span.vectors);
    span.vectors = TallMatrix(span.outputs, complex || span.vectors.complex());
  }
  std::erase_if(result.points, [](const auto &point) { return !point.second->direct; });
  const Index count = result.output_count();
  const auto projected = [&](const PointValue &point) {
    Accuracy accuracy = point.accuracy;
    accuracy.outputs = summed(whole.outputs ? TallMatrix(accuracy.outputs, true) : point.x);
    accuracy.output_errors.clear();
    accuracy.vanishing.clear();
    for (Index place = 0; place < count * whole.columns; ++place) {
      const double error = accuracy.errors[place / count].total() * accuracy.norms[place / count];
      accuracy.output_errors.push_back({0, result.goal.output_norms[place % count] * error});
    }
    return PointValue{true, {}, std::move(accuracy)};
  };
  for (auto &[mu, point] : result.points) {
    PointValue value = projected(*point);
    if (point->slope) {
      value.set_slope(projected(*point->slope));
    }
    point = std::make_shared<PointValue>(std::move(value));
  }
  result.problem_id = whole.problem_id == 0 ? 0 : hash(whole.problem_id, choice.bits());
  result.output_labels.clear();
  result.distribution = {count, 0, count};
  result.complex_data = complex || whole.complex_data;
  result.outputs = true;
  result.declared = false;
  result.adjoint.reset();
  return result;
}

} // namespace

SmallVector MuArray::to_vector() const {
  SmallVector values(count);
  convert(numbers, complex, count, reinterpret_cast<double *>(values.data()), true);
  return values;
}

void Solution::require_plain_view(const char *what) const {
  if (view.transposed) {
    fail(INFGMRES_ERROR_STATE,
         "only the outputs of this solution were formed, which was cheaper than x, so it lacks "
         "what is needed for ",
         what, ": solve with goal=all or keep=all");
  }
  if (!view.plain()) {
    fail(INFGMRES_ERROR_STATE, "this adjoint is some of the columns of x: ask x for ", what);
  }
}

Index Solution::rank() const {
  Index vectors = 0;
  for (const Span &span : spans) {
    vectors += span.model->rank();
  }
  return vectors;
}

void Solution::append(const Solution &other) {
  for (const auto &[mu, piece] : other.anchors) {
    anchors[mu] = piece + std::ssize(pieces);
    points.erase(mu);
  }
  for (const auto &[mu, point] : other.points) {
    points[mu] = point;
  }
  for (const Piece &piece : other.pieces) {
    pieces.emplace_back(piece).basis += std::ssize(spans);
  }
  spans.insert(spans.end(), other.spans.begin(), other.spans.end());
}

void Solution::follow(const Solution &source, std::function<Solution(const Solution &)> change) {
  if (source.completed) {
    completed = std::make_shared<Deferred<Solution>>(
        [from = source.completed, change = std::move(change)] { return change(from->get()); });
  }
}

void Solution::amend(const std::function<void(Solution &)> &change) {
  change(*this);
  follow(*this, [change](Solution all) {
    change(all);
    return all;
  });
}

const Solution &Solution::serving(MuArray mu) const {
  for (Index i = 0; completed && i < mu.count; ++i) {
    if (!points.contains(mu[i]) && !anchors.contains(mu[i])) {
      return whole();
    }
  }
  return *this;
}

Fitter Solution::fitter(Index piece, bool with_outputs) const {
  static const SmallMatrix none;
  const Span &span = spans[pieces[piece].basis];
  return {*span.model, with_outputs ? span.outputs : none, pieces[piece], goal, extraction};
}

std::pair<Fit, Index> Solution::fit(Complex mu, const Coefficients &values) const {
  std::pair<Fit, Index> best{{}, -1};
  for (const Index piece : candidates(*this, mu)) {
    // A piece without an estimate must neither hide the error that another has found, nor replace
    // an x that is known to be right.
    const bool blind = best.second >= 0 && pieces[piece].extent == 0;
    const Shortfall known = best.first.shortfall;
    if (blind &&
        (known.residual <= 1 || (!best.first.accuracy.errors.empty() && known.error <= 1))) {
      break;
    }
    Fit fit = fitter(piece, declared).fit(mu, values, true);
    if (best.second < 0 ||
        (blind ? fit.shortfall.residual < known.residual : fit.shortfall.better_than(known))) {
      best = {std::move(fit), piece};
    }
    if (best.first.shortfall.curable == 0) {
      break;
    }
  }
  return best;
}

std::pair<Fit, Index> Solution::derivative(Complex mu, const Coefficients &values,
                                           const Coefficients &slopes) const {
  std::pair<Fit, Index> best{{}, -1};
  for (const Index piece : candidates(*this, mu)) {
    if (best.second >= 0 && pieces[piece].extent == 0 && !best.first.accuracy.errors.empty()) {
      break;
    }
    const Fitter each = fitter(piece, declared);
    Fit slope = judged_derivative(each, values, slopes, each.fit(mu, values, true));
    if (best.second < 0 || slope.shortfall.better_than(best.first.shortfall)) {
      best = {std::move(slope), piece};
    }
    if (best.first.shortfall.curable == 0) {
      break;
    }
  }
  return best;
}

Solution Solution::declared_outputs() const {
  Solution result = *this;
  if (outputs) {
    return result;
  }
  for (Span &span : result.spans) {
    const bool complex = has_imaginary_part(span.outputs.all());
    span.vectors = TallMatrix(span.outputs, complex);
  }
  for (auto &[mu, point] : result.points) {
    if (point->x.columns() > 0) {
      point = std::make_shared<PointValue>(point->without_x());
    }
  }
  result.distribution = {output_count(), 0, output_count()};
  result.complex_data = complex_data || complex_outputs;
  result.outputs = true;
  result.follow(*this, &Solution::declared_outputs);
  return result;
}

Solution Solution::project(Index count, const double *c, bool complex) const {
  const Index rows = distribution.rows;
  // Processes must agree on the type, so they go by the flag alone.
  const bool complex_result =
      distribution.sum != nullptr ? complex : has_imaginary_part({c, rows * count, complex});
  std::vector<double> squares(count);
  for (Index j = 0; j < count; ++j) {
    squares[j] = sum_of_squares(c + j * rows * width(complex), rows * width(complex));
  }
  Fingerprint choice;
  choice << static_cast<double>(
      distribution.sum != nullptr ? 0 : hash_of_entries({c, rows * count, complex}));
  Solution result =
      outputs_of(*this, complex_result, std::move(squares), choice,
                 [&](const TallMatrix &u) { return u.left_product(c, count, complex); });
  if (completed) {
    result.follow(*this,
                  [count, complex, kept = std::vector(c, c + count * rows * width(complex))](
                      const Solution &all) { return all.project(count, kept.data(), complex); });
  }
  return result;
}

Solution Solution::select(std::span<const Index> rows) const {
  const auto local = [&](Index i) {
    const Index row = rows[i] - distribution.first_row;
    return row >= 0 && row < distribution.rows ? row : -1;
  };
  std::vector<double> squares(rows.size());
  Fingerprint choice;
  for (Index i = 0; i < std::ssize(rows); ++i) {
    squares[i] = local(i) >= 0 ? 1 : 0;
    choice << static_cast<double>(rows[i]);
  }
  Solution result = outputs_of(*this, false, std::move(squares), choice, [&](const TallMatrix &u) {
    SmallMatrix entries(std::ssize(rows), u.columns());
    for (Index j = 0; j < entries.columns(); ++j) {
      const double *column = u.column(j).data;
      for (Index i = 0; i < entries.rows(); ++i) {
        if (const Index row = local(i); row >= 0) {
          entries(i, j) = u.complex() ? as<Complex>(column)[row] : column[row];
        }
      }
    }
    return entries;
  });
  result.follow(*this, [kept = std::vector(rows.begin(), rows.end())](const Solution &all) {
    return all.select(kept);
  });
  return result;
}

} // namespace infgmres
