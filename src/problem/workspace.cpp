#include "problem/workspace.hpp"

#include "base/hash.hpp"

namespace infgmres {

void Workspace::prepare() {
  if (loads_.columns() > 0) {
    return;
  }
  SparseColumns loads;
  machine.communicator.agree_on([&] {
    if (machine.communicator.distributed()) {
      operators.reserve();
    }
    loads = problem.sparse_loads();
  });
  loads_ = std::move(loads);
}

void Workspace::form(const Combination &combination, const TallMatrix &basis, bool complex,
                     Precision precision) {
  const auto &[columns, first_load, load_weights, terms, coordinates, noise] = combination;
  complex = complex || problem.complex() || basis.complex() ||
            has_imaginary_part(load_weights.all()) || has_imaginary_part(coordinates.all());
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
  // One pass over the basis serves a group of terms.
  const Index group = std::clamp<Index>(32 / columns, 1, 8);
  for (Index first = 0; first < std::ssize(terms) && coordinates.rows() > 0; first += group) {
    const Index count = std::min(group, std::ssize(terms) - first) * columns;
    reshape(scratch, count, complex);
    std::vector<StridedColumn> targets;
    std::vector<Product> products;
    for (Index j = 0; j < count; ++j) {
      targets.push_back({scratch.data() + j * width(complex), count});
      if (j % columns == 0) {
        products.push_back(
            {terms[first + j / columns], -1.0, {targets[j].start, count, columns, complex}});
      }
    }
    const SmallMatrix y(coordinates.part(0, coordinates.rows(), first * columns, count));
    multiply_in_tiles(basis.addresses(), y, targets, complex, machine.team);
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
