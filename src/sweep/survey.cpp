#include "sweep/survey.hpp"

#include "linalg/blas_threads.hpp"

namespace infgmres {

void survey(Run &run, std::span<const Complex> mu, const VisitAccuracy &visit) {
  constexpr Index fits_at_once = 256;
  if (mu.empty()) {
    return;
  }
  const Solution solution = run.solution();
  const Index rank = std::ranges::max(solution.pieces, {}, &Piece::rank).rank;
  for (Index first = 0; first < std::ssize(mu); first += fits_at_once) {
    const std::span batch = mu.subspan(first, std::min(fits_at_once, std::ssize(mu) - first));
    const std::vector<Coefficients> values = run.coefficients(batch);
    std::vector<std::pair<Fit, Index>> fits(batch.size());
    {
      const BlasThreads serial;
      const Index count = std::ssize(batch);
      run.space.machine.team.deal(count, count * (1000 + rank * rank * rank / 4),
                                  [&](Index i, int) {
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

void take_stock(Run &run, Band &band) {
  const SmallVector mu = band.values(band.open_in(band.all()));
  for (Index first = 0; first < band.size(); first += 1024) {
    const std::vector<Coefficients> values =
        run.coefficients(std::span(mu).subspan(first, std::min<Index>(1024, band.size() - first)));
    for (Index i = 0; i < std::ssize(values); ++i) {
      band[first + i].verdict = values[i].finite() ? Verdict::open : Verdict::undefined;
    }
  }
  const Goal goal = run.goal();
  const bool always = run.options.direct == Direct::always;
  for (std::vector<Index> open = band.open_in(band.all());
       !open.empty() && run.archive.has_estimates();
       open = band.refine(goal.bounds_residual ? goal.tolerance : 0)) {
    survey(run, band.values(open),
           [&](Index i, const Accuracy &accuracy, std::optional<Index> piece) {
             Target &target = band[open[i]];
             const Finding finding(accuracy, goal);
             const bool direct = run.archive.has_direct(target.mu);
             if (finding.shortfall.met() && !accuracy.errors.empty() &&
                 (target.in_interval ? !direct : direct || !always)) {
               if (piece && *piece < run.archive.pieces()) {
                 run.archive.anchor(target.mu, *piece);
               }
               target.finding = finding;
               target.verdict = Verdict::met;
             }
           });
  }
}

} // namespace infgmres
