#include "storage/join.hpp"

#include "adjoint/adjoint.hpp"
#include "linalg/norms.hpp"

namespace infgmres {
namespace {

using Solutions = std::span<const Solution>;

template <class Pick> TallMatrix gathered(Solutions parts, const Distribution &rows, Pick pick) {
  const TallMatrix &model = pick(parts.front());
  const Index each = width(model.complex());
  TallMatrix result(rows.rows, model.complex());
  for (Index j = 0; j < model.columns(); ++j) {
    double *target = result.next_column();
    for (const Solution &part : parts) {
      const Distribution &own = part.distribution;
      const Index first = std::max(own.first_row, rows.first_row);
      const Index end = std::min(own.first_row + own.rows, rows.first_row + rows.rows);
      if (first < end) {
        convert(pick(part).column(j).data + (first - own.first_row) * width(pick(part).complex()),
                pick(part).complex(), end - first, target + (first - rows.first_row) * each,
                model.complex());
      }
    }
    result.keep_next_column();
  }
  return result;
}

// Gives x an adjoint if all of those have one, which `combine` makes from theirs.
template <class Combine> void combine_adjoints(Solutions all, Solution &x, const Combine &combine) {
  x.adjoint.reset();
  std::vector<Solution> w;
  for (const Solution &each : all) {
    if (each.outputs || !each.adjoint ||
        each.adjoint->own_columns != all.front().adjoint->own_columns) {
      return;
    }
    w.push_back(each.adjoint->w.whole());
  }
  if (const Adjoint &first = *all.front().adjoint; first.own_columns.empty()) {
    attach_adjoint(x, combine(w), first.problem);
  } else {
    attach_adjoint(x, first.own_columns, first.problem);
  }
}

// The squared norm of the rows that it has of its bases, over that of all rows. This tells the
// parts that do not know their rows.
double share_of_bases(const Solution &solution) {
  double own = 0;
  double all = 0;
  for (const Span &span : solution.spans) {
    const SmallMatrix &gram = span.model->gram;
    for (Index j = 0; j < span.vectors.columns(); ++j) {
      const VectorView column = span.vectors.column(j);
      const double whole = gram.rows() > 0 ? gram(j, j).real() : 1;
      own += sum_of_squares(column.data, column.doubles()) / whole;
      all += 1;
    }
  }
  return all > 0 ? own / all : 1;
}

bool is_whole(double share) { return std::abs(share - 1) < 1e-3; }

void place_old_parts(std::span<Solution> parts) {
  Index rows = 0;
  for (Solution &part : parts) {
    part.distribution.first_row = rows;
    rows += part.distribution.rows;
  }
  for (Solution &part : parts) {
    part.distribution.global_rows = rows;
  }
}

Solution join_parts(std::vector<Solution> parts) {
  const bool old = std::ranges::none_of(parts, &Distribution::is_part, &Solution::distribution);
  if (old) {
    place_old_parts(parts);
  }
  std::ranges::stable_sort(parts, {}, [](const Solution &part) {
    return std::pair(part.distribution.first_row, part.distribution.rows);
  });
  const Index all = parts.front().distribution.global_rows;
  const std::uint64_t run = run_id(parts.front());
  Index next = 0;
  for (const Solution &part : parts) {
    if (run_id(part) != run || part.distribution.global_rows != all) {
      fail(INFGMRES_ERROR_ARGUMENT, "the parts are not of one solution. To join bands, join the "
                                    "parts of each band first");
    }
    if (part.distribution.first_row < next) {
      fail(INFGMRES_ERROR_ARGUMENT, "row ", part.distribution.first_row,
           ", counted from 0, is in two of the parts");
    }
    if (part.distribution.first_row > next) {
      break;
    }
    next += part.distribution.rows;
  }
  if (next < all) {
    fail(INFGMRES_ERROR_ARGUMENT, "the part with row ", next, " of ", all,
         ", counted from 0, is missing");
  }
  Solution whole = with_rows(parts, {all, 0, all});
  if (old && !is_whole(share_of_bases(whole))) {
    fail(INFGMRES_ERROR_ARGUMENT, "a part is missing, or is given twice");
  }
  return whole;
}

std::uint64_t hash_of_formulas(const Formulas &formulas) {
  Fingerprint print;
  for (const std::vector<Expression> *list : {&formulas.terms, &formulas.loads}) {
    for (const Expression &formula : *list) {
      print << formula.text();
    }
    print << list->size();
  }
  return print.bits();
}

// What tells the two apart, or null.
const char *difference(const Solution &a, const Solution &b) {
  const auto near = [](double x, double y) { return std::abs(x - y) <= 1e-12 * x; };
  if (a.outputs != b.outputs || a.declared != b.declared ||
      a.view.transposed != b.view.transposed || a.view.columns != b.view.columns) {
    return "what they keep: x, the declared outputs or others";
  }
  if (a.distribution.rows != b.distribution.rows || a.columns != b.columns) {
    return "their sizes";
  }
  if (hash_of_formulas(*a.formulas) != hash_of_formulas(*b.formulas)) {
    return "their coefficients";
  }
  if (!std::ranges::equal(a.goal.output_norms, b.goal.output_norms, near)) {
    return "their outputs";
  }
  if (a.problem_id != b.problem_id) {
    return "a matrix, a load, an output or a constant";
  }
  return a.extraction != b.extraction ? "the option extraction" : nullptr;
}

void loosen(Goal &goal, const Goal &other) {
  goal.tolerance = std::max(goal.tolerance, other.tolerance);
  goal.error_tolerance = std::max(goal.error_tolerance, other.error_tolerance);
  goal.output_floor = std::max(goal.output_floor, other.output_floor);
  goal.sharp_loss = std::max(goal.sharp_loss, other.sharp_loss);
  goal.bounds_residual = goal.bounds_residual && other.bounds_residual;
  goal.bounds_x = goal.bounds_x && other.bounds_x;
  goal.vanishing.resize(std::min(goal.vanishing.size(), other.vanishing.size()));
  std::ranges::transform(goal.vanishing, other.vanishing, goal.vanishing.begin(),
                         [](char one, char two) { return std::min(one, two); });
}

Solution join_bands(Solutions bands) {
  Solution result = bands.front();
  for (Index i = 1; i < std::ssize(bands); ++i) {
    const Solution &band = bands[i];
    if (band.formulas->misfit || result.formulas->misfit) {
      fail(INFGMRES_ERROR_ARGUMENT, "the bands of a black box cannot be joined, since each has a "
                                    "fit of its own");
    }
    if (band.problem_id == 0 || result.problem_id == 0) {
      fail(INFGMRES_ERROR_ARGUMENT,
           "bands of a family's design, or those that releases before 1.3 saved, cannot be joined, "
           "since they do not say which problem they solve");
    }
    if (const char *what = difference(result, band)) {
      fail(INFGMRES_ERROR_ARGUMENT, "the solutions 1 and ", i + 1,
           " are not of one problem: they differ in ", what);
    }
    result.append(band);
    loosen(result.goal, band.goal);
  }
  combine_adjoints(bands, result, join_bands);
  return result;
}

} // namespace

std::uint64_t run_id(const Solution &solution) {
  Fingerprint print;
  print << solution.columns << solution.output_count() << solution.outputs;
  for (const Span &span : solution.spans) {
    for (const double size : span.model->residual.load_norms) {
      print << size;
    }
    for (const double size : span.model->residual.rounding) {
      print << size;
    }
    print << span.model->rank();
  }
  for (const auto &[mu, piece] : solution.anchors) {
    print << mu << piece;
  }
  for (const auto &[mu, point] : solution.points) {
    if (point->direct) {
      print << mu << (point->slope != nullptr);
    }
  }
  return hash(print.bits(), hash_of_formulas(*solution.formulas));
}

Solution with_rows(std::span<const Solution> parts, const Distribution &rows) {
  Solution result = parts.front();
  result.distribution = rows;
  result.threads = rows.sum != nullptr ? 1 : result.threads;
  for (std::size_t i = 0; i < result.spans.size(); ++i) {
    result.spans[i].vectors = gathered(
        parts, rows, [&](const Solution &part) -> auto & { return part.spans[i].vectors; });
  }
  for (auto &entry : result.points) {
    const Complex mu = entry.first;
    PointValue point = *entry.second;
    if (!point.direct) {
      continue;
    }
    point.x = gathered(
        parts, rows, [&](const Solution &part) -> auto & { return part.points.at(mu)->x; });
    if (point.slope) {
      PointValue slope = *point.slope;
      slope.x = gathered(
          parts,
          rows, [&](const Solution &part) -> auto & { return part.points.at(mu)->slope->x; });
      point.set_slope(std::move(slope));
    }
    entry.second = std::make_shared<PointValue>(std::move(point));
  }
  combine_adjoints(parts, result, [&](Solutions w) {
    const auto differs = [&](const Solution &each) { return run_id(each) != run_id(w.front()); };
    if (std::ranges::any_of(w, differs)) {
      fail(INFGMRES_ERROR_ARGUMENT, "the adjoints of the parts are not of one solution");
    }
    return with_rows(w, rows);
  });
  return result;
}

Solution join_solutions(std::vector<Solution> all) {
  const auto is_part = [](const Solution &each) {
    return each.distribution.is_part() ||
           (each.problem_id == 0 && !each.outputs && !is_whole(share_of_bases(each)));
  };
  if (std::ranges::any_of(all, is_part)) {
    return join_parts(std::move(all));
  }
  if (std::ranges::any_of(all,
                          [](const Solution &each) { return each.outputs && each.declared; })) {
    for (Solution &each : all) {
      each = each.declared_outputs();
    }
  }
  return join_bands(all);
}

} // namespace infgmres
