// The random problems with parameters and with changed terms, judged in extended precision.
#include "faults/draw.hpp"
#include "faults/exact_solution.hpp"
#include "faults/random_case.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <iostream>

namespace faults {
namespace {

struct Counts {
  int results = 0;
  int successes = 0;
  int above_tolerance = 0; // of those
};

// Of x and of the outputs, as far as the exact solution is sure of them.
double true_error(const RandomCase &run, const BandProblem &problem, Complex mu, const Dense &x) {
  double worst = 0;
  const auto note = [&](long double error, long double doubt, long double size) {
    if (!(error <= 10 * doubt) && size > 1e-290 && !(error / size <= worst)) {
      worst = static_cast<double>(error / size);
    }
  };
  for (Index column = 0; column < x.columns; ++column) {
    const ExactSolution exact = exact_solution(problem, mu, column);
    std::array<long double, 3> squares{};
    for (Index i = 0; i < x.rows; ++i) {
      squares[0] += std::norm(Wide(x(i, column)) - exact.x[i]);
      squares[1] += std::norm(exact.doubt[i]);
      squares[2] += std::norm(exact.x[i]);
    }
    if (!run.outputs_only) {
      note(std::sqrt(squares[0]), std::sqrt(squares[1]), std::sqrt(squares[2]));
    }
    for (const Index row : run.outputs) {
      note(std::abs(Wide(x(row, column)) - exact.x[row]), std::abs(exact.doubt[row]),
           std::abs(exact.x[row]));
    }
  }
  return worst;
}

void judge(const RandomCase &run, const BandProblem &problem, const Solution &solution, int status,
           Counts &counts) {
  ASSERT_GE(status, 0) << run.description << "\n  " << infgmres_last_error();
  double worst = 0;
  const std::size_t stride = run.targets.size() / 16 + 1;
  for (std::size_t i = 0; i < run.targets.size(); i += stride) {
    const Complex mu = run.targets[i];
    const Values values = solution.evaluate({mu});
    if (status == INFGMRES_OK || values.status == INFGMRES_OK) {
      const double error = true_error(run, problem, mu, values.x);
      worst = std::max(worst, error);
      ASSERT_LE(error, 10 * run.error_tolerance)
          << run.description << "\n  at mu = " << mu << ", status " << status << ", estimate "
          << std::ranges::max(solution.errors({mu}).of_x) << ", for outputs "
          << testing::PrintToString(solution.errors({mu}).of_outputs) << ", error " << error;
    }
  }
  ++counts.results;
  counts.successes += status == INFGMRES_OK ? 1 : 0;
  counts.above_tolerance += status == INFGMRES_OK && worst > run.error_tolerance ? 1 : 0;
}

void set_goals(const RandomCase &run, const Solver &solver) {
  solver.set_targets(run.targets);
  Dense c(run.problem.size(), std::ssize(run.outputs));
  for (Index j = 0; j < c.columns; ++j) {
    c(run.outputs[j], j) = 1;
  }
  solver.set_outputs(c);
}

// A run of rows and columns of one term, so that symmetry stays.
BandProblem::Term part_of_a_term(const BandProblem &problem, Draw &draw) {
  BandProblem::Term part = draw.pick(problem.terms);
  const Index first = draw.chance(0.3) ? 0 : draw.below(problem.size());
  const Index last = draw.chance(0.3) ? problem.size() : first + draw.below(problem.size());
  part.matrix.for_each_place([&](Index i, Index j) {
    if (std::min(i, j) < first || std::max(i, j) > last) {
      part.matrix(i, j) = 0;
    }
  });
  return part;
}

// p adds a part of a term of A once more, and q the first load in reverse.
void check_parameters(const RandomCase &run, Draw &draw, Counts &counts) {
  const BandProblem::Term part = part_of_a_term(run.problem, draw);
  BandProblem::Load load = run.problem.loads.front();
  std::ranges::reverse(load.vectors.values);
  const Problem problem = run.problem.problem();
  const Compressed matrix(part.matrix);
  const double zero = 0;
  checked(infgmres_problem_define_constant(problem, "p", &zero, 0));
  checked(infgmres_problem_define_constant(problem, "q", &zero, 0));
  checked(infgmres_problem_add_term(problem, (std::string("p*(") + part.f.text + ")").c_str(),
                                    matrix.offsets.data(), matrix.indices.data(),
                                    doubles(matrix.values), INFGMRES_COMPLEX));
  checked(infgmres_problem_add_rhs_term(problem, (std::string("q*(") + load.g.text + ")").c_str(),
                                        load.vectors.columns, doubles(load.vectors.values),
                                        INFGMRES_COMPLEX));
  const Solver solver(problem, run.options + " max_steps=150");
  set_goals(run, solver);
  const double width = draw.pick(std::array{0.5, 0.125, 0.03125});
  const std::array ranges{0.0, width, -1.0, 1.0};
  infgmres_family *made = nullptr;
  const int trained = infgmres_solver_solve_family(solver, 2, "p q", ranges.data(), &made);
  const std::unique_ptr<infgmres_family, void (*)(infgmres_family *)> family(
      made, infgmres_family_destroy);
  ASSERT_GE(trained, 0) << run.description << "\n  " << infgmres_last_error();
  if (std::getenv("INFGMRES_VERBOSE") != nullptr) {
    std::cout << run.description << ": status " << trained << ", rank " << solver.count("rank")
              << " " << (trained != 0 ? infgmres_last_error() : "") << '\n';
  }
  // Powers of two scale the reference's matrices exactly.
  for (const std::array design : {std::array{width / 4, -0.5}, std::array{width, 0.0}}) {
    BandProblem exact = run.problem;
    for (Complex &value : exact.terms.emplace_back(part).matrix.values) {
      value *= design[0];
    }
    exact.loads.push_back({load.g, design[1] * load.vectors});
    infgmres_solution *solution = nullptr;
    const int status = infgmres_family_at(family.get(), 2, "p q", design.data(), &solution);
    judge(run, exact, Solution(solution), status, counts);
  }
}

void check_changed_terms(const RandomCase &run, Draw &draw, Counts &counts) {
  BandProblem changed = run.problem;
  const Solver solver(run.problem.problem(), run.options);
  set_goals(run, solver);
  ASSERT_GE(solver.solve(), 0) << run.description;
  for (int change = 0; change < 2; ++change) {
    const Index term = draw.below(std::ssize(changed.terms));
    const double size = draw.pick(std::array{1e-6, 1e-2, 0.3});
    std::vector<double> factors(changed.size());
    std::ranges::generate(factors, [&] { return 1 + size * draw.uniform(-1, 1); });
    Band &band = changed.terms[term].matrix;
    band.for_each_place([&](Index i, Index j) { band(i, j) *= factors[i] * factors[j]; });
    const Compressed matrix(band);
    checked(infgmres_solver_replace_term(solver, term, matrix.offsets.data(), matrix.indices.data(),
                                         doubles(matrix.values), INFGMRES_COMPLEX));
    const int status = solver.solve();
    judge(run, changed, solver.solution(), status, counts);
  }
}

// INFGMRES_FIRST_SEED and INFGMRES_DESIGN_SEEDS choose other problems of each kind.
void check_all_kinds(void (*check)(const RandomCase &, Draw &, Counts &)) {
  const auto setting = [](const char *name, int otherwise) {
    const char *text = std::getenv(name);
    return text != nullptr ? std::stoi(text) : otherwise;
  };
  const int first = setting("INFGMRES_FIRST_SEED", 1);
  Counts counts;
  for (const auto make : {random_case, physical_case, resonant_case}) {
    const int usual = make == random_case ? 40 : 4; // the physical ones take longer
    for (int seed = first; seed < first + setting("INFGMRES_DESIGN_SEEDS", usual); ++seed) {
      Draw draw(seed + 1'000'000);
      check(make(seed), draw, counts);
    }
  }
  std::cout << counts.successes << " of " << counts.results << " results had no warning, and "
            << counts.above_tolerance << " of those were above the tolerance.\n";
  EXPECT_GE(2 * counts.successes, counts.results / 50 * 50);
}

TEST(RandomDesigns, NoSuccessOfAFamilyHasALargeError) { check_all_kinds(check_parameters); }

// Curl-curl problems whose lowest target is far softer than the loads show.
TEST(RandomDesigns, AFamilySeesTheGradientsAtLowFrequencies) {
  Counts counts;
  for (const int seed : {500046, 500081, 500440, 500811, 1000757, 1100428, 1101067}) {
    Draw draw(seed + 1'000'000);
    check_parameters(resonant_case(seed), draw, counts);
  }
  EXPECT_EQ(counts.results, 14);
}

TEST(RandomDesigns, NoSuccessAfterAChangeHasALargeError) { check_all_kinds(check_changed_terms); }

} // namespace
} // namespace faults
