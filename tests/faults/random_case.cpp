#include "faults/random_case.hpp"

#include "faults/draw.hpp"

#include <algorithm>
#include <sstream>

namespace faults {
namespace {

constexpr Wide i_unit(0, 1);

// Analytic for |mu| < 3.
constexpr std::array smooth_formulas{
    minus_mu,
    decay,
    Formula{"-mu^2", [](Wide mu) { return -mu * mu; }},
    Formula{"1i*mu", [](Wide mu) { return i_unit * mu; }},
    Formula{"mu^7", [](Wide mu) { return std::pow(mu, 7); }},
    Formula{"sin(mu)", [](Wide mu) { return std::sin(mu); }},
    Formula{"cos(3*mu)", [](Wide mu) { return std::cos(3.0L * mu); }},
    Formula{"exp(2i*mu)", [](Wide mu) { return std::exp(2.0L * i_unit * mu); }},
    Formula{"sqrt(mu+4)", [](Wide mu) { return std::sqrt(mu + 4.0L); }},
    Formula{"log(mu+3)", [](Wide mu) { return std::log(mu + 3.0L); }},
    Formula{"mu/(mu-5)", [](Wide mu) { return mu / (mu - 5.0L); }},
    Formula{"1/(9+mu^2)", [](Wide mu) { return 1.0L / (9.0L + mu * mu); }},
};

// With a pole or a branch point among the targets, or a great range of values.
constexpr std::array rough_formulas{
    Formula{"1/(1-mu)", [](Wide mu) { return 1.0L / (1.0L - mu); }},
    Formula{"mu/(mu-0.375)", [](Wide mu) { return mu / (mu - 0.375L); }},
    Formula{"1i*sqrt(mu-0.25)", [](Wide mu) { return i_unit * std::sqrt(mu - 0.25L); }},
    Formula{"log(mu)", [](Wide mu) { return std::log(mu); }},
    Formula{"tan(2*mu)", [](Wide mu) { return std::tan(2.0L * mu); }},
    Formula{"exp(16*mu)", [](Wide mu) { return std::exp(16.0L * mu); }},
    Formula{"mu^40", [](Wide mu) { return std::pow(mu, 40); }},
};

enum class Scaling { none, overall, rows, columns, both, penalty };

class Generator : private Draw {
public:
  explicit Generator(int seed) : Draw(seed), seed_(seed) {}

  RandomCase make() {
    const bool large = seed_ % 97 == 0;
    n_ = large ? 2049 + below(1000) : 1 + static_cast<Index>(std::pow(uniform(0, 1), 2) * 40);
    reach_ = std::min(n_ - 1, 1 + below(large ? 2 : 6));
    complex_ = chance(0.4);
    hard_ = chance(0.4);
    case_.inner = all_inners[seed_ % all_inners.size()];
    hermitian_ = chance(case_.inner == Inner::cholesky ? 0.8 : 0.2);
    choose_targets();
    add_terms();
    add_loads();
    const auto scaling = static_cast<Scaling>(std::max<Index>(below(8) - 2, 0));
    scale(scaling);
    choose_options();
    case_.well_conditioned = !hard_ && scaling <= Scaling::overall && case_.tolerance > 1e-12;
    describe(scaling);
    return std::move(case_);
  }

private:
  void choose_targets() {
    const bool off_axis = chance(0.3);
    const Complex middle = number(off_axis);
    const Complex way = number(off_axis) * (hard_ ? 2.0 : 0.7);
    const Index count = 1 + below(12);
    case_.targets = chance(0.15) && hard_ ? linspace(0, 1, 9) // on the poles of coefficients
                                          : linspace(middle - way, middle + way, count);
    case_.interval = chance(0.15);
    for (int i = 0; i < 6; ++i) {
      case_.others.push_back(middle + way * (i < 4 ? uniform(-1, 1) : 3.0 * number(true)));
    }
  }

  // No row or column sums to more than `size` in modulus.
  Band random_band(double size, bool with_diagonal) {
    Band band(n_, reach_);
    const double density = chance(0.5) ? 1 : uniform(0, 1);
    band.for_each_place([&](Index i, Index j) {
      if (hermitian_ && j < i) {
        band(i, j) = std::conj(band(j, i));
      } else if ((i != j || with_diagonal) && chance(density)) {
        band(i, j) = size / (2 * reach_ + 1) * number(complex_ && !(hermitian_ && i == j));
      }
    });
    return band;
  }

  void add_terms() {
    Band first = random_band(hard_ && n_ < 100 ? uniform(0, 8) : 0.5, false);
    const double sign = chance(0.3) ? -1 : 1;
    for (Index i = 0; i < n_; ++i) {
      first(i, i) = sign * uniform(1, 2);
    }
    case_.problem.terms.push_back({one, first});
    const Index more = chance(0.03) ? 0 : 1 + below(4);
    const Vector path = linspace(case_.targets.front(), case_.targets.back(), 33);
    for (Index k = 0; k < more; ++k) {
      const Formula f = hard_ && chance(0.3) ? pick(rough_formulas) : pick(smooth_formulas);
      long double largest = 1e-3;
      for (const Complex mu : path) {
        largest = std::max(largest, std::abs(f.value(mu)));
      }
      const double mild = 0.4 / static_cast<double>(more * largest);
      case_.problem.terms.push_back({f, random_band(hard_ ? 3 * decades(1) : mild, true)});
    }
  }

  void add_loads() {
    const Index columns = chance(0.25) ? 2 + below(2) : 1;
    const Index count = chance(0.25) ? 2 + below(2) : 1;
    const bool complex = chance(complex_ ? 0.7 : 0.1);
    for (Index load = 0; load < count; ++load) {
      Dense vectors(n_, columns);
      for (Index c = 0; c < columns; ++c) {
        const bool point = chance(0.3);
        const Index row = below(n_);
        for (Index i = 0; i < n_; ++i) {
          vectors(i, c) = point && i != row ? 0 : number(complex);
        }
      }
      if (hard_ && load == 1 && chance(0.3)) {
        cancel_near_a_target();
      } else {
        case_.problem.loads.push_back({load == 0 ? one : pick(smooth_formulas), vectors});
      }
    }
  }

  void cancel_near_a_target() {
    case_.interval = false; // no relative residual holds all the way to a root of b
    const Complex root = pick(case_.targets) + std::pow(10, uniform(-14, -4));
    case_.problem.loads.push_back({minus_mu, 1.0 / root * case_.problem.loads[0].vectors});
  }

  void scale(Scaling scaling) {
    const double range = uniform(1, 8);
    const double overall = scaling == Scaling::overall ? decades(200) : 1;
    const bool by_rows = scaling == Scaling::rows || scaling == Scaling::both;
    const bool by_columns = scaling == Scaling::columns || scaling == Scaling::both;
    const double penalty = scaling == Scaling::penalty ? std::pow(10, uniform(5, 30)) : 1;
    std::vector<double> left(n_);
    std::vector<double> right(n_);
    for (Index i = 0; i < n_; ++i) {
      left[i] = by_rows ? decades(range) : i % 16 == 0 ? penalty : 1;
      right[i] = by_columns ? decades(range) : 1;
    }
    for (BandProblem::Term &term : case_.problem.terms) {
      term.matrix.for_each_place([&](Index i, Index j) {
        const bool plain = scaling == Scaling::penalty && (i != j || term.f.value != one.value);
        term.matrix(i, j) *= plain ? 1 : overall * left[i] * right[j];
      });
    }
    const double size = scaling == Scaling::overall ? std::sqrt(overall) * decades(150) : 1;
    const bool with_rows = chance(0.7);
    for (BandProblem::Load &load : case_.problem.loads) {
      for (std::size_t i = 0; i < load.vectors.values.size(); ++i) {
        load.vectors.values[i] *= size * (with_rows ? left[i % n_] : 1);
      }
    }
  }

  void choose_options() {
    case_.tolerance = std::pow(10, chance(0.1) ? uniform(-16, -12) : uniform(-12, -2));
    std::ostringstream words;
    words.precision(17);
    words << "tolerance=" << case_.tolerance << " threads=1 max_inner_iterations=300";
    // Nothing says that a hard case converges, and its claims are tested wherever it stops.
    words << (hard_ ? " max_steps=60" : "") << (chance(0.15) ? " extraction=gmres" : "")
          << (chance(0.15) ? " relaxation=fixed" : "") << (chance(0.1) ? " equilibrate=0" : "")
          << " preconditioner=" << pick(std::array{"ilu0", "ilu0", "jacobi", "none"});
    if (chance(0.1)) {
      words << " center=" << pick(case_.targets).real();
    }
    words << (seed_ % 2 == 0 ? " direct=never" : "");
    case_.error_tolerance = std::sqrt(case_.tolerance);
    case_.options = words.str();
  }

  void describe(Scaling scaling) {
    std::ostringstream text;
    text << "seed " << seed_ << ": n=" << n_ << (hard_ ? " hard " : " mild ")
         << name_of(case_.inner) << " scaling="
         << std::array{"none", "overall", "rows", "columns", "both", "penalty"}
                [static_cast<std::size_t>(scaling)]
         << " columns=" << case_.problem.columns() << " loads=" << case_.problem.loads.size()
         << (case_.interval ? " interval " : " ") << case_.options << " A:";
    for (const BandProblem::Term &term : case_.problem.terms) {
      text << ' ' << term.f.text;
    }
    case_.description = text.str();
  }

  int seed_;
  RandomCase case_;
  Index n_ = 0;
  Index reach_ = 0;
  bool complex_ = false;
  bool hard_ = false;
  bool hermitian_ = false;
};

} // namespace

RandomCase random_case(int seed) { return Generator(seed).make(); }

} // namespace faults
