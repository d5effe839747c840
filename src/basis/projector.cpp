#include "basis/projector.hpp"

#include "linalg/inner_products.hpp"
#include "linalg/sketch.hpp"

#include <numeric>

namespace infgmres {
namespace {

// In doubles a row. The products of a chunk of rows then stay in the second-level cache.
constexpr Index widest_extension = 32;
constexpr Index widest_pass = 96;

// Appends the vectors to the factorization, as columns of R. A part that is no larger than the
// vector's rounding errors gets no row: with exact solves, that is one of the K products of a step.
void triangularize(std::vector<SplitVector> &vectors, std::span<const double> rounding,
                   Householder &q, std::vector<SplitVector> &r, Team &team) {
  const Index reduced_by = q.reduce_by_groups(vectors, team);
  for (std::size_t j = 0; j < vectors.size(); ++j) {
    q.reduce(vectors[j], reduced_by);
    q.triangularize(vectors[j], rounding[j]);
    r.push_back(vectors[j]); // a copy, to leave the capacity behind
  }
}

void weigh(double *values, const ProductRows &rows, Index count, bool complex,
           const Buffer<double> &weights) {
  with_scalar(complex, [&]<class T>() {
    for (Index j = 0; j < count && !weights.empty(); ++j) {
      for (Index i = 0; i < rows.rows; ++i) {
        as<T>(values)[j * rows.rows + i] *= weights[rows.first_row + i];
      }
    }
  });
}

bool is_of_term(const Image &image) { return image.term && image.matrix == nullptr; }

} // namespace

Sketches Projector::witness_sketches(Index count) const {
  const Distribution &distribution = space_.problem.distribution();
  return {sketch_rows_for(0, small_sketch_rows, distribution), basis_.complex(), count,
          distribution, space_.machine};
}

Projector::Projector(Workspace &space, Basis &basis, const Buffer<double> &weights,
                     const Buffer<double> &balance, const Units *units, Precision precision)
    : space_(space), basis_(basis), weights_(weights), balance_(balance), units_(units),
      precision_(precision) {}

Index Projector::bytes() const {
  return q_.bytes() + tests_.bytes() + (rounding_ ? rounding_->bytes() : 0) +
         (balanced_rounding_ ? balanced_rounding_->bytes() : 0);
}

void Projector::update(Model &model) {
  // Galerkin's y does not depend on the sketch, so a smaller one judges it as well.
  const Index sketch_rows = basis_.sketch_rows_for(basis_.rank() / (units_ != nullptr ? 2 : 1));
  if (model.residual.loads.empty() || model.residual.sketch_rows != sketch_rows) {
    Model fresh;
    Householder q(basis_.complex());
    start(fresh, q, sketch_rows);
    while (fresh.rank() < model.residual.rank()) {
      extend(fresh, q);
    }
    fresh.random_load = std::move(model.random_load);
    fresh.runs = std::move(model.runs);
    model = std::move(fresh);
    q_ = std::move(q);
  }
  while (model.rank() < basis_.rank()) {
    extend(model, q_);
  }
}

void Projector::start(Model &model, Householder &q, Index sketch_rows) {
  const Problem &problem = space_.problem;
  ResidualModel &residual = model.residual;
  residual.terms = std::ssize(problem.terms());
  residual.columns = problem.columns();
  residual.complex = basis_.complex();
  residual.sketch_rows = sketch_rows;
  model.scaled = basis_.scaled();
  model.products = precision_;
  // Galerkin's vectors are spread over all rows, and least squares sees those of the sketch.
  const Index rows =
      units_ != nullptr || sketch_rows == 0 ? problem.distribution().global_rows : sketch_rows;
  model.noise_share = std::min(3 / std::sqrt(static_cast<double>(rows)), 1.0);
  if (units_ != nullptr) {
    model.projection = {std::vector<SmallMatrix>(residual.terms), SmallMatrix(0, problem.loads())};
  }
  if (has_uneven_rows()) {
    Sketches sketches = witness_sketches(problem.loads());
    for (Index load = 0; load < problem.loads(); ++load) {
      sketches.add(load, problem.load(load), balance_, 0);
    }
    model.witness = {std::vector(residual.terms, SmallMatrix(Model::witness_rows, 0)),
                     witnessed(sketches.sum())};
  }

  const auto sketch_loads = [&](const Buffer<double> &weights) {
    Sketches sketches(sketch_rows, residual.complex, problem.loads(), problem.distribution(),
                      space_.machine);
    for (Index load = 0; load < problem.loads(); ++load) {
      sketches.add(load, problem.load(load), weights, 0);
    }
    return sketches.sum();
  };
  const std::vector<SplitVector> plain = sketch_loads({});
  for (Index column = 0; column < residual.columns; ++column) {
    std::vector<SplitVector> own;
    for (Index load = column; load < problem.loads(); load += residual.columns) {
      own.push_back(plain[load]);
      residual.load_norms.push_back(norm(problem.load(load), space_.machine));
    }
    Householder own_q(residual.complex);
    triangularize(own, std::vector<double>(own.size()), own_q, residual.plain_loads,
                  space_.machine.team);
  }
  std::vector<SplitVector> weighted = weights_.empty() ? plain : sketch_loads(weights_);
  for (const SplitVector &load : weighted) {
    residual.load_rounding.push_back(ResidualModel::roundings_of_a_load * epsilon * load.norm());
  }
  triangularize(weighted, std::vector<double>(weighted.size()), q, residual.loads,
                space_.machine.team);
  if (!has_uneven_rows()) {
    model.witness = witness_of_even_rows({}, residual);
  }
}

void Projector::extend(Model &model, Householder &q) {
  const Problem &problem = space_.problem;
  Machine &machine = space_.machine;
  ResidualModel &residual = model.residual;
  // A callback's products are held whole, so they take room.
  const Index most = widest_extension / (problem.assembled() ? 1 : 2) / width(basis_.complex());
  const std::vector<VectorView> block =
      basis_.columns(model.rank(), std::min(most, basis_.rank() - model.rank()));
  if (!rounding_) {
    if (has_uneven_rows()) {
      balanced_rounding_.emplace(problem, balance_, machine.team);
    }
    rounding_.emplace(problem, weights_, machine.team);
  }
  const auto appended = [&](std::vector<double> old, const std::optional<ProductRounding> &sizes) {
    if (sizes) {
      std::ranges::copy(sizes->of(block, space_.operators, machine), std::back_inserter(old));
    }
    return old;
  };
  std::vector<double> rounding = appended(residual.rounding, rounding_);
  std::vector<double> balanced_rounding = appended(model.balanced_rounding, balanced_rounding_);
  Border border = products_with(residual, block);
  Projection projection = bordered(model.projection, border, block);
  const Index rank = model.rank() + std::ssize(block);
  Projection witness = model.witness;
  for (std::size_t k = 0; k < border.witnesses.size(); ++k) {
    witness.terms[k] = witness.terms[k].enlarged(Model::witness_rows, rank);
    witness.terms[k].assign(0, model.rank(), border.witnesses[k]);
  }
  SmallMatrix gram(basis_.gram(rank).part(0, rank, 0, rank));

  const Index reflectors = q.size();
  const std::size_t products = residual.products.size();
  try {
    triangularize(border.sketches, std::span(rounding).subspan(products), q, residual.products,
                  machine.team);
    if (!has_uneven_rows()) {
      witness = witness_of_even_rows(std::move(witness), residual);
    }
  } catch (...) {
    q.truncate(reflectors);
    residual.products.resize(products);
    throw;
  }
  residual.rounding = std::move(rounding);
  model.balanced_rounding = std::move(balanced_rounding);
  model.projection = std::move(projection);
  model.witness = std::move(witness);
  model.gram = std::move(gram);
}

// A pass over the basis is bound by memory, so it serves as many images as fit the cache: of the
// terms, of their transposes, and the block itself for U^H U.
Projector::Border Projector::products_with(const ResidualModel &model,
                                           std::span<const VectorView> block) {
  const Index count = std::ssize(block);
  const Interleaved x = space_.interleave(block, space_.scratch);
  std::vector<Image> images;
  images.reserve(2 * model.terms + 1);
  for (Index k = 0; k < model.terms; ++k) {
    images.push_back({k, x});
  }
  if (units_ != nullptr && !units_->symmetric) {
    // u^H L C U = (C^T L conj(u))^T U
    const Interleaved tests = space_.interleave(block, tests_, units_->tests, true);
    for (Index k = 0; k < model.terms; ++k) {
      images.push_back({k, tests, units_->transposes[k].get()});
    }
  }
  if (units_ != nullptr && basis_.gram_rank() == model.rank()) {
    images.push_back({{}, x});
  }
  Border border;
  border.sketches.resize(count * model.terms);
  const Index most = std::clamp<Index>(widest_pass / (count * width(model.complex)), 1, 32);
  const Index passes = (std::ssize(images) + most - 1) / most;
  for (Index pass = 0; pass < passes; ++pass) {
    add_products(model,
                 {images.begin() + std::ssize(images) * pass / passes,
                  images.begin() + std::ssize(images) * (pass + 1) / passes},
                 border);
  }
  return border;
}

void Projector::add_products(const ResidualModel &model, std::span<const Image> images,
                             Border &border) {
  const Index count = images[0].x.columns;
  const Index terms = std::ranges::count_if(images, is_of_term); // they come first
  std::optional<Sketches> sketches;
  std::optional<Sketches> witness;
  if (terms > 0) {
    sketches.emplace(model.sketch_rows, model.complex, terms * count, space_.problem.distribution(),
                     space_.machine);
  }
  if (terms > 0 && has_uneven_rows()) {
    witness.emplace(witness_sketches(terms * count));
  }
  std::optional<InnerProducts> projected;
  if (units_ != nullptr) {
    std::vector<bool> conjugate;
    for (const Image &image : images) {
      conjugate.insert(conjugate.end(), count,
                       !image.term || (is_of_term(image) && !units_->symmetric));
    }
    projected.emplace(basis_.matrix().first_columns(model.rank() + count).addresses(), conjugate,
                      space_.machine);
  }
  // A projection comes with the plain residual, so at most one of the two has weights.
  const auto add_rows = [&](const ProductRows &rows, int member) {
    const Index length = rows.rows * width(model.complex);
    std::vector<Index> places;
    for (const Index image : rows.images) {
      double *values = rows.values + std::ssize(places) * length;
      places.resize(places.size() + count);
      std::iota(places.end() - count, places.end(), image * count);
      if (image >= terms) {
        continue;
      }
      weigh(values, rows, count, model.complex, weights_);
      sketches->add(image * count, count, rows.first_row, rows.rows, values, member);
      for (Index j = 0; witness && j < count; ++j) {
        witness->add(image * count + j, {values + j * length, rows.rows, model.complex}, balance_,
                     member, rows.first_row);
      }
      if (projected) {
        weigh(values, rows, count, model.complex, units_->tests);
      }
    }
    if (projected) {
      projected->add(rows.first_row, rows.rows, rows.values, places, member);
    }
  };
  space_.operators.for_each_product(images, add_rows, precision_);

  std::vector<SplitVector> sums = sketches ? sketches->sum() : std::vector<SplitVector>();
  const SmallMatrix products = projected ? projected->sum() : SmallMatrix();
  const SmallMatrix witnesses = witness ? witnessed(witness->sum()) : SmallMatrix();
  for (Index i = 0; i < std::ssize(images); ++i) {
    const auto own = [&](const SmallMatrix &all) {
      return SmallMatrix(all.part(0, all.rows(), i * count, count));
    };
    for (Index j = 0; j < count && i < terms; ++j) {
      border.sketches[j * model.terms + *images[i].term] = std::move(sums[i * count + j]);
    }
    if (witness && i < terms) {
      border.witnesses.push_back(own(witnesses));
    }
    if (!images[i].term) {
      basis_.extend_gram(own(products));
    } else if (projected) {
      (i < terms ? border.columns : border.rows).push_back(own(products));
    }
  }
}

Projection Projector::bordered(const Projection &old, const Border &border,
                               std::span<const VectorView> block) const {
  Projection projection;
  if (units_ == nullptr) {
    return projection;
  }
  projection.symmetric = units_->symmetric;
  const Index first = old.loads.rows();
  const Index rank = first + std::ssize(block);
  for (std::size_t k = 0; k < old.terms.size(); ++k) {
    SmallMatrix &term = projection.terms.emplace_back(old.terms[k].enlarged(rank, rank));
    const SmallMatrix &rows = units_->symmetric ? border.columns[k] : border.rows[k];
    for (Index j = first; j < rank; ++j) {
      for (Index i = 0; i <= j; ++i) {
        term(j, i) = rows(i, j - first);
        term(i, j) = border.columns[k](i, j - first);
      }
    }
  }
  const SmallMatrix loads =
      space_.loads().transposed_times(block, units_->tests, !units_->symmetric, space_.machine);
  projection.loads = old.loads.enlarged(rank, loads.rows());
  for (Index j = first; j < rank; ++j) {
    for (Index load = 0; load < loads.rows(); ++load) {
      projection.loads(j, load) = loads(load, j - first);
    }
  }
  return projection;
}

} // namespace infgmres
