#include "direct_loop.hpp"

#include "common/umfpack_solver.hpp"
#include "mumps_solver.hpp"
#include "outputs.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <optional>

namespace bench {
namespace {

using Solve = std::function<void(double mu, double *x)>;

struct Peer {
  std::string name;
  std::function<Solve(const Workload &)> analyze;
};

std::vector<Peer> all_peers() {
  std::vector<Peer> peers;
#ifdef WITH_MUMPS
  for (const double threshold : {0.0, 1e-4}) {
    peers.push_back(
        {threshold == 0 ? "MUMPS, no pivoting" : join("MUMPS, pivot threshold ", threshold),
         [=](const Workload &workload) -> Solve {
           return
               [mumps = std::shared_ptr(Mumps::make(workload, threshold))](double mu, double *x) {
                 mumps->factor(mu);
                 mumps->solve_loads(x);
               };
         }});
  }
#endif
  for (const bool metis : {true, false}) {
    peers.push_back(
        {metis ? "UMFPACK, METIS" : "UMFPACK, AMD", [=](const Workload &workload) -> Solve {
           return [umfpack = std::make_shared<Umfpack>(workload, Umfpack::Choices{metis})](
                      double mu, double *x) { umfpack->solve(mu, x); };
         }});
  }
  return peers;
}

// What one process measured.
struct Share {
  double setup = 0;
  double seconds = 0;
  double residual = 0;
  Index values = 0;
};

// Gives up once it takes more than `limit` seconds a value.
Share solve_share(const Workload &workload, const Peer &peer, const std::vector<double> &mu,
                  double limit) {
  Share share;
  Solve solve;
  share.setup = seconds_of([&] { solve = peer.analyze(workload); });
  const OutputMap map(workload);
  Outputs outputs;
  std::vector<std::vector<double>> x;
  for (const double value : mu) {
    x.emplace_back(workload.doubles());
    share.seconds += seconds_of([&] {
      solve(value, x.back().data());
      map.append(x.back().data(), workload.complex, outputs);
    });
    if (share.seconds > limit * static_cast<double>(++share.values)) {
      break;
    }
  }
  const ResidualCheck residual(workload);
  for (Index i = 0; i < share.values; ++i) {
    share.residual = std::max(share.residual, residual(mu[i], x[i].data(), workload.complex));
  }
  return share;
}

// Calls work(k) for each k < count at once, each in a copy of this process. Returns the shares of
// those that succeed.
std::vector<Share> in_processes(int count, const std::function<Share(int)> &work) {
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) {
    fail("cannot open a pipe");
  }
  std::vector<pid_t> children;
  for (int k = 0; k < count; ++k) {
    children.push_back(fork());
    if (children.back() == 0) {
      try {
        const Share share = work(k);
        _exit(write(ends[1], &share, sizeof share) > 0 ? 0 : 1);
      } catch (const std::exception &error) {
        std::fprintf(stderr, "bench_jobs: %s\n", error.what());
        _exit(1);
      }
    }
  }
  close(ends[1]);
  std::vector<Share> shares;
  for (Share share; read(ends[0], &share, sizeof share) == sizeof share;) {
    shares.push_back(share);
  }
  close(ends[0]);
  for (const pid_t child : children) {
    if (child > 0) {
      waitpid(child, nullptr, 0);
    }
  }
  return shares;
}

class Survey {
public:
  Survey(const Workload &workload, const Request &request, Report &report)
      : workload_(workload), request_(request), report_(report) {}

  Timing measure(const Peer &peer, int processes, int blas_threads, double limit = HUGE_VAL) {
    // The middles of equal parts of the band, from the top down.
    const int samples = (request_.samples + processes - 1) / processes * processes;
    const std::vector<double> points = workload_.band(2 * samples + 1);
    const std::vector<Share> shares = in_processes(processes, [&](int process) {
      std::vector<double> mu;
      for (int k = samples - 1 - process; k >= 0; k -= processes) {
        mu.push_back(points[2 * k + 1]);
      }
      const OpenBlasThreads threads(blas_threads);
      return solve_share(workload_, peer, mu, limit / static_cast<double>(workload_.values));
    });
    if (std::ssize(shares) != processes) {
      report_.row({peer.name, "", "", "", "", "failed"});
      return {};
    }
    Share all;
    for (const Share &share : shares) {
      all = {std::max(all.setup, share.setup), all.seconds + share.seconds,
             std::max(all.residual, share.residual), all.values + share.values};
    }
    Timing timing{all.setup,
                  all.seconds * static_cast<double>(workload_.values) /
                      static_cast<double>(all.values * processes),
                  all.residual,
                  join(processes > 1 ? "one μ on each core" : join("BLAS threads: ", blas_threads),
                       ", from ", all.values, " values")};
    // A peer that misses the tolerance is no failure of ours.
    report_.timing(peer.name, timing, HUGE_VAL);
    return timing;
  }

  // An accurate one beats any that is not.
  [[nodiscard]] bool beats(const Timing &one, const Timing &other) const {
    const auto rank = [&](const Timing &timing) {
      return std::pair(!(timing.residual <= workload_.tolerance), timing.total());
    };
    return rank(one) < rank(other);
  }

private:
  const Workload &workload_;
  const Request &request_;
  Report &report_;
};

} // namespace

DirectLoop fastest_direct_loop(const Workload &workload, const Request &request, Report &report) {
  Survey survey(workload, request, report);
  DirectLoop best;
  std::optional<Peer> fastest;
  for (const Peer &peer : all_peers()) {
    if (request.only == "direct" || peer.name.starts_with(request.only)) {
      const double limit =
          best.in_turn.residual <= workload.tolerance ? 1.5 * best.in_turn.solutions : HUGE_VAL;
      if (const Timing timing = survey.measure(peer, 1, request.threads, limit);
          survey.beats(timing, best.in_turn)) {
        best.in_turn = timing;
        fastest = peer;
      }
    }
  }
  if (!fastest) {
    fail("no direct solver was chosen, built and successful");
  }
  if (const Timing timing = survey.measure(*fastest, 1, 1); survey.beats(timing, best.in_turn)) {
    best.in_turn = timing;
  }
  best.side_by_side = survey.measure(*fastest, request.threads, 1);
  return best;
}

} // namespace bench
