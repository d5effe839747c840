// Our nested dissection beside METIS's, by the flops that CHOLMOD counts for a Cholesky factor.
#include "jobs.hpp"
#include "metis_order.hpp"

#include "inner/direct/ordering/nested_dissection.hpp"

namespace bench {

void ordering_section(const Job &job, const Request &request, Report &report) {
  const Assembler assembler(job.workload);
  const infgmres::Pattern pattern{{assembler.offsets().begin(), assembler.offsets().end()},
                                  {assembler.columns().begin(), assembler.columns().end()}};
  std::vector<int> own;
  std::vector<int> metis;
  double own_seconds = HUGE_VAL;
  double metis_seconds = HUGE_VAL;
  infgmres::Team team(request.threads);
  take_turns(request,
             {[&] {
                own_seconds = std::min(own_seconds, seconds_of([&] {
                                         const auto order = nested_dissection(pattern, team);
                                         own.assign(order.begin(), order.end());
                                       }));
              },
              [&] {
                metis_seconds =
                    std::min(metis_seconds, seconds_of([&] { metis = metis_order(assembler); }));
              }});
  const double own_flops = cholesky_flops(assembler, own);
  const double metis_flops = cholesky_flops(assembler, metis);
  report.table({"Ordering", "Time (s)", "Factorization (Mflop)"});
  report.row({"infgmres", figure(own_seconds), figure(own_flops / 1e6)});
  report.row({"METIS", figure(metis_seconds), figure(metis_flops / 1e6)});
  report.at_most(job.name + ", flops: our order / METIS's", own_flops / metis_flops, 1.1);
  report.at_most(job.name + ", time to order: infgmres / METIS", own_seconds / metis_seconds, 1);
}

} // namespace bench
