#include "family/design_system.hpp"

namespace infgmres {
namespace {

// Terms whose coefficients are `factors` times that of the first.
struct TermGroup {
  std::vector<Index> terms;
  SmallVector factors;
};

std::optional<Complex> common_ratio(std::span<const Coefficients> values, Index term, Index other) {
  const Coefficients &largest = *std::ranges::max_element(
      values, {}, [&](const Coefficients &each) { return abs_squared(each.terms[other]); });
  const Complex factor = largest.terms[term] / largest.terms[other];
  const bool holds = std::ranges::all_of(values, [&](const Coefficients &each) {
    const Complex miss = each.terms[term] - times(factor, each.terms[other]);
    return std::abs(miss.real()) + std::abs(miss.imag()) <=
           8 * epsilon * (std::abs(each.terms[term].real()) + std::abs(each.terms[term].imag()));
  });
  return holds && is_finite(factor) ? std::optional(factor) : std::nullopt;
}

std::vector<TermGroup> proportional_terms(std::span<const Coefficients> values, Index terms) {
  std::vector<TermGroup> groups;
  for (Index k = 0; k < terms && !values.empty(); ++k) {
    std::optional<Complex> factor;
    auto group = groups.begin();
    for (; group != groups.end(); ++group) {
      factor = common_ratio(values, k, group->terms.front());
      if (factor) {
        break;
      }
    }
    TermGroup &chosen = factor ? *group : groups.emplace_back();
    chosen.terms.push_back(k);
    chosen.factors.push_back(factor.value_or(1));
  }
  return groups;
}

SmallMatrix sum_of(const TermGroup &group, std::span<const SmallMatrix> terms) {
  SmallMatrix sum = terms[group.terms.front()];
  for (std::size_t i = 1; i < group.terms.size(); ++i) {
    add_multiple(group.factors[i], terms[group.terms[i]].all(), sum.all());
  }
  return sum;
}

std::vector<double> summed_rounding(std::span<const TermGroup> groups,
                                    std::span<const double> rounding, Index terms) {
  std::vector<double> sums;
  for (Index j = 0; j < std::ssize(rounding) / terms; ++j) {
    for (const TermGroup &group : groups) {
      double &sum = sums.emplace_back(0);
      for (std::size_t i = 0; i < group.terms.size(); ++i) {
        sum += std::abs(group.factors[i]) * rounding[j * terms + group.terms[i]];
      }
    }
  }
  return sums;
}

} // namespace

DesignSystem::DesignSystem(const Model &whole, const SmallMatrix &output_rows, const Gauges &sums,
                           const Piece &serving, std::span<const Coefficients> given)
    : model(whole), piece(serving),
      outputs(output_rows.rows()), projection{{},
                                              whole.projection.loads,
                                              whole.projection.symmetric},
      load_gauges(whole.witness.loads.enlarged(2 * gauge_rows, whole.witness.loads.columns())) {
  const std::vector<TermGroup> groups = proportional_terms(given, model.residual.terms);
  for (const Coefficients &each : given) {
    values.push_back({{}, each.loads});
    for (const TermGroup &group : groups) {
      values.back().terms.push_back(each.terms[group.terms.front()]);
    }
  }
  gauges = output_rows.enlarged(row_of_images(std::ssize(groups)), model.rank());
  for (Index j = 0; j < model.rank(); ++j) {
    for (Index i = 0; i < gauge_rows; ++i) {
      gauges(row_of_y() + i, j) = random_number(j, 400 + i) * std::sqrt(3.0 / gauge_rows);
    }
  }
  gauges.assign(row_of_x(), 0, sums.lengths);
  for (const TermGroup &group : groups) {
    const Index row = row_of_images(terms());
    gauges.assign(row, 0, sum_of(group, model.witness.terms));
    gauges.assign(row + gauge_rows, 0, sum_of(group, sums.residual.terms));
    const SmallMatrix &term = projection.terms.emplace_back(sum_of(group, model.projection.terms));
    tall_terms.emplace_back(term, has_imaginary_part(term.all()));
  }
  for (Index i = 0; i < outputs; ++i) {
    gauge_norms.push_back(euclidean_norm(SmallMatrix(gauges.part(i, 1, 0, model.rank())).all()));
  }
  gauge_norms.resize(outputs + 2);
  load_gauges.assign(gauge_rows, 0, sums.residual.loads);
  rounding = summed_rounding(groups, model.residual.rounding, model.residual.terms);
  balanced_rounding = model.balanced_rounding.empty()
                          ? rounding
                          : summed_rounding(groups, model.balanced_rounding, model.residual.terms);
}

SmallMatrix summed_loads(const SmallMatrix &loads, std::span<const Complex> g, Index rows) {
  const Index columns = loads.columns() / std::ssize(g);
  SmallMatrix sum(rows, columns);
  for (Index load = 0; load < loads.columns(); ++load) {
    add_multiple(g[load / columns], loads.column(load).first(rows), sum.column(load % columns));
  }
  return sum;
}

} // namespace infgmres
