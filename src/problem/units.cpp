#include "problem/units.hpp"

#include "base/hash.hpp"
#include "linalg/sparse_rows.hpp"
#include "linalg/transpose.hpp"

#include <numeric>

namespace infgmres {
namespace {

// Scalings whose entries differ by less change nothing that matters, and cost passes.
constexpr double harmless_spread = 100;
// Sweeps beyond those that the gross imbalance needs may visit this many entries in all.
constexpr Index spare_visits = 3'000'000;
constexpr int most_sweeps = 300;
constexpr double weak_coupling = 1e-3;

// Sinkhorn's iteration on the squares of the entries of R A D, on both sides at once, which keeps a
// symmetric matrix symmetric. Its limit does not depend on the scaling that A came with.
class Equilibration {
public:
  Equilibration(const Problem &problem, std::span<const double> magnitudes, Team &team)
      : problem_(problem), magnitudes_(magnitudes), team_(team), n_(problem.rows()), left_(n_),
        row_sums_(n_), column_sums_(team.members_for(problem.stored_entries())) {
    start_from_diagonal();
    for (int sweep = 0; sweep < most_sweeps; ++sweep) {
      const double imbalance = measure();
      const bool spare = (sweep + 1) * (problem.stored_entries() + n_) < spare_visits;
      if (imbalance < (spare ? 1.02 : 30)) {
        break;
      }
      for (Index i = 0; i < n_; ++i) {
        left_[i] /= std::isnormal(row_sums_[i]) ? std::sqrt(std::sqrt(row_sums_[i])) : 1;
        right_[i] /= std::isnormal(column_sum(i)) ? std::sqrt(std::sqrt(column_sum(i))) : 1;
      }
    }
  }

  // A loaded row that is nearly decoupled is a drive through a penalty, and its scaled unknown
  // would dwarf all others. That unknown gets the unit in which it acts on its neighbors.
  void release_drives() {
    std::vector<bool> loaded(n_);
    for (Index load = 0; load < problem_.loads(); ++load) {
      const VectorView b = problem_.load(load);
      for (Index i = 0; i < b.doubles(); ++i) {
        loaded[i / width(b.complex)] = loaded[i / width(b.complex)] || b.data[i] != 0;
      }
    }
    double usual = 0;
    for (Index i = 0; i < n_; ++i) {
      usual += std::ilogb(right_[i]) / static_cast<double>(n_);
    }
    for (Index i = 0; i < n_; ++i) {
      const double coupling = std::sqrt(column_sums_[0][i]);
      if (loaded[i] && coupling < weak_coupling) {
        const double factor = coupling > 0 ? 1 / coupling : std::exp2(usual) / right_[i];
        right_[i] *= factor;
        left_[i] /= factor;
        released_ = true;
      }
    }
  }

  [[nodiscard]] bool released() const { return released_; }
  Buffer<double> &left() { return left_; }
  Buffer<double> &right() { return right_; }

private:
  // visit(column, |f_k c_ij|) for the entries of a row of term k.
  template <class Visit> void each_entry(std::size_t k, Index row, const Visit &visit) const {
    const SparseMatrix &matrix = *problem_.terms()[k].matrix;
    with_scalar(matrix.complex, [&]<class T>() {
      SparseRows<T>(matrix).each(row, [&, f = magnitudes_[k]](Index column, T value) {
        visit(column, f * magnitude(value));
      });
    });
  }

  // Exact for a definite matrix. A row with no diagonal takes its unit from its neighbors.
  void start_from_diagonal() {
    Buffer<double> diagonal(n_);
    team_.split(n_, problem_.stored_entries(), [&](Index begin, Index end, int) {
      for (Index row = begin; row < end; ++row) {
        double size = 0;
        for (std::size_t k = 0; k < magnitudes_.size(); ++k) {
          const SparseMatrix &matrix = *problem_.terms()[k].matrix;
          size += magnitudes_[k] * with_scalar(matrix.complex, [&]<class T>() {
                    return magnitude(SparseRows<T>(matrix).diagonal(row));
                  });
        }
        diagonal[row] = std::isnormal(size) ? 1 / std::sqrt(size) : 0;
      }
    });
    for (Index row = 0; row < n_; ++row) {
      left_[row] = diagonal[row];
      if (diagonal[row] == 0) {
        double coupled = 0;
        double largest = 0;
        for (std::size_t k = 0; k < magnitudes_.size(); ++k) {
          each_entry(k, row, [&](Index column, double size) {
            coupled = std::max(coupled, size * diagonal[column]);
            largest = std::max(largest, size);
          });
        }
        const double unit = 1 / (coupled > 0 ? coupled : std::sqrt(largest));
        left_[row] = std::isnormal(unit) ? unit : 1;
      }
    }
    right_ = left_;
    diagonal_sums_ = std::move(diagonal);
  }

  [[nodiscard]] double column_sum(Index i) const { return column_sums_[0][i] + diagonal_sums_[i]; }

  // Forms the sums of squares, and returns the factor by which the worst is off 1.
  double measure() {
    team_.split(n_, problem_.stored_entries(), [&](Index begin, Index end, int member) {
      Buffer<double> &columns = column_sums_[member];
      columns.assign(n_, 0.0);
      std::fill(diagonal_sums_.begin() + begin, diagonal_sums_.begin() + end, 0.0);
      std::fill(row_sums_.begin() + begin, row_sums_.begin() + end, 0.0);
      for (std::size_t k = 0; k < magnitudes_.size(); ++k) {
        problem_.terms()[k].each_row(begin, end, [&](Index row) {
          double diagonal = 0;
          double others = 0;
          each_entry(k, row, [&](Index column, double size) {
            const double square = abs_squared(std::min(left_[row] * size * right_[column], 1e140));
            diagonal += column == row ? square : 0;
            others += column == row ? 0 : square;
            columns[column] += column == row ? 0 : square;
          });
          diagonal_sums_[row] += diagonal;
          row_sums_[row] += diagonal + others;
        });
      }
    });
    double imbalance = 1;
    for (Index i = 0; i < n_; ++i) {
      for (std::size_t member = 1; member < column_sums_.size(); ++member) {
        column_sums_[0][i] += column_sums_[member][i];
      }
      for (const double sum : {row_sums_[i], column_sum(i)}) {
        imbalance = std::isnormal(sum) ? std::max({imbalance, sum, 1 / sum}) : imbalance;
      }
    }
    return imbalance;
  }

  const Problem &problem_;
  std::span<const double> magnitudes_;
  Team &team_;
  Index n_;
  Buffer<double> left_;
  Buffer<double> right_;
  Buffer<double> row_sums_;
  Buffer<double> diagonal_sums_;
  std::vector<Buffer<double>> column_sums_; // without the diagonal; one for each member
  bool released_ = false;
};

// Whether x^T C y = y^T C x to rounding, for two random vectors in the given units.
template <class T>
bool is_symmetric(const SparseMatrix &matrix, const Buffer<double> &random, Team &team) {
  struct Sums {
    T difference{};
    double sizes = 0;
  };
  std::vector<Sums> shares(team.size());
  const SparseRows<T> rows(matrix);
  team.split(matrix.rows(), matrix.pattern->entries(), [&](Index begin, Index end, int member) {
    Sums sums;
    for (Index i = begin; i < end; ++i) {
      T difference{};
      rows.each(i, [&](Index j, T value) {
        const T there = value * random[2 * i] * random[2 * j + 1];
        const T back = value * random[2 * j] * random[2 * i + 1];
        difference += there - back;
        sums.sizes += magnitude(there);
      });
      sums.difference += difference;
    }
    shares[member] = sums;
  });
  Sums total;
  for (const Sums &share : shares) {
    total = {total.difference + share.difference, total.sizes + share.sizes};
  }
  return magnitude(total.difference) <= 4 * epsilon * total.sizes;
}

// Brings the entries around 1, or drops them if they hardly differ.
void normalize(Buffer<double> &scaling) {
  if (scaling.empty()) {
    return;
  }
  const auto [least, most] = std::ranges::minmax(scaling);
  if (most <= harmless_spread * least || !std::isnormal(most / least)) {
    scaling = Buffer<double>();
  }
  const double middle = std::sqrt(least) * std::sqrt(most);
  for (double &entry : scaling) {
    entry /= middle;
  }
}

} // namespace

Units choose_units(const Problem &problem, std::span<const double> magnitudes, bool equilibrate,
                   Team &team) {
  const Index n = problem.rows();
  Buffer<double> left;
  Buffer<double> right;
  bool driven = false;
  if (equilibrate) {
    Equilibration equilibration(problem, magnitudes, team);
    equilibration.release_drives();
    driven = equilibration.released();
    left = std::move(equilibration.left());
    right = std::move(equilibration.right());
  }

  Units units;
  Buffer<double> random(2 * n);
  for (Index i = 0; i < 2 * n; ++i) {
    random[i] = random_number(i, 7) * (left.empty() ? 1 : std::sqrt(left[i / 2] * right[i / 2]));
  }
  units.symmetric = true;
  for (const Term &term : problem.terms()) {
    const bool symmetric = with_scalar(
        term.complex, [&]<class T>() { return is_symmetric<T>(*term.matrix, random, team); });
    units.transposes.push_back(symmetric ? term.matrix : transpose(*term.matrix));
    units.symmetric = units.symmetric && symmetric;
  }

  if (!units.symmetric || driven) {
    units.tests = std::move(left);
    std::ranges::transform(units.tests, right, units.tests.begin(), std::divides());
  }
  normalize(right);
  normalize(units.tests);
  units.symmetric = units.symmetric && units.tests.empty();
  units.rows = units.tests.empty() ? right : units.tests;
  if (!units.tests.empty()) {
    std::ranges::transform(right, units.rows, units.rows.begin(), std::multiplies());
  }
  units.unknowns = std::move(right);
  for (double &entry : units.unknowns) {
    entry = 1 / entry;
  }
  return units;
}

} // namespace infgmres
