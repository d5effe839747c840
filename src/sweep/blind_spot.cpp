#include "sweep/blind_spot.hpp"

#include "linalg/blas_threads.hpp"
#include "solution/galerkin.hpp"

namespace infgmres {

bool add_image_of_blind_spot(Subspace &span, const Coefficients &values) {
  const Model &model = span.model();
  const Index rank = model.rank();
  SmallMatrix blind = [&] {
    const BlasThreads serial;
    return GalerkinSystem(model, nullptr, rank, values.terms).solve(values.loads, rank).noise;
  }();
  if (const double length = euclidean_norm(blind.column(0)); std::isnormal(length)) {
    std::ranges::for_each(blind.column(0), [length](Complex &entry) { entry /= length; });
    span.add_image(values.terms, blind.column(0));
  }
  return span.model().rank() > rank;
}

} // namespace infgmres
