// Models in which a small residual can hide a large error, in units that span 20 decades.
#include "faults/draw.hpp"
#include "faults/random_case.hpp"

#include <algorithm>
#include <numbers>
#include <sstream>

namespace faults {
namespace {

constexpr Formula damped{"1+0.02i", [](Wide) { return Wide(1, 0.02); }};
constexpr Formula inertia{"-mu^2", [](Wide mu) { return -mu * mu; }};
constexpr Formula rate{"1i*mu", [](Wide mu) { return Wide(0, 1) * mu; }};

constexpr std::array light_losses{Formula{"1+1e-4i", [](Wide) { return Wide(1, 1e-4); }},
                                  Formula{"1+1e-6i", [](Wide) { return Wide(1, 1e-6); }},
                                  Formula{"1+1e-8i", [](Wide) { return Wide(1, 1e-8); }}};

// The terms that a model fills, in this order.
enum Part { fixed, stiffness, mass, damping };

class Modeller : private Draw {
public:
  explicit Modeller(int seed) : Draw(seed), seed_(seed) {}

  RandomCase make(bool resonant) {
    const auto kind = static_cast<std::size_t>(resonant ? 3 + below(3) : below(4));
    large_ = resonant && chance(0.04);
    columns_ = resonant ? 1 + below(3) : 1;
    (this->*std::array{&Modeller::beam, &Modeller::constrained_string, &Modeller::circuit,
                       &Modeller::curl_curl, &Modeller::sharp_string,
                       &Modeller::free_chain}[kind])();
    for (Index j = 1; j < columns_; ++j) {
      case_.problem.loads[0].vectors(below(case_.problem.size()), j) = 1;
    }
    std::erase_if(case_.problem.terms, [](const BandProblem::Term &term) {
      return std::ranges::all_of(term.matrix.values, [](Complex value) { return value == 0.0; });
    });
    choose_outputs();
    const Index units = below(4);
    scale(units);
    choose_options();
    case_.outputs_only = resonant && !case_.outputs.empty() && chance(0.5);
    if (case_.outputs_only) {
      case_.tolerance = std::numeric_limits<double>::infinity();
      case_.options += " goal=outputs";
    }
    std::ostringstream text;
    text << "seed " << seed_ << ": "
         << std::array{"beam", "string", "circuit", "curl-curl", "high-Q", "free-free"}[kind]
         << " n=" << case_.problem.size() << " columns=" << columns_ << " drive=" << drive_
         << " units=" << units << " " << name_of(case_.inner)
         << (case_.interval ? " interval " : " ") << case_.options;
    case_.description = text.str();
    return std::move(case_);
  }

private:
  void begin(Index n, Index reach) {
    for (const Formula &f : {one, damped, inertia, rate}) {
      case_.problem.terms.push_back({f, Band(n, reach)});
    }
    case_.problem.loads.push_back({one, Dense(n, columns_)});
  }
  Complex &entry(Part part, Index i, Index j) { return case_.problem.terms[part].matrix(i, j); }
  Complex &load(Index i) { return case_.problem.loads[0].vectors(i, 0); }
  void tie(Index i, Index j, double value) { entry(fixed, i, j) = entry(fixed, j, i) = value; }

  // weight v v^T, for the vector v that has these entries.
  void stamp(Part part, double weight, const std::vector<std::pair<Index, double>> &v) {
    for (const auto &[i, left] : v) {
      for (const auto &[j, right] : v) {
        entry(part, i, j) += weight * left * right;
      }
    }
  }

  void sweep(double from, double to) {
    const bool geometric = chance(0.5);
    for (const Complex t : linspace(0, 1, large_ ? 60 + below(40) : 2 + below(24))) {
      case_.targets.push_back(geometric ? from * std::pow(to / from, t.real())
                                        : from + t * (to - from));
    }
    for (int i = 0; i < 3; ++i) {
      case_.others.emplace_back(from * std::pow(to / from, uniform(-0.1, 1.1)));
    }
  }

  // A cantilever with a force at its tip, or with its base moved by an equation of its own, by a
  // penalty, or through multipliers. Those are the unknowns 0 and 1.
  void beam() {
    const Index elements = 3 + static_cast<Index>(std::pow(uniform(0, 1), 3) * 250);
    const double h = 1.0 / static_cast<double>(elements);
    constexpr std::array<double, 16> k{12, 6, -12, 6, 6, 4, -6, 2, -12, -6, 12, -6, 6, 2, -6, 4};
    constexpr std::array<double, 16> m{156, 22, 54,  -13, 22,  4,  13,  -3,
                                       54,  13, 156, -22, -13, -3, -22, 4};
    drive_ = below(4);
    const Index base = drive_ == 3 ? 2 : 0;
    begin(base + 2 * elements + 2, 3);
    for (Index place = 0; place < 16 * elements; ++place) {
      const Index i = base + place / 16 * 2 + place % 16 / 4;
      const Index j = base + place / 16 * 2 + place % 4;
      const double unit = (i % 2 == 0 ? 1 : h) * (j % 2 == 0 ? 1 : h);
      if (i >= 2 || drive_ >= 2) {
        entry(stiffness, i, j) += k[place % 16] * unit / (h * h * h);
        entry(mass, i, j) += m[place % 16] * unit * h / 420;
      }
    }
    const double support = (drive_ == 2 ? std::pow(10, uniform(3, 20)) : 12) / (h * h * h);
    for (const Index i : {0, 1}) {
      tie(i, base + i, drive_ == 3 ? 1 : support);
    }
    load(drive_ == 0 ? 2 * elements : 0) = drive_ == 1 || drive_ == 2 ? support : 1;
    sweep(std::pow(10, uniform(-2, 1)), std::pow(10, uniform(1.1, 3.5)));
  }

  // A string of uneven stiffness, some of whose nodes are tied to their neighbors by multipliers.
  void constrained_string() {
    const Index n = 6 + below(150);
    const double contrast = uniform(0, 3);
    begin(n, 2);
    entry(stiffness, 0, 0) = decades(3) * static_cast<double>(n);
    std::vector<Index> multipliers;
    for (Index i = 0; i + 1 < n;) {
      const bool tied = i + 2 < n && chance(0.15);
      if (tied) {
        tie(i + 1, i, 1);
        tie(i + 1, i + 2, -1);
        multipliers.push_back(i + 1);
      } else {
        stamp(stiffness, decades(contrast) * static_cast<double>(n), {{i, 1}, {i + 1, -1}});
      }
      i += tied ? 2 : 1;
      entry(mass, i, i) = 1.0 / static_cast<double>(n);
    }
    drive_ = multipliers.empty() ? 0 : below(2);
    load(drive_ == 1 ? pick(multipliers) : n - 1) = 1;
    sweep(std::pow(10, uniform(-3, 0)), std::pow(10, uniform(0.2, 1.7)));
  }

  // A ladder by modified nodal analysis: the current into each node, and then its voltage.
  void circuit() {
    const Index sections = 2 + below(50);
    const double spread = uniform(0, 2);
    begin(2 * sections, 1);
    for (Index i = 0; i < 2 * sections; i += 2) {
      tie(i, i + 1, -1);
      if (i > 0) {
        tie(i, i - 1, 1);
      }
      entry(fixed, i, i) = -0.1 * decades(spread);
      entry(damping, i, i) = chance(0.7) ? -1e-9 * decades(spread) : 0;
      entry(damping, i + 1, i + 1) = 1e-12 * decades(spread);
      entry(fixed, i + 1, i + 1) = chance(0.1) ? 1e-3 * decades(2) : 0;
    }
    drive_ = below(2);
    load(drive_ == 0 ? 0 : 2 * sections - 1) = 1;
    sweep(std::pow(10, uniform(2, 8)), std::pow(10, uniform(8.2, 10.5)));
  }

  // The edges of a strip of cells, down to frequencies at which the gradients are nearly free.
  void curl_curl() {
    const Index cells = large_ ? 700 : 2 + below(40);
    const Index across = 2 + below(2);
    const Index layer = 2 * across - 1; // the edges across, and the inner ones along the strip
    const Index n = cells * layer + across;
    begin(n, layer);
    for (Index cell = 0; cell < cells * across; ++cell) {
      const Index place = cell % across;
      const Index edge = cell / across * layer + place;
      std::vector<std::pair<Index, double>> curl{{edge, -1}, {edge + layer, 1}};
      if (place > 0) {
        curl.emplace_back(edge + across - 1, 1);
      }
      if (place + 1 < across) {
        curl.emplace_back(edge + across, -1);
      }
      stamp(fixed, 1, curl);
    }
    for (Index i = 0; i < n; ++i) {
      entry(mass, i, i) = chance(0.2) ? uniform(1, 10) : 1;
      entry(damping, i, i) = i >= n - across ? 1 : 1e-6;
    }
    load(below(n)) = 1;
    sweep(std::pow(10, uniform(-5, -1)), large_ ? 0.1 : uniform(0.2, 1.5));
  }

  // An even string with hardly any loss, between two shakers that nearly cancel on every other
  // mode. One target, and the values between the targets, lie on resonances.
  void sharp_string() {
    const Index n = large_ ? 2100 + below(400) : 30 + below(150);
    const auto cells = static_cast<double>(n + 1);
    begin(n, 1);
    case_.problem.terms[stiffness].f = pick(light_losses);
    entry(stiffness, 0, 0) = entry(stiffness, n - 1, n - 1) = cells * cells;
    for (Index i = 0; i < n; ++i) {
      entry(mass, i, i) = 1;
      if (i > 0) {
        stamp(stiffness, cells * cells, {{i - 1, 1}, {i, -1}});
      }
    }
    const Index shaker = below(n / 2);
    load(shaker) = 1;
    load(n - 1 - shaker) = 1 + std::pow(10, uniform(-10, 0));
    const Index modes = 3 + below(large_ ? 30 : 12);
    const auto resonance = [&] {
      return 2 * cells *
             std::sin(static_cast<double>(1 + below(modes)) * std::numbers::pi / 2 / cells);
    };
    sweep(1, std::numbers::pi * (static_cast<double>(modes) + 0.5));
    case_.targets.insert(case_.targets.begin() + 1, resonance());
    case_.others = {case_.others[0], resonance(), resonance()};
  }

  // An uneven chain without supports, from far below its first elastic mode.
  void free_chain() {
    const Index n = large_ ? 2100 + below(400) : 5 + below(150);
    const double contrast = uniform(0, 2);
    begin(n, 1);
    for (Index i = 0; i < n; ++i) {
      entry(mass, i, i) = uniform(0.5, 2) / static_cast<double>(n);
      if (i > 0) {
        stamp(stiffness, decades(contrast) * static_cast<double>(n), {{i - 1, 1}, {i, -1}});
      }
    }
    load(below(n)) += 1;
    drive_ = below(2);
    load(below(n)) -= drive_ == 1 ? 0.999 : 0; // so that the rigid motion is small
    sweep(std::pow(10, uniform(-4, 0)), std::pow(10, uniform(0.2, 1.5)));
  }

  void choose_outputs() {
    for (Index left = below(3); left > 0; --left) {
      case_.outputs.push_back(chance(0.5) ? case_.problem.size() - 1 - below(2)
                                          : below(case_.problem.size()));
    }
  }

  // Leaves the units alone, or changes them symmetrically, by kind of unknown, or at random.
  void scale(Index units) {
    const Index n = case_.problem.size();
    std::vector<double> left(n, 1);
    std::vector<double> right(n, 1);
    for (Index i = 0; i < n && units > 0; ++i) {
      const bool repeat = units == 2 && i >= 2;
      left[i] = repeat ? left[i - 2] : std::exp2(std::round(uniform(-33, 33)));
      right[i] = repeat ? right[i - 2] : std::exp2(std::round(uniform(-33, 33)));
      right[i] = units == 1 ? left[i] : right[i];
      for (Index j = 0; j < columns_; ++j) {
        case_.problem.loads[0].vectors(i, j) *= left[i];
      }
    }
    for (BandProblem::Term &term : case_.problem.terms) {
      term.matrix.for_each_place(
          [&](Index i, Index j) { term.matrix(i, j) *= left[i] * right[j]; });
    }
  }

  void choose_options() {
    std::ostringstream words;
    words.precision(17);
    if (chance(0.5)) {
      case_.tolerance = std::numeric_limits<double>::infinity();
      case_.error_tolerance = std::pow(10, uniform(-6, -2));
      words << "error_tolerance=" << case_.error_tolerance << " ";
    } else {
      case_.tolerance = 1e-8;
      case_.error_tolerance = 1e-4;
    }
    const bool never = chance(0.5);
    words << "threads=1 direct=" << (never ? "never" : "auto");
    case_.inner = chance(0.15) ? Inner::callback : Inner::automatic;
    case_.interval = chance(0.03);
    // A direct solve gets every one of them to this error, if not to the residual.
    case_.well_conditioned = !std::isfinite(case_.tolerance) && !never &&
                             case_.inner == Inner::automatic && !case_.interval;
    case_.options = words.str();
  }

  int seed_;
  RandomCase case_;
  Index drive_ = 0;
  Index columns_ = 1;
  bool large_ = false; // enough for the sketch and for the diagonalized small problem
};

} // namespace

RandomCase physical_case(int seed) { return Modeller(seed).make(false); }
RandomCase resonant_case(int seed) { return Modeller(seed).make(true); }

} // namespace faults
