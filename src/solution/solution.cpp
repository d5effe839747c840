#include "solution/solution.hpp"

namespace infgmres {
namespace {

// Columns of x for each pass over the basis.
constexpr Index batch_columns = 256;

bool is_real(std::span<const Complex> numbers) {
  return std::ranges::none_of(
      numbers, [](Complex x) { return std::abs(x.imag()) > 4 * epsilon * std::abs(x.real()); });
}

void check_real(const Solution &solution, Quantity quantity, MuArray mu) {
  if (solution.complex_data) {
    fail(INFGMRES_ERROR_COMPLEX_RESULT,
         "the result is complex, since the data are: pass INFGMRES_COMPLEX in flags");
  }
  const Formulas &formulas = solution.approximation->formulas;
  const auto real = [](const Coefficients &values) {
    return !values.finite() || (is_real(values.terms) && is_real(values.loads));
  };
  for (Index i = 0; i < mu.count; ++i) {
    if (!real(formulas.at(mu[i])) ||
        (quantity == Quantity::derivative && !real(formulas.derivative_at(mu[i])))) {
      fail(INFGMRES_ERROR_COMPLEX_RESULT, "the result is complex, since a coefficient is at mu[", i,
           "] = ", mu[i], ": pass INFGMRES_COMPLEX in flags");
    }
  }
}

// The values of mu at which a residual is above its bound.
class Excess {
public:
  Excess(const char *what, double bound) : what_(what), bound_(bound) {}

  void record(Complex mu, double residual) {
    count_ += residual > bound_ ? 1 : 0;
    if (residual > worst_) {
      worst_ = residual;
      where_ = mu;
    }
  }
  [[nodiscard]] bool any() const { return count_ > 0; }
  [[nodiscard]] Outcome warning(Index all) const {
    return {INFGMRES_WARNING_RESIDUAL,
            join(what_, " is above ", bound_, " at ", count_, " of ", all,
                 " values of mu, and reaches ", worst_, " at mu = ", where_)};
  }

private:
  const char *what_;
  double bound_;
  Index count_ = 0;
  double worst_ = 0;
  Complex where_;
};

class Evaluation {
public:
  Evaluation(const Solution &solution, Quantity quantity, MuArray mu)
      : solution_(solution), approximation_(*solution.approximation), quantity_(quantity), mu_(mu),
        team_(solution.threads), values_("the residual", solution.tolerance),
        slopes_("the residual of the derivative", std::sqrt(solution.tolerance)) {}

  // Fits the values first .. first + count of mu, and returns y for all their columns.
  SmallMatrix fit(Index first, Index count, double *residual) {
    // User functions run on the calling thread.
    std::vector<Point> points(count);
    for (Index i = 0; i < count; ++i) {
      prepare(points[i], mu_[first + i]);
    }
    const Index columns = solution_.columns();
    SmallMatrix y(approximation_.model.rank(), count * columns);
    team_.split(count, count * fit_work(approximation_.model) / 16,
                [&](Index begin, Index end, int) {
                  for (Index i = begin; i < end; ++i) {
                    const Coordinates result = fit(points[i], mu_[first + i]);
                    std::ranges::copy(result.y.all(), y.column(i * columns).begin());
                    for (Index c = 0; c < columns && residual != nullptr; ++c) {
                      residual[(first + i) * columns + c] = result.estimates[c].total();
                    }
                  }
                });
    for (Index i = 0; i < count; ++i) {
      values_.record(mu_[first + i], points[i].value_residual);
      slopes_.record(mu_[first + i], points[i].slope_residual);
    }
    return y;
  }

  Team &team() { return team_; }

  [[nodiscard]] Outcome outcome() const {
    if (!undefined_.empty()) {
      return {INFGMRES_WARNING_COEFFICIENT, undefined_};
    }
    if (values_.any()) {
      return values_.warning(mu_.count);
    }
    return slopes_.any() ? slopes_.warning(mu_.count) : Outcome{};
  }

private:
  struct Point {
    Coefficients values;
    Coefficients slopes;
    double value_residual = 0;
    double slope_residual = 0;
  };

  void prepare(Point &point, Complex mu) {
    const Formulas &formulas = approximation_.formulas;
    point.values = formulas.at(mu);
    if (quantity_ == Quantity::derivative) {
      point.slopes = formulas.derivative_at(mu);
    }
    if (undefined_.empty() && !(point.values.finite() && point.slopes.finite())) {
      const bool slope = point.values.finite();
      undefined_ = join(slope ? "the derivative of " : "", "the coefficient \"",
                        formulas.first_not_finite(slope ? point.slopes : point.values),
                        "\" is not finite at mu = ", mu, ", so the result is NaN there");
    }
  }

  Coordinates fit(Point &point, Complex mu) const {
    Fit fit(mu, std::move(point.values));
    point.value_residual = fit.update(approximation_).worst_residual();
    if (quantity_ != Quantity::derivative) {
      return fit.result();
    }
    Coordinates slope = fit.derivative(approximation_.model, point.slopes);
    point.slope_residual = slope.worst_residual();
    return slope;
  }

  const Solution &solution_;
  const Approximation &approximation_;
  Quantity quantity_;
  MuArray mu_;
  Team team_;
  Excess values_;
  Excess slopes_;
  std::string undefined_;
};

// Sums each process's part of c^T U, which fill() provides.
template <class Fill> Solution outputs_of(const Solution &whole, bool complex, const Fill &fill) {
  Communicator communicator(whole.distribution);
  SmallMatrix entries;
  communicator.agree_on([&] { entries = fill(); });
  communicator.sum(entries.all());
  Solution result = whole;
  result.basis = TallMatrix(entries, complex || whole.basis.complex());
  result.distribution = {entries.rows(), 0, entries.rows()};
  result.complex_data = complex || whole.complex_data;
  result.outputs = true;
  return result;
}

} // namespace

SmallVector MuArray::to_vector() const {
  SmallVector values(count);
  convert(numbers, complex, count, reinterpret_cast<double *>(values.data()), true);
  return values;
}

Outcome Solution::evaluate(Quantity quantity, MuArray mu, double *result, double *residual) const {
  if (result != nullptr && quantity != Quantity::norm && !mu.complex) {
    check_real(*this, quantity, mu);
  }
  Evaluation evaluation(*this, quantity, mu);
  const Index batch = std::max<Index>(batch_columns / columns(), 1);
  for (Index first = 0; first < mu.count; first += batch) {
    const SmallMatrix y = evaluation.fit(first, std::min(batch, mu.count - first), residual);
    if (result != nullptr && quantity == Quantity::norm) {
      for (Index j = 0; j < y.columns(); ++j) {
        result[first * columns() + j] = euclidean_norm(y.column(j));
      }
    } else if (result != nullptr) {
      basis.multiply(y, result + first * columns() * basis.rows() * width(mu.complex), mu.complex,
                     evaluation.team());
    }
  }
  return evaluation.outcome();
}

Solution Solution::project(Index count, const double *c, bool complex) const {
  // Processes must agree on the type, so they go by the flag alone.
  const bool complex_result = distribution.sum != nullptr
                                  ? complex
                                  : has_imaginary_part({c, basis.rows() * count, complex});
  return outputs_of(*this, complex_result, [&] { return basis.left_product(c, count, complex); });
}

Solution Solution::select(std::span<const Index> rows) const {
  return outputs_of(*this, false, [&] {
    SmallMatrix entries(std::ssize(rows), basis.columns());
    for (Index j = 0; j < entries.columns(); ++j) {
      const double *column = basis.column(j).data;
      for (Index i = 0; i < entries.rows(); ++i) {
        const Index row = rows[i] - distribution.first_row;
        if (row >= 0 && row < basis.rows()) {
          entries(i, j) = basis.complex() ? as<Complex>(column)[row] : column[row];
        }
      }
    }
    return entries;
  });
}

} // namespace infgmres
