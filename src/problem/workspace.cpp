#include "problem/workspace.hpp"

#include "base/hash.hpp"

#include <numeric>

namespace infgmres {
namespace {

// With fewer columns of doubles, a product with the basis waits for memory anyway.
constexpr Index least_for_a_pass = 8;

// Those in which the terms of few rows have entries; none if they are many.
std::vector<Index> few_columns_of(const Problem &problem) {
  std::vector<Index> columns;
  std::vector<bool> seen(problem.rows());
  for (const Term &term : problem.terms()) {
    for (Index entry = 0; term.few_rows && entry < term.matrix->pattern->entries(); ++entry) {
      if (const Index column = term.matrix->pattern->columns[entry]; !seen[column]) {
        seen[column] = true;
        columns.push_back(column);
      }
    }
  }
  std::ranges::sort(columns);
  return 2 * std::ssize(columns) <= problem.rows() ? columns : std::vector<Index>();
}

std::vector<StridedColumn> interleaved(double *data, Index count, bool complex) {
  std::vector<StridedColumn> columns(count);
  for (Index j = 0; j < count; ++j) {
    columns[j] = {data + j * width(complex), count};
  }
  return columns;
}

// Those rows of u y, in their places in an interleaved block.
void multiply_in_rows(const TallMatrix &u, const SmallMatrix &y, std::span<const Index> rows,
                      Block &product, Team &team) {
  constexpr Index chunk = 96;
  const Index doubles = y.columns() * width(product.complex());
  const Index work = std::ssize(rows) * y.rows() * doubles / 8;
  team.deal((std::ssize(rows) + chunk - 1) / chunk, work, [&](Index part, int) {
    const std::span own =
        rows.subspan(part * chunk, std::min<Index>(chunk, std::ssize(rows) - part * chunk));
    Buffer<double> entries(own.size() * y.rows() * width(u.complex()));
    LongColumns gathered{{}, std::ssize(own), u.complex()};
    with_scalar(u.complex(), [&]<class T>() {
      for (Index k = 0; k < y.rows(); ++k) {
        T *target = as<T>(entries.data()) + k * own.size();
        std::ranges::transform(own, target,
                               [from = as<T>(u.column(k).data)](Index row) { return from[row]; });
        gathered.starts.push_back(reinterpret_cast<double *>(target));
      }
    });
    Buffer<double> result(own.size() * doubles);
    Team alone(1);
    multiply_in_tiles(gathered, y, interleaved(result.data(), y.columns(), product.complex()),
                      product.complex(), alone);
    for (Index i = 0; i < std::ssize(own); ++i) {
      std::copy_n(&result[i * doubles], doubles, product.data() + own[i] * doubles);
    }
  });
}

} // namespace

void Workspace::prepare() {
  if (loads_.columns() > 0) {
    return;
  }
  SparseColumns loads;
  machine.communicator.agree_on([&] {
    if (machine.communicator.distributed()) {
      operators.reserve();
    }
    few_columns_ = few_columns_of(problem);
    loads = problem.sparse_loads();
  });
  loads_ = std::move(loads);
}

void Workspace::form(const Combination &combination, const TallMatrix &basis, bool complex,
                     Precision precision) {
  const auto &[columns, first_load, load_weights, terms, coordinates, noise, factors] = combination;
  complex = complex || problem.complex() || basis.complex() ||
            has_imaginary_part(load_weights.all()) || has_imaginary_part(factors) ||
            has_imaginary_part(coordinates.all());
  reshape(rhs, columns, complex);
  rhs.set_zero();
  for (Index j = 0; j < load_weights.columns(); ++j) {
    for (Index i = 0; i < load_weights.rows(); ++i) {
      if (load_weights(i, j) != 0.0) {
        loads_.add_to(first_load + i, load_weights(i, j), rhs.column(j), complex);
      }
    }
  }
  for (Index j = 0; j < std::ssize(noise); ++j) {
    for (Index i = 0; noise[j] != 0 && i < problem.rows(); ++i) {
      const Buffer<double> &rows = scaling.units().rows;
      rhs.column(j)[i * width(complex)] +=
          random_number(problem.distribution().first_row + i, noise[j]) /
          (rows.empty() ? 1 : rows[i]);
    }
  }
  std::vector<Index> places(coordinates.rows() > 0 ? terms.size() : 0);
  std::iota(places.begin(), places.end(), 0);
  const auto small = std::ranges::stable_partition(places, [&](Index place) {
    return problem.terms()[combination.terms[place]].few_rows == nullptr;
  });
  if (few_columns_.empty() || std::ssize(small) * columns * width(complex) < least_for_a_pass) {
    return subtract_images(combination, places, basis, {}, precision);
  }
  subtract_images(combination, {places.begin(), small.begin()}, basis, {}, precision);
  subtract_images(combination, small, basis, few_columns_, precision);
}

// Of the terms at those places. If there are rows, they read no others.
void Workspace::subtract_images(const Combination &combination, std::span<const Index> places,
                                const TallMatrix &basis, std::span<const Index> rows,
                                Precision precision) {
  const Index columns = combination.columns;
  const Index rank = combination.coordinates.rows();
  const bool complex = rhs.complex();
  // One pass over the basis serves a group of terms.
  const bool shared = !combination.factors.empty();
  const Index group = shared ? std::ssize(places) : std::clamp<Index>(32 / columns, 1, 8);
  for (Index first = 0; first < std::ssize(places); first += group) {
    const Index terms = std::min<Index>(group, std::ssize(places) - first);
    const Index count = (shared ? 1 : terms) * columns;
    reshape(scratch, count, complex);
    SmallMatrix y(rank, count);
    std::vector<Product> products;
    for (Index k = 0; k < terms; ++k) {
      const Index place = places[first + k];
      const Index j = shared ? 0 : k * columns;
      y.assign(0, j, combination.coordinates.part(0, rank, shared ? 0 : place * columns, columns));
      products.push_back({combination.terms[place],
                          shared ? -combination.factors[place] : -1.0,
                          {scratch.data() + j * width(complex), count, columns, complex}});
    }
    if (rows.empty()) {
      multiply_in_tiles(basis.addresses(), y, interleaved(scratch.data(), count, complex), complex,
                        machine.team);
    } else {
      multiply_in_rows(basis, y, rows, scratch, machine.team);
    }
    operators.add_products(products, rhs.data(), precision);
  }
}

Interleaved Workspace::interleave(std::span<const VectorView> vectors, Block &room,
                                  const Buffer<double> &weights, bool conjugated) {
  const Index count = std::ssize(vectors);
  const bool complex = vectors[0].complex;
  if (count == 1 && weights.empty() && !(conjugated && complex)) {
    return alone(vectors[0]);
  }
  reshape(room, count, complex);
  with_scalar(complex, [&]<class T>() {
    T *target = as<T>(room.data());
    machine.team.split(problem.rows(), problem.rows() * count, [&](Index begin, Index end, int) {
      for (Index first = begin; first < end; first += 64) {
        for (Index j = 0; j < count; ++j) {
          for (Index i = first; i < std::min(first + 64, end); ++i) {
            const T value = as<T>(vectors[j].data)[i] * (weights.empty() ? 1 : weights[i]);
            target[i * count + j] = conjugated ? conjugate(value) : value;
          }
        }
      }
    });
  });
  return {room.data(), count, count, complex};
}

} // namespace infgmres
