#include "black_box/rational_fit.hpp"

#include "base/error.hpp"
#include "linalg/blas_threads.hpp"
#include "linalg/lapacke.hpp"

namespace infgmres::black_box {
namespace {

void check(lapack_int info) {
  if (info != 0) {
    fail(INFGMRES_ERROR_INTERNAL, "LAPACK failed with info = ", info, " in fitting the black box");
  }
}

// The unit vector w that makes |matrix w| least. It is real if the matrix is.
SmallVector least_singular_vector(SmallMatrix matrix) {
  const auto rows = static_cast<lapack_int>(matrix.rows());
  const auto columns = static_cast<lapack_int>(matrix.columns());
  const bool complex = has_imaginary_part(matrix.all());
  std::vector<double> values(columns);
  std::vector<double> real_work(5 * columns);
  SmallVector work(64 * (rows + columns) + 2 * columns * columns);
  // OpenBLAS's zgemv reads one entry past a row that it is given as a vector, so both get a column
  // more.
  matrix = matrix.enlarged(rows, columns + 1);
  SmallMatrix adjoint(columns, columns + 1);
  const BlasThreads one_thread;
  check(LAPACKE_zgesvd_work(LAPACK_COL_MAJOR, 'N', 'A', rows, columns, matrix.all().data(), rows,
                            values.data(), nullptr, 1, adjoint.all().data(), columns, work.data(),
                            static_cast<lapack_int>(work.size()), real_work.data()));
  SmallVector w(columns);
  for (Index j = 0; j < columns; ++j) {
    w[j] = complex ? std::conj(adjoint(columns - 1, j)) : adjoint(columns - 1, j).real();
  }
  return w;
}

// The finite zeros of sum weights_j / (z - nodes_j), as eigenvalues of an arrowhead pencil.
SmallVector zeros_of_partial_fractions(const SmallVector &nodes, const SmallVector &weights) {
  const auto size = static_cast<lapack_int>(nodes.size() + 1);
  SmallMatrix arrow(size, size);
  SmallMatrix mass(size, size);
  for (Index j = 1; j < size; ++j) {
    arrow(j, 0) = std::sqrt(std::abs(weights[j - 1]));
    arrow(0, j) = weights[j - 1] == 0.0 ? 0 : weights[j - 1] / arrow(j, 0);
    arrow(j, j) = nodes[j - 1];
    mass(j, j) = 1;
  }
  SmallVector alpha(size);
  SmallVector beta(size);
  SmallVector work(64 * size);
  std::vector<double> real_work(8 * size);
  const BlasThreads one_thread;
  check(LAPACKE_zggev_work(LAPACK_COL_MAJOR, 'N', 'N', size, arrow.all().data(), size,
                           mass.all().data(), size, alpha.data(), beta.data(), nullptr, 1, nullptr,
                           1, work.data(), static_cast<lapack_int>(work.size()), real_work.data()));
  SmallVector zeros;
  for (Index j = 0; j < size; ++j) {
    if (std::abs(beta[j]) > 1e-8 * std::abs(alpha[j])) {
      zeros.push_back(alpha[j] / beta[j]);
    }
  }
  return zeros;
}

} // namespace

Index nearest_target(std::span<const Complex> targets, Index first, Index last, Complex z) {
  return std::ranges::min_element(targets.begin() + first, targets.begin() + last + 1, {},
                                  [z](Complex target) { return abs_squared(z - target); }) -
         targets.begin();
}

RationalFit RationalFit::polynomial(const SampleSpan &span, std::span<const Complex> targets,
                                    std::vector<Index> support) {
  RationalFit fit(span, targets, support.front(), support.back());
  const double unit = std::abs(targets[support.back()] - targets[support.front()]);
  for (const Index node : support) {
    Complex product = 1;
    for (const Index other : support) {
      product = other == node ? product : times(product, (targets[node] - targets[other]) / unit);
    }
    fit.weights_.push_back(elementary::divide(1.0, product));
  }
  fit.support_ = std::move(support);
  return fit;
}

std::vector<Index> RationalFit::unsupported() const {
  std::vector<Index> others;
  const auto end = span_->samples.upper_bound(last_);
  for (auto sample = span_->samples.lower_bound(first_); sample != end; ++sample) {
    if (std::ranges::find(support_, sample->first) == support_.end()) {
      others.push_back(sample->first);
    }
  }
  return others;
}

Index RationalFit::nearest_support(Complex mu) const {
  return std::ranges::min(support_, {},
                          [&](Index node) { return abs_squared(mu - targets_[node]); });
}

// Where a function passes through zero, no fit has a small relative error.
double RationalFit::size_near(Index target) const {
  const auto &samples = span_->samples;
  const auto here = samples.find(target);
  const double left = (here == samples.begin() ? here : std::prev(here))->second.size;
  const double right = (std::next(here) == samples.end() ? here : std::next(here))->second.size;
  const double size = std::max(here->second.size, std::min(left, right));
  return size > 0 ? size : std::max({left, right, 1e-100});
}

// Minimizes the Loewner form: the sum over the other samples of |sum_j w_j (f - f_j) / (z -
// z_j)|^2. Rows and columns are scaled, since samples may crowd or span many decades.
void RationalFit::find_weights() {
  const std::vector<Index> others = unsupported();
  const Index rank = span_->basis.rank();
  const Index count = std::ssize(support_);
  SmallMatrix loewner(std::max<Index>(std::ssize(others) * rank, count), count);
  std::vector<double> row_factors;
  for (const Index other : others) {
    const Complex mu = targets_[other];
    row_factors.push_back(std::abs(mu - targets_[nearest_support(mu)]) / size_near(other));
  }
  std::vector<double> norms(count);
  for (Index j = 0; j < count; ++j) {
    const SampleSpan::Sample &node = span_->samples.at(support_[j]);
    for (Index i = 0; i < std::ssize(others); ++i) {
      const SampleSpan::Sample &other = span_->samples.at(others[i]);
      const Complex factor =
          elementary::divide(row_factors[i], targets_[others[i]] - targets_[support_[j]]);
      for (Index k = 0; k < rank; ++k) {
        loewner(i * rank + k, j) = times(factor, other[k] - node[k]);
      }
    }
    norms[j] = std::max(euclidean_norm(loewner.column(j)), 1e-200);
    std::ranges::for_each(loewner.column(j), [&](Complex &entry) { entry /= norms[j]; });
  }
  weights_ = least_singular_vector(std::move(loewner));
  const double least_norm = std::ranges::min(norms);
  for (Index j = 0; j < count; ++j) {
    weights_[j] *= least_norm / norms[j];
  }
}

std::pair<double, Index> RationalFit::worst_sample() const {
  std::pair<double, Index> worst{-1, first_};
  for (const Index other : unsupported()) {
    worst = std::max(worst, {misfit(other), other});
  }
  return worst;
}

// One sample always stays outside the support, to determine the weights.
bool RationalFit::add_support(Index target) {
  if (unsupported().size() < 2) {
    return false;
  }
  support_.push_back(target);
  find_weights();
  return true;
}

// Support beyond what the samples determine makes the fit worse, and soon useless.
void RationalFit::update(double aim) {
  if (support_.empty()) {
    support_.push_back(first_);
  }
  find_weights();
  RationalFit trial = *this;
  auto [least, next] = worst_sample();
  for (int setbacks = 0;
       least > aim && (setbacks < 3 || least > 1e4 * aim) && trial.add_support(next);) {
    const auto [reached, where] = trial.worst_sample();
    next = where;
    setbacks = reached < least ? 0 : setbacks + 1;
    if (reached < least) {
      least = reached;
      *this = trial;
    }
  }
}

RationalFit RationalFit::rival() const {
  RationalFit higher = *this;
  for (int extra = 0; extra < 2; ++extra) {
    higher.add_support(higher.worst_sample().second);
  }
  return higher;
}

SmallVector RationalFit::cardinal_functions(Complex mu) const {
  SmallVector cardinal(support_.size());
  Complex sum = 0;
  for (std::size_t j = 0; j < support_.size(); ++j) {
    if (mu == targets_[support_[j]]) {
      std::ranges::fill(cardinal, 0);
      cardinal[j] = 1;
      return cardinal;
    }
    sum += cardinal[j] = elementary::divide(weights_[j], mu - targets_[support_[j]]);
  }
  std::ranges::for_each(cardinal, [inverse = 1.0 / sum](Complex &c) { c = times(c, inverse); });
  return cardinal;
}

SmallVector RationalFit::at(Complex mu) const {
  const SmallVector cardinal = cardinal_functions(mu);
  SmallVector coordinates(span_->basis.rank());
  for (std::size_t j = 0; j < support_.size(); ++j) {
    add_multiple(cardinal[j], span_->samples.at(support_[j]).coordinates, coordinates);
  }
  return coordinates;
}

double RationalFit::misfit(Index sampled_target) const {
  SmallVector difference = at(targets_[sampled_target]);
  add_multiple(-1, span_->samples.at(sampled_target).coordinates, difference);
  // Rounding errors come in from larger samples, which is forgiven up to a point.
  const SmallVector cardinal = cardinal_functions(targets_[sampled_target]);
  double inflow = 0;
  for (std::size_t j = 0; j < support_.size(); ++j) {
    inflow += std::abs(cardinal[j]) * span_->samples.at(support_[j]).size;
  }
  const double size = size_near(sampled_target);
  return all_finite(difference)
             ? euclidean_norm(difference) / std::clamp(inflow / 4, size, 100 * size)
             : infinity;
}

double RationalFit::distance(const RationalFit &other, Complex mu) const {
  SmallVector difference = at(mu);
  const double size = std::max(size_near(nearest_support(mu)), euclidean_norm(difference));
  add_multiple(-1, other.at(mu), difference);
  return all_finite(difference) ? euclidean_norm(difference) / size : infinity;
}

SmallVector RationalFit::poles() const {
  const Complex origin = targets_[first_];
  const double unit = std::abs(targets_[last_] - origin);
  SmallVector nodes;
  for (const Index node : support_) {
    nodes.push_back((targets_[node] - origin) / unit);
  }
  SmallVector zeros = zeros_of_partial_fractions(nodes, weights_);
  std::ranges::for_each(zeros, [&](Complex &z) { z = origin + unit * z; });
  return zeros;
}

double RationalFit::spacing_at(Index target) const {
  const double left =
      std::abs(targets_[target] - targets_[target > first_ ? target - 1 : target + 1]);
  const double right =
      std::abs(targets_[target] - targets_[target < last_ ? target + 1 : target - 1]);
  return std::min(left, right);
}

// Its norm, relative to the size of a sample.
double RationalFit::residue(Complex pole) const {
  const Index nearest = nearest_support(pole);
  SmallVector numerator(span_->basis.rank());
  Complex slope = 0; // of the denominator
  for (std::size_t j = 0; j < support_.size(); ++j) {
    const Complex term = weights_[j] / (pole - targets_[support_[j]]);
    add_multiple(term, span_->samples.at(support_[j]).coordinates, numerator);
    add_multiple(-term, span_->samples.at(nearest).coordinates, numerator);
    slope -= term / (pole - targets_[support_[j]]);
  }
  return euclidean_norm(numerator) / std::abs(slope) / size_near(nearest);
}

bool RationalFit::has_spike(double allowance) const {
  // A node of almost no weight has a pole beside it, with no residue to speak of.
  for (std::size_t j = 0; j < support_.size(); ++j) {
    Complex others = 0;
    for (std::size_t i = 0; i < support_.size(); ++i) {
      others += i == j ? 0 : weights_[i] / (targets_[support_[j]] - targets_[support_[i]]);
    }
    if (std::abs(weights_[j]) <= 1e-3 * spacing_at(support_[j]) * std::abs(others)) {
      return true;
    }
  }
  return std::ranges::any_of(poles(), [&](Complex pole) {
    const Index target = nearest_target(targets_, first_, last_, pole);
    const double spacing = spacing_at(target);
    return std::abs(pole - targets_[target]) < spacing &&
           !(residue(pole) <= 100 * allowance * spacing);
  });
}

Barycentric RationalFit::coordinate(Index k) const {
  Barycentric function{{}, weights_, {}};
  for (const Index node : support_) {
    function.nodes.push_back(targets_[node]);
    function.values.push_back(span_->samples.at(node)[k]);
  }
  return function;
}

} // namespace infgmres::black_box
