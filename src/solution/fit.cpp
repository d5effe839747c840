#include "solution/fit.hpp"

namespace infgmres {
namespace {

// Within a factor of 1.5, and much cheaper than the modulus.
double size_of(Complex x) { return std::abs(x.real()) + std::abs(x.imag()); }

// The rounding errors in sum_k f_k C_k u_j.
double image_rounding(const ResidualModel &model, std::span<const Complex> f, Index j) {
  double sum = 0;
  for (Index k = 0; k < model.terms; ++k) {
    sum += size_of(f[k]) * model.rounding[j * model.terms + k];
  }
  return sum;
}

Estimate estimate(const ResidualModel &model, std::span<const Complex> f,
                  std::span<const Complex> y, double misfit, const RhsSize &rhs) {
  if (rhs.norm == 0) {
    return {0, 0};
  }
  double floor_squared = abs_squared(rhs.rounding / rhs.norm);
  for (Index j = 0; j < std::ssize(y); ++j) {
    floor_squared += abs_squared(image_rounding(model, f, j) * y[j] / rhs.norm);
  }
  return {model.misfit_correction() * (misfit / rhs.norm), model.caution * std::sqrt(floor_squared),
          rhs.weighted / rhs.norm};
}

void subtract_images(const ResidualModel &model, std::span<const Complex> f,
                     std::span<const Complex> y, SplitVector &target) {
  for (Index j = 0; j < std::ssize(y); ++j) {
    model.add_image(f, j, -y[j], target);
  }
}

Coordinates blank(const ResidualModel &model, bool defined) {
  Coordinates result{SmallMatrix(model.rank(), model.columns),
                     std::vector<Estimate>(model.columns)};
  if (!defined) {
    std::ranges::fill(result.y.all(), Complex(not_a_number, not_a_number));
  }
  return result;
}

} // namespace

double Coordinates::worst_residual() const {
  return std::ranges::max(estimates, {}, &Estimate::total).total();
}

void ReducedSystem::extend(const ResidualModel &model) {
  if (rank_ == 0) {
    q_.reserve(model.rank(), (model.height(model.rank()) - model.rank() + model.height(0)) / 2 + 1);
    triangle_.reserve(model.rank() * (model.rank() + 1) / 2);
    used_.reserve(model.rank());
  }
  SplitVector image(model.height(model.rank()), complex());
  for (; rank_ < model.rank(); ++rank_) {
    image.reset(model.height(rank_ + 1));
    model.add_image(f_, rank_, 1, image);
    q_.reduce(image);
    // A pivot among the rounding errors would add more to the residual than it could remove.
    if (q_.triangularize(image, 2 * image_rounding(model, f_, rank_))) {
      used_.push_back(rank_);
      const std::size_t start = triangle_.size();
      triangle_.resize(start + image.size());
      for (Index i = 0; i < image.size(); ++i) {
        triangle_[start + i] = image[i];
      }
    }
  }
}

double ReducedSystem::solve(const ResidualModel &model, SplitVector &rhs, Index done,
                            std::span<Complex> y) const {
  rhs.resize(model.height(model.rank()));
  q_.reduce(rhs, done);
  SmallVector remainder(used_.size());
  for (Index i = 0; i < q_.size(); ++i) {
    remainder[i] = rhs[i];
  }
  for (Index j = q_.size() - 1; j >= 0; --j) {
    const std::span column = std::span(triangle_).subspan(j * (j + 1) / 2, j + 1);
    y[used_[j]] = remainder[j] / column[j];
    add_multiple(-y[used_[j]], column.first(j), remainder);
  }
  return rhs.norm(q_.size());
}

void Fit::restart(const ResidualModel &model) {
  const bool complex = model.complex || coefficients_.complex();
  system_ = ReducedSystem(coefficients_.terms, complex);
  rhs_.assign(model.columns, SplitVector(model.height(0), complex));
  rhs_sizes_.resize(model.columns);
  for (Index column = 0; column < model.columns; ++column) {
    model.add_rhs(coefficients_.loads, column, rhs_[column]);
    rhs_sizes_[column] = model.rhs_size(coefficients_.loads, column, rhs_[column]);
  }
  generation_ = model.generation;
}

const Coordinates &Fit::update(const Approximation &approximation) {
  const ResidualModel &model = approximation.model;
  result_ = blank(model, coefficients_.finite());
  if (!coefficients_.finite()) {
    return result_;
  }
  if (generation_ != model.generation) {
    restart(model);
  }
  const Index done = system_.reflectors();
  if (approximation.extraction == Extraction::minres) {
    system_.extend(model);
  }
  for (Index column = 0; column < model.columns; ++column) {
    const double misfit = rhs_norm(column) == 0 ? 0 : fit_column(approximation, column, done);
    result_.estimates[column] =
        estimate(model, coefficients_.terms, result_.y.column(column), misfit, rhs_sizes_[column]);
  }
  return result_;
}

double Fit::fit_column(const Approximation &approximation, Index column, Index done) {
  const ResidualModel &model = approximation.model;
  const std::span<Complex> y = result_.y.column(column);
  if (approximation.extraction == Extraction::minres) {
    return system_.solve(model, rhs_[column], done, y);
  }
  for (std::size_t i = 0; i < coefficients_.loads.size(); ++i) {
    add_gmres_solution(approximation.runs[i * model.columns + column], mu_, coefficients_.loads[i],
                       y);
  }
  SplitVector residual(model.height(model.rank()), true);
  residual.add(1, rhs_[column]);
  subtract_images(model, coefficients_.terms, y, residual);
  return residual.norm();
}

Coordinates Fit::derivative(const ResidualModel &model, const Coefficients &slopes) const {
  const bool defined = coefficients_.finite() && slopes.finite();
  Coordinates result = blank(model, defined);
  if (!defined) {
    return result;
  }
  const bool complex = system_.complex() || slopes.complex() || has_imaginary_part(result_.y.all());
  ReducedSystem system =
      complex == system_.complex() ? system_ : ReducedSystem(coefficients_.terms, true);
  system.extend(model);
  for (Index column = 0; column < model.columns; ++column) {
    SplitVector rhs(model.height(model.rank()), complex);
    model.add_rhs(slopes.loads, column, rhs);
    subtract_images(model, slopes.terms, result_.y.column(column), rhs);
    const RhsSize size{rhs.norm(), rhs.norm()};
    const double misfit = system.solve(model, rhs, 0, result.y.column(column));
    result.estimates[column] =
        estimate(model, coefficients_.terms, result.y.column(column), misfit, size);
  }
  return result;
}

Index fit_work(const ResidualModel &model) {
  const Index rank = model.rank();
  return 1000 +
         model.height(rank) * rank * (rank + model.terms + model.columns) * width(model.complex);
}

} // namespace infgmres
