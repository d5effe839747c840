#include "inner/direct/scaling.hpp"
#include "linalg/sparse_rows.hpp"

#include <queue>

namespace infgmres {
namespace {

// The matching of rows to columns with the largest product of entries, by shortest augmenting
// paths, after Olschowka and Neumaier. Its dual variables are the exponents of the scales. They
// start out balanced, which is often enough.
class Matching {
public:
  // Logarithms have that many binary places. Scales need none.
  explicit Matching(const SparseMatrix &matrix, int places = 0)
      : pattern_(*matrix.pattern), n_(matrix.rows()), rows_(n_), columns_(n_),
        costs_(pattern_.entries()) {
    // The bits of a double are nearly its logarithm.
    const auto cost_of = [places](double size) {
      return (1023 << places) -
             static_cast<int>(std::bit_cast<std::uint64_t>(size) >> (52 - places));
    };
    std::vector<bool> has_diagonal(n_);
    with_scalar(matrix.complex, [&]<class T>() {
      const SparseRows<T> a(matrix);
      for (Index entry = 0; entry < pattern_.entries(); ++entry) {
        const double size = magnitude(a.values[entry]);
        costs_[entry] = size > 0 ? cost_of(size) : absent;
      }
      for (Index i = 0; i < n_; ++i) {
        const double size = magnitude(a.diagonal(i));
        rows_[i] = columns_[i] = size > 0 ? cost_of(size) >> 1 : 0;
        has_diagonal[i] = size > 0;
      }
    });
    if (is_lopsided(has_diagonal, 6 << places)) {
      fit_exponents();
    }
    equilibrate();
  }

  [[nodiscard]] Index row(Index i) const { return rows_[i]; }
  [[nodiscard]] Index column(Index j) const { return columns_[j]; }

  [[nodiscard]] Scales scales() const {
    Scales result{Buffer<double>(n_), Buffer<double>(n_)};
    std::ranges::transform(rows_, result.rows.begin(), power_of_two);
    std::ranges::transform(columns_, result.columns.begin(), power_of_two);
    return result;
  }

  // Empty unless each column has one.
  [[nodiscard]] Buffer<std::int32_t> rows_of_columns() const {
    return std::ranges::count(row_of_, unmatched) == 0 ? row_of_ : Buffer<std::int32_t>();
  }

  void match() {
    // Entries within two steps of the largest count as equal, or the scales of a nearly
    // balanced matrix would drift from row to row.
    for (Index i = 0; i < n_; ++i) {
      each(i, [&](Index j, std::int32_t &cost) {
        cost = static_cast<std::int32_t>(std::max<Index>(0, cost - rows_[i] - columns_[j] - 2));
      });
    }
    row_of_.assign(n_, unmatched);
    column_of_.assign(n_, unmatched);
    for (const bool diagonal : {true, false}) {
      for (std::int32_t i = 0; i < n_; ++i) {
        each(i, [&](std::int32_t j, Index cost) {
          if (cost == 0 && (i == j || !diagonal) && column_of_[i] < 0 && row_of_[j] < 0) {
            column_of_[i] = j;
            row_of_[j] = i;
          }
        });
      }
    }
    u_.assign(n_, 0);
    v_.assign(n_, 0);
    distance_.assign(n_, far);
    reached_from_.resize(n_);
    // The scales are valid at any time, so a long search may stop.
    const Index most_work = work_ + 100 * pattern_.entries() + 1'000'000;
    for (std::int32_t i = 0; i < n_ && work_ < most_work; ++i) {
      if (column_of_[i] == unmatched && !augment(i)) {
        break;
      }
    }
    // A long one-way chain can ask for scales that overflow, and does better without.
    if (std::ranges::all_of(v_, [](Index shift) { return shift > -400; })) {
      for (Index i = 0; i < n_; ++i) {
        rows_[i] += u_[i];
        columns_[i] += v_[i];
      }
    }
  }

private:
  static constexpr std::int32_t absent = 1 << 30, unmatched = -1;
  static constexpr Index far = Index{1} << 60;

  // visit(column, cost) for each entry that is not zero.
  template <class Visit> void each(Index i, const Visit &visit) {
    for (Index entry = pattern_.offsets[i]; entry < pattern_.offsets[i + 1]; ++entry) {
      if (costs_[entry] != absent) {
        visit(pattern_.columns[entry], costs_[entry]);
      }
    }
    work_ += pattern_.offsets[i + 1] - pattern_.offsets[i];
  }

  [[nodiscard]] Index cost_at(Index i, Index j) const {
    const auto columns = pattern_.columns.begin(), end = columns + pattern_.offsets[i + 1];
    const auto place = std::lower_bound(columns + pattern_.offsets[i], end, j);
    return place != end && *place == j ? costs_[place - columns] : absent;
  }

  // Whether an entry dwarfs both its diagonal entries and its mirror image, as it does where a row
  // and its unknown have different units.
  bool is_lopsided(const std::vector<bool> &has_diagonal, Index bits) {
    bool found = false;
    for (Index i = 0; i < n_ && !found; ++i) {
      each(i, [&](Index j, Index cost) {
        if (cost + bits < rows_[i] + columns_[j] && has_diagonal[i] && has_diagonal[j]) {
          const Index mirror = cost_at(j, i);
          found = found || (mirror != absent && cost + bits < mirror);
        }
      });
    }
    return found;
  }

  // Brings all entries near 1 in the sense of least squares of exponents, after Curtis and Reid.
  // The matching alone would keep traces of the units. Conjugate gradients, for rows and then
  // columns.
  void fit_exponents() {
    Buffer<double> x(2 * n_, 0.0), r = x, p = x, q = x, count = x;
    const auto each_entry = [&](const auto &visit) {
      for (Index i = 0; i < n_; ++i) {
        each(i, [&](Index j, Index cost) { visit(i, n_ + j, cost - rows_[i] - columns_[j]); });
      }
    };
    each_entry([&](Index i, Index j, Index misfit) {
      r[i] += misfit, r[j] += misfit;
      ++count[i], ++count[j];
    });
    double before = infinity;
    for (int step = 0; step < 40; ++step) {
      double now = 0, curvature = 0;
      for (Index k = 0; k < 2 * n_; ++k) {
        q[k] = r[k] / std::max(count[k], 1.0);
        now += r[k] * q[k];
      }
      if (now < 1e-3) {
        break;
      }
      for (Index k = 0; k < 2 * n_; ++k) {
        p[k] = std::exchange(q[k], 0) + now / before * p[k];
      }
      each_entry([&](Index i, Index j, Index) {
        const double sum = p[i] + p[j];
        q[i] += sum, q[j] += sum;
        curvature += sum * sum;
      });
      for (Index k = 0; k < 2 * n_; ++k) {
        x[k] += now / curvature * p[k];
        r[k] -= now / curvature * q[k];
      }
      before = now;
    }
    for (Index i = 0; i < n_; ++i) {
      rows_[i] += std::lround(x[i]);
      columns_[i] += std::lround(x[n_ + i]);
    }
  }

  // Gives each row and each column an entry near 1.
  void equilibrate() {
    Buffer<Index> least(n_, far);
    for (Index i = 0; i < n_; ++i) {
      Index shift = far;
      each(i, [&](Index j, Index cost) { shift = std::min(shift, cost - columns_[j]); });
      rows_[i] = shift == far ? 0 : shift;
      each(i, [&](Index j, Index cost) { least[j] = std::min(least[j], cost - rows_[i]); });
    }
    std::ranges::transform(least, columns_.begin(), [](Index c) { return c == far ? 0 : c; });
  }

  // Dijkstra's search on the costs less u and v. False if the matrix is singular by its pattern.
  bool augment(std::int32_t start) {
    // Of distances and places in `touched`. Equal distances are common, and the first to come goes
    // first, which keeps the search near its start.
    using Waiting = std::pair<Index, std::size_t>;
    std::priority_queue<Waiting, std::vector<Waiting>, std::greater<>> queue;
    std::vector<std::int32_t> touched;
    std::pair<Index, std::int32_t> end{far, unmatched};
    const auto leave = [&](std::int32_t i, Index so_far) {
      each(i, [&](std::int32_t j, Index cost) {
        const Index distance = so_far + cost - u_[i] - v_[j];
        if (distance < std::min(distance_[j], end.first)) {
          touched.push_back(j);
          distance_[j] = distance;
          reached_from_[j] = i;
          row_of_[j] == unmatched ? void(end = {distance, j})
                                  : queue.emplace(distance, touched.size() - 1);
        }
      });
    };
    leave(start, 0);
    while (!queue.empty() && queue.top().first < end.first) {
      const Index distance = queue.top().first, j = touched[queue.top().second];
      queue.pop();
      if (distance == distance_[j]) {
        leave(row_of_[j], distance);
      }
    }
    if (end.second == unmatched) {
      return false;
    }
    u_[start] += end.first;
    for (const Index j : touched) {
      const Index gain = end.first - std::exchange(distance_[j], far);
      if (gain > 0) {
        v_[j] -= gain;
        u_[row_of_[j]] += gain;
      }
    }
    for (std::int32_t j = end.second; j != unmatched;) {
      row_of_[j] = reached_from_[j];
      j = std::exchange(column_of_[row_of_[j]], j);
    }
    return true;
  }

  const Pattern &pattern_;
  Index n_;
  Buffer<Index> rows_, columns_;
  Buffer<std::int32_t> costs_; // -log2 of the entries
  Buffer<std::int32_t> row_of_, column_of_, reached_from_;
  Buffer<Index> u_, v_, distance_;
  Index work_ = 0;
};

} // namespace

Scales balanced_scales(const SparseMatrix &matrix) { return Matching(matrix).scales(); }

Scales matched_scales(const SparseMatrix &matrix) {
  Matching matching(matrix);
  matching.match();
  return matching.scales();
}

Buffer<std::int32_t> matched_rows(const SparseMatrix &matrix) {
  Matching matching(matrix, 4);
  matching.match();
  return matching.rows_of_columns();
}

Buffer<double> symmetric_matched_scales(const SparseMatrix &matrix) {
  Matching matching(matrix);
  matching.match();
  Buffer<double> scales(matrix.rows());
  for (Index i = 0; i < matrix.rows(); ++i) {
    scales[i] = power_of_two((matching.row(i) + matching.column(i)) >> 1);
  }
  return scales;
}

} // namespace infgmres
