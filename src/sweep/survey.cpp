#include "sweep/survey.hpp"

#include "linalg/blas_threads.hpp"

namespace infgmres {

void survey(Builder &builder, std::span<const Complex> mu, const VisitAccuracy &visit) {
  if (mu.empty()) {
    return;
  }
  const Solution solution = builder.known_solution();
  const Index rank = std::ranges::max(solution.pieces, {}, &Piece::rank).rank;
  const Index fits_at_once = builder.fits_at_once(rank);
  for (Index first = 0; first < std::ssize(mu); first += fits_at_once) {
    const std::span batch = mu.subspan(first, std::min(fits_at_once, std::ssize(mu) - first));
    const std::vector<Coefficients> values = builder.coefficients(batch);
    std::vector<std::pair<Fit, Index>> fits(batch.size());
    {
      const BlasThreads serial;
      const Index count = std::ssize(batch);
      builder.space.machine.team.deal(count, count * work_of_fit(rank), [&](Index i, int) {
        if (!solution.points.contains(batch[i])) {
          fits[i] = solution.fit(batch[i], values[i]);
        }
      });
    }
    for (Index i = 0; i < std::ssize(batch); ++i) {
      if (const auto known = solution.points.find(batch[i]); known != solution.points.end()) {
        visit(first + i, known->second->accuracy, std::nullopt);
      } else {
        visit(first + i, fits[i].first.accuracy, fits[i].second);
      }
    }
  }
}

void take_stock(Builder &builder, TargetTable &table) {
  const SmallVector mu = table.open_values(table.all());
  for (Index first = 0; first < table.size(); first += 1024) {
    const std::vector<Coefficients> values = builder.coefficients(
        std::span(mu).subspan(first, std::min<Index>(1024, table.size() - first)));
    for (Index i = 0; i < std::ssize(values); ++i) {
      if (!values[i].finite()) {
        table.give_up(first + i, Verdict::undefined);
      }
    }
  }
  const Goal goal = builder.goal();
  const bool always = builder.options.direct == Direct::always;
  for (std::vector<Index> open = table.open_in(table.all());
       !open.empty() && builder.archive.has_estimates();
       open = table.refine(goal.bounds_residual ? goal.tolerance : 0)) {
    survey(builder, table.values(open),
           [&](Index i, const Accuracy &accuracy, std::optional<Index> piece) {
             const Target &target = table[open[i]];
             const Finding finding(accuracy, goal);
             const bool direct = builder.archive.has_direct(target.mu);
             if (finding.shortfall.met() && !accuracy.errors.empty() &&
                 (target.in_interval ? !direct : direct || !always)) {
               if (piece && *piece < builder.archive.pieces()) {
                 builder.archive.anchor(target.mu, *piece);
               }
               table.settle(open[i], finding, Verdict::open);
             }
           });
  }
}

} // namespace infgmres
