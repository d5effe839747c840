#include "krylov/basis.hpp"

#include "linalg/blas.hpp"
#include "linalg/blas_threads.hpp"
#include "linalg/norms.hpp"

namespace infgmres {
namespace {

// Rows of U that stay in the second-level cache between an update and the next projection.
constexpr Index block_rows = 1024;

template <class T> class GramSchmidt {
public:
  GramSchmidt(const TallMatrix &u, Machine &machine) : u_(u), machine_(machine) {}

  // One pass over U: z -= U h, then returns U^H z followed by |z|^2. An empty h is zero.
  std::vector<T> update_and_project(T *z, const std::vector<T> &h) {
    const Index rank = u_.columns();
    std::vector<std::vector<T>> parts(machine_.team.size(), std::vector<T>(rank + 1));
    for_each_block([&](Index row, Index height, int member) {
      subtract(h, row, height, z);
      for_each_panel(row, [&](const T *panel, Index first, Index count) {
        blas::gemv(CblasConjTrans, height, count, 1.0, panel, u_.rows(), z + row, 1.0,
                   &parts[member][first]);
      });
      parts[member][rank] +=
          sum_of_squares(reinterpret_cast<double *>(z + row), height * width(is_complex<T>));
    });
    for (std::size_t member = 1; member < parts.size(); ++member) {
      std::ranges::transform(parts[0], parts[member], parts[0].begin(), std::plus());
    }
    machine_.communicator.sum(std::span(parts[0]));
    return std::move(parts[0]);
  }

private:
  template <class Visit> void for_each_block(const Visit &visit) {
    const BlasThreads serial;
    const Index work = u_.rows() * (u_.columns() + 1) / 4;
    machine_.team.split(u_.rows(), work, [&](Index begin, Index end, int member) {
      for (Index row = begin; row < end; row += block_rows) {
        visit(row, std::min(block_rows, end - row), member);
      }
    });
  }

  template <class Visit> void for_each_panel(Index row, const Visit &visit) const {
    for (Index first = 0; first < u_.columns(); first += TallMatrix::panel_columns) {
      visit(as<T>(u_.column(first).data) + row, first,
            std::min(TallMatrix::panel_columns, u_.columns() - first));
    }
  }

  void subtract(const std::vector<T> &h, Index row, Index height, T *z) const {
    if (!h.empty()) {
      for_each_panel(row, [&](const T *panel, Index first, Index count) {
        blas::gemv(CblasNoTrans, height, count, -1.0, panel, u_.rows(), &h[first], 1.0, z + row);
      });
    }
  }

  const TallMatrix &u_;
  Machine &machine_;
};

} // namespace

void Basis::make_complex() {
  if (!complex()) {
    TallMatrix promoted;
    machine_.communicator.agree_on([&] { promoted = columns_.as_complex(); });
    columns_ = std::move(promoted);
  }
}

Projection Basis::project(Vector &z) {
  machine_.communicator.attempt([&] { columns_.next_column(); });
  const double length = norm(z, machine_);
  if (!is_finite(length)) {
    fail(INFGMRES_ERROR_SINGULAR, "a solve with A at the center overflowed: A is singular there, "
                                  "or its entries are too small for double precision");
  }
  if (!std::isnormal(length)) {
    return {SmallVector(rank()), nullptr, {}};
  }
  const double unit = working_unit(length);
  scale(z, 1 / unit);
  Projection projection = with_scalar(
      complex(), [&]<class T>() { return orthogonalize(as<T>(z.data()), length / unit); });
  for (Complex &coordinate : projection.coordinates) {
    coordinate *= unit;
  }
  return projection;
}

// Classical Gram-Schmidt, twice, in two passes over U. The second update is left to extend().
template <class T> Projection Basis::orthogonalize(T *z, double length) {
  GramSchmidt<T> gram_schmidt(columns_, machine_);
  const std::vector<T> first = gram_schmidt.update_and_project(z, {});
  const std::vector<T> second = gram_schmidt.update_and_project(z, first);

  Projection projection{SmallVector(rank()), reinterpret_cast<const double *>(z), {}};
  const double after_first = std::real(second.back());
  double after_second = after_first;
  for (Index j = 0; j < rank(); ++j) {
    projection.coordinates[j] = first[j] + second[j];
    after_second -= abs_squared(second[j]);
  }
  // If the second pass still removes much, what the first left was rounding error.
  const bool is_new =
      after_second > after_first / 2 && after_second > abs_squared(4 * epsilon * length);
  if (is_new && rank() < most_columns_) {
    const double new_length = std::sqrt(after_second);
    projection.coordinates.emplace_back(new_length);
    for (Index j = 0; j < rank(); ++j) {
      projection.combination.emplace_back(-second[j] / new_length);
    }
    projection.combination.emplace_back(1 / new_length);
  }
  return projection;
}

void Basis::extend(const Projection &projection, const SmallMatrix &y, double *product) {
  if (projection.combination.empty()) {
    return;
  }
  LongColumns sources = columns_.addresses();
  sources.starts.push_back(projection.remainder);
  SmallMatrix factor(rank() + 1, y.columns() + 1);
  std::vector<StridedColumn> targets;
  for (Index j = 0; j < y.columns(); ++j) {
    std::ranges::copy(y.column(j).first(rank()), factor.column(j).begin());
    add_multiple(y(rank(), j), projection.combination, factor.column(j));
    targets.push_back({product + j * width(complex()), y.columns()});
  }
  std::ranges::copy(projection.combination, factor.column(y.columns()).begin());
  targets.push_back({columns_.next_column()});
  multiply_in_tiles(sources, factor, targets, complex(), machine_.team);
  columns_.keep_next_column();
}

} // namespace infgmres
