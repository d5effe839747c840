#include "state_space/shortest_vector.hpp"

#include "linalg/blas.hpp"

namespace infgmres {
namespace {

// A normal that is nearer than this to the span of the active ones lies in it.
constexpr double in_the_span = 1e-13;

} // namespace

double ShortestVector::violation(const Constraint &constraint) const {
  return constraint.bound - cblas_ddot(std::ssize(z_), constraint.normal.data(), 1, z_.data(), 1);
}

std::vector<double> ShortestVector::reduce(std::vector<double> &normal) const {
  const Index n = std::ssize(z_);
  const Index active = std::ssize(r_);
  std::vector<double> sum(active);
  std::vector<double> part(active);
  for (int pass = 0; pass < 2 && active > 0; ++pass) {
    blas::gemv(CblasTrans, n, active, 1, q_.data(), n, normal.data(), 0, part.data());
    blas::gemv(CblasNoTrans, n, active, -1, q_.data(), n, part.data(), 1, normal.data());
    cblas_daxpy(active, 1, part.data(), 1, sum.data(), 1);
  }
  return sum;
}

bool ShortestVector::impose(const Constraint &constraint, bool equality) {
  const Index n = std::ssize(z_);
  for (double multiplier = 0;;) {
    operations_ += 10.0 * static_cast<double>(q_.size());
    std::vector<double> direction = constraint.normal;
    std::vector<double> column = reduce(direction);
    const double length = cblas_dnrm2(n, direction.data(), 1);
    std::vector<double> rates = column; // at which the multipliers fall
    std::pair<double, Index> blocking(infinity, -1);
    for (Index k = std::ssize(r_) - 1; k >= equalities_; --k) {
      rates[k] /= r_[k][k];
      cblas_daxpy(k, -rates[k], r_[k].data(), 1, rates.data(), 1);
      if (rates[k] > 0) {
        blocking = std::min(blocking, {multipliers_[k] / rates[k], k});
      }
    }
    const double full = length > in_the_span ? violation(constraint) / (length * length) : infinity;
    const double step = std::min(full, blocking.first);
    if (!is_finite(step)) {
      return false;
    }
    cblas_daxpy(n, step, direction.data(), 1, z_.data(), 1);
    cblas_daxpy(std::ssize(r_), -step, rates.data(), 1, multipliers_.data(), 1);
    multiplier += step;
    if (step == full) {
      cblas_dscal(n, 1 / length, direction.data(), 1);
      q_.insert(q_.end(), direction.begin(), direction.end());
      column.push_back(length);
      r_.push_back(std::move(column));
      multipliers_.push_back(multiplier);
      equalities_ += equality ? 1 : 0;
      return true;
    }
    release(blocking.second);
  }
}

// Rotations make R triangular again.
void ShortestVector::release(Index place) {
  const Index n = std::ssize(z_);
  r_.erase(r_.begin() + place);
  multipliers_.erase(multipliers_.begin() + place);
  for (Index k = place; k < std::ssize(r_); ++k) {
    const double length = std::hypot(r_[k][k], r_[k][k + 1]);
    const double cosine = r_[k][k] / length;
    const double sine = r_[k][k + 1] / length;
    for (Index j = k; j < std::ssize(r_); ++j) {
      const double upper = r_[j][k];
      r_[j][k] = cosine * upper + sine * r_[j][k + 1];
      r_[j][k + 1] = cosine * r_[j][k + 1] - sine * upper;
    }
    r_[k].pop_back();
    cblas_drot(n, &q_[k * n], 1, &q_[(k + 1) * n], 1, cosine, sine);
  }
  q_.resize(r_.size() * n);
}

} // namespace infgmres
