#pragma once

#include "distributed_helmholtz.hpp"

#include <chrono>
#include <ctime>
#include <string>

constexpr double tolerance = 1e-8;
constexpr double center = 1.25;
constexpr int threads = 2;

struct Result {
  double seconds = 0;
  double cpu_seconds = 0; // of this process
  int64_t iterations = 0;
  double residual = 0; // the worst true one, checked outside the timed parts

  template <class Work> void time(const Work &work) {
    const auto start = std::chrono::steady_clock::now();
    const std::clock_t cpu_start = std::clock();
    work();
    cpu_seconds += static_cast<double>(std::clock() - cpu_start) / CLOCKS_PER_SEC;
    seconds += std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }

  // From one barrier to the next.
  template <class Work> void time(MPI_Comm comm, const Work &work) {
    MPI_Barrier(comm);
    time([&] {
      work();
      MPI_Barrier(comm);
    });
  }

  void verify(const helmholtz_fem &fem, double mu, const double *x, const double *b) {
    const double value = true_residual(fem, helmholtz_factors(mu), x, b);
    residual = std::max(residual, std::isnan(value) ? INFINITY : value);
  }
};

// Right-hand sides of norm 1 for A(center).
using Loads = std::vector<std::vector<double>>;

inline std::vector<double> band() { return evenly_spaced(2.5, 101); }

// On two threads of the calling process.
Result our_solves(const helmholtz_fem &fem, const Loads &loads);
Result our_sweep(const helmholtz_fem &fem);

// On all ranks of comm. The options are PETSc's, for a KSP.
Result adapter_sweep(MPI_Comm comm, const helmholtz_fem &fem, const std::string &options);
Result peer_solves(const helmholtz_fem &fem, const Loads &loads, const std::string &options);
Result peer_sweep(const helmholtz_fem &fem, const std::string &options);
