#include "common/report.hpp"
#include "pardiso.hpp"

#include "inner/direct/direct_solver.hpp"

#if defined(WITH_MUMPS)
#include "jobs/mumps_solver.hpp"
#endif

#include <cstdio>
#include <random>
#include <sstream>

namespace bench {
namespace {

// The least seconds over all repeats and settings.
struct Result {
  double factor = HUGE_VAL;
  double one_column = HUGE_VAL;
  double block = HUGE_VAL;
  double residual = 0;
};

// A(mu) in the middle of a job's band, and a dense right-hand side for each of its loads.
class Contest {
public:
  Contest(const Workload &job, const Settings &settings)
      : workload(job), mu(workload.band(1)[0]), settings_(settings), rhs_(workload.doubles()),
        x_(rhs_.size()) {
    const Assembler assembler(workload);
    std::vector<double> values;
    assembler.fill(mu, values);
    matrix = {std::make_shared<infgmres::Pattern>(
                  infgmres::Pattern{{assembler.offsets().begin(), assembler.offsets().end()},
                                    {assembler.columns().begin(), assembler.columns().end()}}),
              {values.begin(), values.end()},
              workload.complex};
    std::mt19937 random(1);
    std::ranges::generate(rhs_, [&] { return std::normal_distribution()(random); });
  }

  // solve(x, spare, count) overwrites x, or else writes to spare and says so.
  template <class Factor, class Solve>
  void run(Result &result, const Factor &factor, const Solve &solve) {
    std::vector<double> spare(x_.size());
    for (int repeat = 0; repeat < settings_.repeats; ++repeat) {
      result.factor = std::min(result.factor, seconds_of(factor));
      for (const Index count : {Index{1}, workload.loads, Index{1}, workload.loads}) {
        x_ = rhs_;
        bool in_spare = false;
        const double seconds =
            seconds_of([&] { in_spare = solve(x_.data(), spare.data(), count); });
        if (in_spare) {
          x_.swap(spare);
        }
        result.one_column = std::min(result.one_column, count == 1 ? seconds : HUGE_VAL);
        result.block = std::min(result.block, count == workload.loads ? seconds : HUGE_VAL);
      }
    }
    result.residual = std::max(result.residual, last_residual());
  }

  const Workload &workload;
  double mu;
  bool symmetric = true;
  infgmres::SparseMatrix matrix;

private:
  // Of the last column.
  [[nodiscard]] double last_residual() const {
    const Index length = workload.doubles() / workload.loads, start = workload.doubles() - length;
    std::vector<double> product(length);
    infgmres::Team serial(1);
    multiply(matrix, x_.data() + start, product.data(), serial);
    double residual = 0, size = 0;
    for (Index i = 0; i < length; ++i) {
      residual = std::hypot(residual, product[i] - rhs_[start + i]);
      size = std::hypot(size, rhs_[start + i]);
    }
    return std::isnan(residual) ? HUGE_VAL : residual / size;
  }

  const Settings &settings_;
  std::vector<double> rhs_;
  std::vector<double> x_;
};

Result ours(Contest &contest, const Settings &settings, Report &report) {
  using namespace infgmres;
  Team team(settings.threads);
  DirectSolver solver(DirectMethod::automatic, Ordering::automatic, team);
  const double analysis = seconds_of([&] { solver.analyze(contest.matrix); });
  const double first = seconds_of([&] { solver.factor(contest.matrix); });
  contest.symmetric = solver.method() != DirectMethod::lu;
  Result result;
  contest.run(
      result, [&] { solver.factor(contest.matrix); },
      [&](double *x, double *, Index count) {
        solver.solve(x, x, count, contest.workload.complex);
        return false;
      });
  const FactorCost cost = solver.cost();
  report.paragraph(cli::join(
      "Our analysis takes ", figure(analysis), " s, and the first factorization ", figure(first),
      " s: ", figure(cost.factor_flops / 1e9), " Gflop and ", figure(solver.bytes() / 1e6),
      " MB. The cost model gives one core ", figure(cost.factor_time), " s for it, and ",
      figure(1e3 * (cost.solve_time + contest.workload.loads * cost.column_time)),
      " ms for the block."));
  return result;
}

#if defined(WITH_MUMPS)
Result mumps(Contest &contest, const Settings &settings) {
  const std::unique_ptr<Mumps> solver = Mumps::make(contest.workload, 0.01);
  Result result;
  for (const int threads : {1, settings.threads}) {
    const OpenBlasThreads blas(threads);
    contest.run(
        result, [&] { solver->factor(contest.mu); },
        [&](double *x, double *, Index count) {
          solver->solve(x, count);
          return false;
        });
  }
  // Its factor() forms the matrix too.
  const Assembler assembler(contest.workload, true);
  std::vector<double> values;
  assembler.fill(contest.mu, values);
  result.factor -= seconds_of([&] { assembler.fill(contest.mu, values); });
  return result;
}
#endif

Result pardiso(Contest &contest, const Settings &settings, const std::string &library) {
  Result result;
  for (const bool two_level : {false, true}) {
    if (two_level && !contest.symmetric) {
      break; // it does not go with scaling and matching
    }
    Pardiso solver(library, contest.workload, contest.mu, settings.threads, contest.symmetric,
                   two_level);
    contest.run(
        result, [&] { solver.factor(); },
        [&](double *rhs, double *x, Index count) {
          solver.solve(rhs, x, count);
          return true;
        });
  }
  return result;
}

void compare(const std::filesystem::path &folder, const Settings &settings, const std::string &mkl,
             Report &report) {
  const Workload workload = read_workload(folder);
  report.heading(join(folder.filename().string(), ", n = ", workload.n));
  Contest contest(workload, settings);
  const Result own = ours(contest, settings, report);
  report.table({"Solver", "Factorization, s", "One column, ms",
                join("Block of ", workload.loads, ", ms"), "Residual"});
  const auto add_row = [&](const char *name, const Result &result) {
    const auto cell = [&](double Result::*time, double unit) {
      return join(figure(result.*time * unit), " (", figure(result.*time / own.*time), "×)");
    };
    report.row({name, cell(&Result::factor, 1), cell(&Result::one_column, 1e3),
                cell(&Result::block, 1e3),
                report.checked_residual(name, result.residual, &result == &own ? 1e-9 : HUGE_VAL)});
  };
  add_row("infgmres", own);
#if defined(WITH_MUMPS)
  if (contest.symmetric) {
    add_row("MUMPS", mumps(contest, settings));
  }
#endif
  if (!mkl.empty()) {
    add_row("PARDISO", pardiso(contest, settings, mkl));
  }
}

int run(std::span<char *const> arguments) {
  Settings settings;
  std::string jobs = "waveguide,housing,room,seismic,board,chip", mkl;
  Command command{"bench_factor",
                  "Times the factorization and its solves beside PARDISO, and on symmetric jobs\n"
                  "beside MUMPS. A job is a folder in INFGMRES_JOBS, as for bench_jobs.",
                  {{"speed", "one matrix from the middle of each job's band"}},
                  true,
                  {{"--jobs", "A,B", "these jobs, in place of the usual ones", &jobs},
                   {"--mkl", "FILE", "libmkl_rt, for PARDISO", &mkl}}};
  command.scaled = false;
  if (command.parse(arguments, settings).empty()) {
    return 0;
  }
  const char *parent = std::getenv("INFGMRES_JOBS");
  if (parent == nullptr) {
    fail("set INFGMRES_JOBS to the folder of the jobs");
  }
  Report report;
  report.paragraph("# Factorization benchmark");
  report.paragraph(join(describe_machine(), " Threads: ", settings.threads, "."));
  std::istringstream names(jobs);
  for (std::string name; std::getline(names, name, ',');) {
    compare(std::filesystem::path(parent) / name, settings, mkl, report);
  }
  report.finish(settings.output / "factor.md");
  return report.failed() ? 1 : 0;
}

} // namespace
} // namespace bench

int main(int argc, char **argv) try {
  return bench::run({argv + 1, argv + argc});
} catch (const std::exception &error) {
  std::fprintf(stderr, "bench_factor: %s\n", error.what());
  return 1;
}
