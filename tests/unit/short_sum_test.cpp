#include "black_box/short_sum.hpp"
#include "expression_checks.hpp"

#include <numeric>
#include <random>

namespace infgmres::black_box {
namespace {

using namespace std::complex_literals;

constexpr Index n = 200;

// Entry i of a diagonal A(mu), or of b(mu).
using Entry = std::function<Complex(Complex mu, double position)>;

SmallVector vector_of(const Entry &entry, Complex mu) {
  SmallVector values;
  for (Index i = 0; i < n; ++i) {
    values.push_back(entry(mu, static_cast<double>(i) / n));
  }
  return values;
}

// Zeros are left out of the pattern.
void add_diagonal(Problem &problem, const SmallVector &entries) {
  std::vector<Index> offsets{0};
  std::vector<Index> indices;
  SmallVector values;
  for (Index i = 0; i < n; ++i) {
    if (entries[i] != 0.0) {
      indices.push_back(i);
      values.push_back(entries[i]);
    }
    offsets.push_back(std::ssize(indices));
  }
  problem.add_matrix<Index>("1",
                            {n, offsets.data(), indices.data(),
                             reinterpret_cast<const double *>(values.data()), INFGMRES_COMPLEX});
}

SmallVector grid(Complex from, Complex to, Index count = 1000) {
  SmallVector points;
  for (Index i = 0; i < count; ++i) {
    points.push_back(from +
                     (to - from) * (static_cast<double>(i) / static_cast<double>(count - 1)));
  }
  return points;
}

ShortSum sum_for(const Entry &a, const SmallVector &targets, const Entry &b = nullptr) {
  Problem problem({n, 0, n});
  problem.set_black_box({[&](Complex mu, Problem &sample) {
                           add_diagonal(sample, vector_of(a, mu));
                           const SmallVector load = b ? vector_of(b, mu) : SmallVector(n, 1);
                           sample.set_rhs(1, reinterpret_cast<const double *>(load.data()), true);
                         },
                         1});
  return SumFinder(problem, targets, 1e-11, 17).find([] {});
}

// The largest relative error of an entry of A, or of b as a whole.
double misfit_at(const Problem &sum, Complex mu, const Entry &a, const Entry &b) {
  const Coefficients at_mu = sum.formulas().at(mu);
  const SmallVector exact = vector_of(a, mu);
  SmallVector rest = exact;
  for (std::size_t k = 0; k < at_mu.terms.size(); ++k) {
    const SparseMatrix &term = *sum.terms()[k].matrix;
    for (Index i = 0; i < term.pattern->entries(); ++i) {
      rest[term.pattern->columns[i]] -= at_mu.terms[k] * term.values[i];
    }
  }
  double misfit = 0;
  for (Index i = 0; i < n; ++i) {
    misfit = std::max(misfit, is_finite(rest[i]) ? std::abs(rest[i] / exact[i]) : infinity);
  }
  rest = b ? vector_of(b, mu) : SmallVector(n, 1);
  const double size = euclidean_norm(rest);
  for (Index k = 0; k < sum.loads(); ++k) {
    for (Index i = 0; i < n; ++i) {
      rest[i] -= at_mu.loads[k] * sum.load(k).data[i];
    }
  }
  return std::max(misfit, euclidean_norm(rest) / (size > 0 ? size : 1));
}

// At every target, and wherever the sum claims to hold between two. Returns the gaps left open.
Index expect_fit(const ShortSum &sum, const SmallVector &targets, double bound, const Entry &a,
                 const Entry &b = nullptr) {
  double at_targets = 0;
  double between = 0;
  Index open = 0;
  for (std::size_t i = 0; i < targets.size(); ++i) {
    EXPECT_TRUE(sum.misfit.covers(targets[i]));
    at_targets = std::max(at_targets, misfit_at(sum.problem, targets[i], a, b));
    const Complex inside = 0.7 * targets[i] + 0.3 * targets[std::min(i + 1, targets.size() - 1)];
    if (sum.misfit.covers(inside)) {
      between = std::max(between, misfit_at(sum.problem, inside, a, b));
    } else {
      ++open;
    }
  }
  EXPECT_LE(at_targets, bound);
  EXPECT_LE(between, 1e3 * bound);
  return open;
}

// A stiffness, a mass, and a third term with the given coefficient on a part of the unknowns.
Entry with_third(const std::function<Complex(Complex)> &f) {
  return [f](Complex mu, double x) {
    return (3 + std::sin(40 * x)) + (1 + x) * mu * mu + (x < 0.3 ? std::exp(x) * f(mu) : 0);
  };
}

TEST(ShortSum, FindsTheTermsOfSmoothBoxesInFewSamples) {
  const std::vector<std::pair<Index, Entry>> boxes{
      {22, with_third([](Complex mu) { return mu; })},
      {24, with_third([](Complex mu) { return 1i * mu / (1.0 + 0.4 / (1i * mu)); })},
      {45, with_third([](Complex mu) { return 1i * std::sqrt(mu - 0.1); })},
      {45, with_third([](Complex mu) { return std::pow(1i * mu, 0.675); })},
      {45, with_third([](Complex mu) { return std::exp(-8i * mu); })}};
  const SmallVector targets = grid(0.2, 3);
  for (const auto &[most_samples, a] : boxes) {
    const ShortSum sum = sum_for(a, targets);
    EXPECT_LE(std::ssize(sum.sampled), most_samples);
    EXPECT_EQ(sum.problem.terms().size(), 3);
    EXPECT_EQ(expect_fit(sum, targets, 1e-11, a), 0);
    EXPECT_FALSE(sum.misfit.covers(3.01) || sum.misfit.covers(1.0 + 0.01i));
  }
}

TEST(ShortSum, HasSeriesThatMatchItsValuesAndKeepsRealDataReal) {
  const ShortSum sum = sum_for(with_third([](Complex mu) { return std::log(mu); }), grid(1, 3));
  for (const Expression &f : sum.problem.formulas().terms) {
    for (const Complex center : {sum.sampled[3], Complex(1.777)}) {
      const std::vector<Complex> series = f.series(center, 0.3, 60);
      EXPECT_FALSE(has_imaginary_part(series));
      expect_close({std::reduce(series.begin(), series.end()), 0.3 * f.derivative(center)},
                   {f.value(center + 0.3), series[1]});
    }
  }
}

TEST(ShortSum, KeepsSmallEntriesBesidePenaltiesOverManyDecades) {
  const Entry a = [](Complex mu, double x) {
    return x == 0 ? 1e30
                  : (x < 0.5 ? 1e9 : 1e-9) * (1 + x + 1i * mu * std::exp(x) + std::sqrt(1i * mu));
  };
  SmallVector targets = grid(-10, 10);
  std::ranges::for_each(targets, [](Complex &mu) { mu = std::exp(mu); });
  expect_fit(sum_for(a, targets), targets, 1e-11, a);
}

TEST(ShortSum, FitsAPlaneWave) {
  const Entry a = with_third([](Complex mu) { return 1i * mu; });
  const Entry b = [](Complex mu, double x) { return mu * mu * std::exp(1i * mu * (x - 0.5)); };
  for (const double top : {12.0, 30.0}) {
    const SmallVector targets = grid(0, top);
    const ShortSum sum = sum_for(a, targets, b);
    EXPECT_LE(sum.sampled.size(), 100);
    EXPECT_EQ(expect_fit(sum, targets, 1e-10, a, b), 0);
  }
}

TEST(ShortSum, FollowsComplexTargets) {
  const Entry a = with_third([](Complex mu) { return std::exp(-mu); });
  SmallVector circle = grid(0, 6i, 300);
  std::ranges::for_each(circle, [](Complex &mu) { mu = 0.5 * std::exp(mu); });
  for (const SmallVector &targets : {grid(0.1i, 0.9i), grid(2.0 - 1i, 1.0 + 0.5i), circle}) {
    const ShortSum sum = sum_for(a, targets);
    EXPECT_LE(sum.sampled.size(), 32);
    expect_fit(sum, targets, 1e-11, a); // on the circle, rounding alone gives up to 2e-12
  }
}

TEST(ShortSum, IsRightOnBothSidesOfJumpsAndKinks) {
  const SmallVector targets = grid(0, 3);
  for (const double place : {0.011, 1.2345}) {
    for (const double height : {1.0, 1e-4}) {
      for (const Entry &a :
           {with_third([=](Complex mu) { return mu.real() > place ? height : 0; }),
            with_third([=](Complex mu) { return 1i * height * std::abs(mu - place); })}) {
        const ShortSum sum = sum_for(a, targets);
        EXPECT_LE(sum.sampled.size(), 200);
        EXPECT_LE(expect_fit(sum, targets, 1e-11, a), 80);
      }
    }
  }
}

// Parabolas between rows at every tenth, up to `end`, and beyond that a pole near the band.
Entry tabulated_up_to(double end) {
  return with_third([end](Complex mu) {
    const double place = std::fmod(10 * mu.real() + 0.37, 1);
    return mu.real() < end ? place * (1 - place) : 1.0 / (mu - Complex(2.5, 0.02));
  });
}

TEST(ShortSum, LeavesOpenOnlyTheGapsThatHoldTheRowsOfATable) {
  const Entry a = tabulated_up_to(4);
  for (const auto &[end, rows] : {std::pair(3.0, 30), std::pair(1.5, 15)}) {
    const SmallVector targets = grid(0, end);
    EXPECT_EQ(expect_fit(sum_for(a, targets), targets, 1e-13, a), rows);
  }
}

TEST(ShortSum, FitsWhatFollowsATableByRationalFunctions) {
  const Entry a = tabulated_up_to(2);
  const SmallVector targets = grid(0, 3);
  const ShortSum sum = sum_for(a, targets);
  expect_fit(sum, targets, 1e-11, a);
  EXPECT_TRUE(sum.misfit.covers(2.5));
  EXPECT_LE(sum.sampled.size(), 800);
}

TEST(ShortSum, SeesAWindowThatHoldsASixteenthOfTheTargets) {
  const SmallVector targets = grid(0, 3, 300);
  for (const double start : {0.52, 2.03}) {
    const Entry a = with_third(
        [=](Complex mu) { return mu.real() > start && mu.real() < start + 0.2 ? 1 : 0; });
    expect_fit(sum_for(a, targets), targets, 1e-11, a);
  }
}

TEST(ShortSum, SamplesMostTargetsOfARoughCoefficient) {
  const Entry a = with_third([](Complex mu) { return std::abs(std::sin(300.0 * mu)); });
  for (const SmallVector &targets : {grid(0, 3, 300), grid(1, 2, 2), SmallVector{1}}) {
    const ShortSum sum = sum_for(a, targets);
    EXPECT_GE(sum.sampled.size(), targets.size() * 9 / 10);
    expect_fit(sum, targets, 1e-12, a);
  }
}

TEST(ShortSum, DoesNotVouchForTheGapBetweenTwoBands) {
  const Entry a = with_third([](Complex mu) { return mu; });
  SmallVector targets = grid(1, 2, 100);
  std::ranges::copy(grid(8, 9, 100), std::back_inserter(targets));
  const ShortSum sum = sum_for(a, targets);
  EXPECT_EQ(expect_fit(sum, targets, 1e-12, a), 1);
  EXPECT_FALSE(sum.misfit.covers(5));
}

TEST(ShortSum, MeasuresNoiseAndStopsAtIt) {
  const Entry a = with_third([](Complex mu) { return 1i * std::sqrt(mu); });
  const SmallVector targets = grid(1, 3);
  for (const double level : {1e-12, 1e-6}) {
    std::mt19937 generator(1);
    std::uniform_real_distribution<double> noise(-level, level);
    const ShortSum sum =
        sum_for([&](Complex mu, double x) { return a(mu, x) * (1 + noise(generator)); }, targets);
    EXPECT_LE(sum.sampled.size(), 60);
    EXPECT_EQ(sum.problem.terms().size(), 3);
    EXPECT_GT(sum.noise, level / 3);
    EXPECT_LT(sum.noise, level * 30);
    expect_fit(sum, targets, 300 * level, a);
  }
}

TEST(ShortSum, RefusesABoxThatHasNone) {
  const Entry a = [](Complex mu, double x) { return 2.0 + std::sin(1e4 * mu * x * x); };
  const Error error = error_of([&] { return sum_for(a, grid(1, 3)); });
  EXPECT_EQ(error.status(), INFGMRES_ERROR_LIMIT);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "no short sum from mu = 1 to 3", error.what());
}

} // namespace
} // namespace infgmres::black_box
