// Compares the built-in multigrid and the sweep, on two threads, with BoomerAMG and GAMG on two
// ranks, and the PETSc interface on one rank with itself on two. Prints Markdown tables. Exits with
// 1 if a true residual misses the tolerance, or at full size if the multigrid misses its target.
#include "contest.hpp"
#include "settings.hpp"

#include <cstdio>
#include <numeric>
#include <thread>

namespace {

constexpr double most_multigrid_ratio = 1.2;

struct Sizes {
  int64_t solves, sweep;
  int repeats;
};
constexpr Sizes full{1'000'000, 250'000, 2}, quick{20'000, 8'000, 1}, search{100'000, 30'000, 1};

bool all_met = true;

template <class... Values> void print(const char *format, Values... values) {
  MUST(PetscPrintf(PETSC_COMM_WORLD, format, values...));
  std::fflush(stdout);
}

Destroyer<helmholtz_fem> generate(int dimension, int64_t n) {
  Destroyer<helmholtz_fem> fem(helmholtz_fem_create(dimension, n), helmholtz_fem_destroy);
  if (!fem) {
    std::fputs("out of memory\n", stderr);
    MPI_Abort(MPI_COMM_WORLD, 2);
  }
  return fem;
}

// b times cos(j pi x2), for j = 0..9.
Loads ten_loads(const helmholtz_fem &fem) {
  Loads loads(10, std::vector<double>(fem.n));
  for (std::size_t j = 0; j < loads.size(); ++j) {
    std::vector<double> &b = loads[j];
    for (int64_t i = 0; i < fem.n; ++i) {
      b[i] = fem.b[i] * std::cos(j * PETSC_PI * fem.coordinates[i * fem.dimension + 1]);
    }
    const double norm = std::sqrt(std::inner_product(b.begin(), b.end(), b.begin(), 0.0));
    std::ranges::for_each(b, [norm](double &value) { value /= norm; });
  }
  return loads;
}

// The other rank sleeps meanwhile: a blocking call would spin on a core that the run needs.
template <class Run> Result on_first_rank(const Run &run) {
  Result result = rank_in(PETSC_COMM_WORLD) == 0 ? run() : Result{};
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibcast(&result, sizeof result, MPI_BYTE, 0, PETSC_COMM_WORLD, &request);
  for (int done = 0; done == 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE)) {
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
  return result;
}

template <class Run> Result fastest(int repeats, const Run &run) {
  Result best;
  for (int repeat = 0; repeat < repeats; ++repeat) {
    const Result result = run();
    if (!(result.residual <= tolerance)) {
      print("missed: a true residual is %.2e\n", result.residual);
      all_met = false;
    }
    best = repeat == 0 || result.seconds < best.seconds ? result : best;
  }
  return best;
}

void print_cell(const Result &result) {
  print(" %.2f s (%d) |", result.seconds, static_cast<int>(result.iterations));
}

// Prints a row, and returns our time over the better peer's.
template <class Ours, class Theirs>
double compare(const char *task, const helmholtz_fem &fem, int repeats, const Ours &ours,
               const Theirs &theirs) {
  const Result our = fastest(repeats, [&] { return on_first_rank(ours); });
  std::vector<Result> results{our};
  for (const Peer &peer : {boomeramg(), gamg()}) {
    results.push_back(fastest(repeats, [&] { return theirs(peer.best(fem.dimension)); }));
  }
  const double ratio = our.seconds / std::min(results[1].seconds, results[2].seconds);
  print("| %s, %dD | %d |", task, fem.dimension, static_cast<int>(fem.n));
  std::ranges::for_each(results, print_cell);
  print(" %.2f |\n", ratio);
  return ratio;
}

void run_benchmark(Sizes sizes, bool judge_times) {
  print("%s", "Seconds and (iterations) to a true residual of 1e-8, on two cores\n\n"
              "| Task | n | infgmres | BoomerAMG | GAMG | Ratio to the better |\n"
              "|---|---|---|---|---|---|\n");
  for (const int dimension : {2, 3}) {
    const auto fem = generate(dimension, sizes.solves);
    const Loads loads = ten_loads(*fem);
    const double ratio = compare(
        "Multigrid set-up and ten solves", *fem, sizes.repeats,
        [&] { return our_solves(*fem, loads); },
        [&](const std::string &options) { return peer_solves(*fem, loads, options); });
    if (judge_times && ratio > most_multigrid_ratio) {
      print("missed: the ratio is above %g\n", most_multigrid_ratio);
      all_met = false;
    }
  }
  const auto fem = generate(3, sizes.sweep);
  compare(
      "Sweep of 101 values", *fem, 1, [&] { return our_sweep(*fem); },
      [&](const std::string &options) { return peer_sweep(*fem, options); });

  const std::string options = boomeramg().best(3);
  const Result one = fastest(sizes.repeats, [&] {
    return on_first_rank([&] { return adapter_sweep(PETSC_COMM_SELF, *fem, options); });
  });
  const Result two =
      fastest(sizes.repeats, [&] { return adapter_sweep(PETSC_COMM_WORLD, *fem, options); });
  print("\n| Task | n | One rank | Two ranks | Speed-up |\n|---|---|---|---|---|\n"
        "| Sweep of 101 values on PETSc with BoomerAMG, 3D | %d |",
        static_cast<int>(fem->n));
  print_cell(one);
  print_cell(two);
  print(" %.2f |\n", one.seconds / two.seconds);
}

void print_candidate(const char *task, int dimension, const Result &result,
                     const std::string &options) {
  print("| %s, %dD | %.2f | %.2f | %d | %.1e | `%s` |\n", task, dimension, result.seconds,
        result.cpu_seconds, static_cast<int>(result.iterations), result.residual, options.c_str());
}

void run_search() {
  print("%s", "| Task | Seconds | CPU seconds of rank 0 | Iterations | Residual | Options |\n"
              "|---|---|---|---|---|---|\n");
  for (const int dimension : {2, 3}) {
    const auto fem = generate(dimension, search.solves);
    const Loads loads = ten_loads(*fem);
    print_candidate("Solves", dimension, on_first_rank([&] { return our_solves(*fem, loads); }),
                    "infgmres");
    for (const Peer &peer : {boomeramg(), gamg()}) {
      for (const std::string &options : peer.candidates) {
        print_candidate("Solves", dimension, peer_solves(*fem, loads, options), options);
      }
    }
  }
  const auto fem = generate(3, search.sweep);
  for (const int history : {1, 3, 4, 5, 6, 7}) {
    const std::string option = "-history " + std::to_string(history);
    print_candidate("Sweep", 3, peer_sweep(*fem, boomeramg().best(3) + " " + option), option);
  }
}

} // namespace

int main(int argc, char **argv) {
  const std::string mode = argc == 2 ? argv[1] : "";
  PetscCall(PetscInitializeNoArguments());
  int status = 2;
  if (argc > 2 || (argc == 2 && mode != "--quick" && mode != "--search")) {
    print("%s", "usage: bench_petsc [--quick | --search]\n");
  } else if (!PetscDefined(HAVE_HYPRE)) {
    print("%s", "bench_petsc needs a PETSc with hypre\n");
  } else {
    mode == "--search" ? run_search() : run_benchmark(mode.empty() ? full : quick, mode.empty());
    status = all_met ? 0 : 1;
  }
  PetscCall(PetscFinalize());
  return status;
}
