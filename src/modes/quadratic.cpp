// An error e of x changes the form by (x^H Q e) + (e^H Q x), to first order. Each part is an output
// with the weights Q^T conj(x) or conj(Q x), and gets the error estimate that outputs have.
#include "modes/quadratic.hpp"

#include "linalg/blas_threads.hpp"
#include "linalg/orthonormal.hpp"
#include "linalg/sparse_product.hpp"
#include "linalg/sparse_rows.hpp"

namespace infgmres {
namespace {

constexpr Index product_columns = 48; // of Q U at a time
constexpr Index values_at_a_time = 256;

// For a random complex x, the form is then real to rounding.
bool is_hermitian(const SparseMatrix &q) {
  SmallVector x(q.rows());
  for (Index i = 0; i < q.rows(); ++i) {
    x[i] = random_phase(i, 0);
  }
  double imaginary = 0;
  double sizes = 0;
  with_scalar(q.complex, [&]<class T>() {
    for (Index i = 0; i < q.rows(); ++i) {
      Complex row = 0;
      SparseRows<T>(q).each(i, [&](Index j, T value) {
        row += times(Complex(value), x[j]);
        sizes += magnitude(value);
      });
      imaginary += times(std::conj(x[i]), row).imag();
    }
  });
  return std::abs(imaginary) <= 4 * epsilon * sizes;
}

// Q times those columns of U, which is complex if either is.
Buffer<double> images_of(const SparseMatrix &q, const TallMatrix &u, Index first, Index count,
                         Team &team) {
  const Index rows = u.rows();
  const bool complex = q.complex || u.complex();
  const Index parts = width(complex);
  Buffer<double> by_rows(rows * count * parts, 0.0);
  const LongColumns columns = u.addresses();
  team.split(rows, rows * count, [&](Index begin, Index end, int) {
    const Index own = width(u.complex());
    for (Index i = begin; i < end; ++i) {
      for (Index j = 0; j < count; ++j) {
        std::copy_n(columns.starts[first + j] + i * own, own, &by_rows[(i * count + j) * parts]);
      }
    }
  });
  Buffer<double> images(by_rows.size());
  multiply_rows(q, {by_rows.data(), count, count, complex}, 0, rows, images.data());
  return images;
}

// U^H Q U, as the adjoint of conj(Q U)^T U. Of a Hermitian one, half is computed.
SmallMatrix projected_form(const SparseMatrix &q, const TallMatrix &u, bool hermitian, Team &team) {
  const bool complex = q.complex || u.complex();
  SmallMatrix form(u.columns(), u.columns());
  for (Index first = 0; first < u.columns(); first += product_columns) {
    const Index count = std::min(product_columns, u.columns() - first);
    Buffer<double> images = images_of(q, u, first, count, team);
    for (std::size_t i = 1; complex && i < images.size(); i += 2) {
      images[i] = -images[i];
    }
    const SmallMatrix rows = u.first_columns(hermitian ? first + count : u.columns())
                                 .left_product(images.data(), count, complex);
    for (Index i = 0; i < rows.columns(); ++i) {
      for (Index j = 0; j < count; ++j) {
        form(i, first + j) = std::conj(rows(j, i));
        if (hermitian && i < first) {
          form(first + j, i) = rows(j, i);
        }
      }
    }
  }
  return form;
}

} // namespace

Quadratic::Quadratic(const Solution &solution, const SparseMatrix &q)
    : solution_(solution), hermitian_(is_hermitian(q)) {
  Team team(solution.threads != 0 ? solution.threads : available_threads());
  for (Span &span : solution_.spans) {
    projected_.push_back(projected_form(q, span.vectors, hermitian_, team));
    span.vectors = {};
  }
  for (const auto &[mu, point] : solution.points) {
    if (point->direct) {
      direct_.emplace(mu, of_direct_value(*point, q, team));
    }
  }
  solution_.points.clear();
}

// Only the sizes of the errors are known here, so the estimate is a bound: 2 sum |Q_ij x_j e_i|.
Quadratic::Forms Quadratic::of_direct_value(const PointValue &point, const SparseMatrix &q,
                                            Team &team) const {
  const Accuracy &accuracy = point.accuracy;
  const TallMatrix x = solution_.outputs ? TallMatrix(accuracy.outputs, true) : point.x;
  const Index rows = x.rows();
  Forms forms;
  SmallVector entries(rows);
  SmallVector image(rows);
  for (Index j = 0; j < columns(); ++j) {
    convert(x.column(j).data, x.complex(), rows, reinterpret_cast<double *>(entries.data()), true);
    convert(images_of(q, x, j, 1, team).data(), q.complex || x.complex(), rows,
            reinterpret_cast<double *>(image.data()), true);
    Complex value = 0;
    double error = solution_.outputs
                       ? 0
                       : accuracy.errors[j].total() * accuracy.norms[j] * euclidean_norm(image);
    for (Index i = 0; i < rows; ++i) {
      value += times(std::conj(entries[i]), image[i]);
      if (solution_.outputs) {
        error += std::abs(image[i]) * accuracy.output_errors[j * rows + i].total();
      }
    }
    forms.values.push_back(value);
    forms.errors.push_back(2 * error);
  }
  return forms;
}

Quadratic::Forms Quadratic::of_basis(Complex mu, const Coefficients &coefficients) const {
  const auto [fit, place] = solution_.fit(mu, coefficients);
  const Piece &piece = solution_.pieces[place];
  const SmallMatrix &form = projected_[piece.basis];
  const Index extent = std::max(piece.rank, piece.extent);
  const Index count = columns();

  const SmallMatrix left = adjoint_product(fit.y, form.part(0, piece.rank, 0, extent));
  SmallMatrix weights = left.enlarged(hermitian_ ? count : 2 * count, extent);
  if (!hermitian_) {
    const SmallMatrix right = product(form.part(0, extent, 0, piece.rank), fit.y);
    for (Index i = 0; i < extent * count; ++i) {
      weights(count + i / extent, i % extent) = std::conj(right.all()[i]);
    }
  }
  // A goal that any fit meets where the first did, so that it is made in the same way.
  Goal goal = solution_.goal;
  goal.output_norms.assign(weights.rows(), 0);
  goal.vanishing.clear();
  goal.output_floor = infinity;
  const Accuracy judged =
      Fitter{*solution_.spans[piece.basis].model, weights, piece, goal, solution_.extraction}
          .fit(mu, coefficients, !fit.galerkin)
          .accuracy;

  const std::optional<Misfit> &misfit = solution_.formulas->misfit;
  const double misfit_error = misfit ? misfit->error_at(mu, euclidean_norm(judged.norms)) : 0;
  Forms forms;
  for (Index j = 0; j < count; ++j) {
    Complex value = 0;
    double summands = 0;
    std::vector<double> sizes(piece.rank);
    std::ranges::transform(fit.y.column(j), sizes.begin(), [](Complex y) { return magnitude(y); });
    for (Index i = 0; i < piece.rank; ++i) {
      for (Index l = 0; l < piece.rank; ++l) {
        summands += sizes[l] * magnitude(form(l, i)) * sizes[i];
      }
      value += times(left(j, i), fit.y(i, j));
    }
    const auto error = [&](Index row) {
      return judged.output_errors.empty() ? infinity
                                          : judged.output_errors[j * weights.rows() + row].total();
    };
    forms.values.push_back(value);
    forms.errors.push_back(error(j) + error(hermitian_ ? j : count + j) +
                           2 * std::abs(judged.outputs(j, j) - value) +
                           2 * misfit_error * std::abs(value) + epsilon * summands);
  }
  return forms;
}

Outcome Quadratic::evaluate(MuArray mu, double *values, bool complex, double *errors) const {
  if (values != nullptr && !complex && !hermitian_) {
    fail(INFGMRES_ERROR_COMPLEX_RESULT,
         "the result is complex, since Q is not Hermitian: pass INFGMRES_COMPLEX | "
         "INFGMRES_REAL_MU in flags, with room for a complex result");
  }
  const Formulas &formulas = *solution_.formulas;
  const Index rank = std::ranges::max(solution_.pieces, {}, &Piece::rank).rank;
  const double bound = 2 * solution_.goal.error_tolerance;
  Team team(solution_.threads != 0 ? solution_.threads : available_threads());
  Index above = 0;
  std::pair<double, Index> worst(0, 0);
  for (Index first = 0; first < mu.count; first += values_at_a_time) {
    const Index count = std::min(values_at_a_time, mu.count - first);
    // User functions run on the calling thread.
    std::vector<Coefficients> coefficients(count);
    for (Index i = 0; i < count; ++i) {
      coefficients[i] = formulas.at(mu[first + i]);
    }
    std::vector<Forms> forms(count);
    {
      const BlasThreads serial;
      team.deal(count, count * work_of_fit(rank), [&](Index i, int) {
        const auto known = direct_.find(mu[first + i]);
        forms[i] =
            known != direct_.end() ? known->second : of_basis(mu[first + i], coefficients[i]);
      });
    }
    for (Index i = 0; i < count; ++i) {
      const bool unchecked = formulas.misfit && !formulas.misfit->covers(mu[first + i]);
      double largest = 0;
      for (Index j = 0; j < columns(); ++j) {
        const Complex value = hermitian_ ? forms[i].values[j].real() : forms[i].values[j];
        const double error = unchecked ? infinity : ratio(forms[i].errors[j], std::abs(value));
        const Index place = (first + i) * columns() + j;
        if (values != nullptr) {
          convert(reinterpret_cast<const double *>(&value), true, 1,
                  values + place * width(complex), complex);
        }
        if (errors != nullptr) {
          errors[place] = error;
        }
        largest = std::max(largest, error);
      }
      above += largest > bound ? 1 : 0;
      worst = std::max(worst, {largest, first + i});
    }
  }
  if (above == 0) {
    return {};
  }
  return {INFGMRES_WARNING_ACCURACY,
          join("the estimated error of the quadratic form is above ", bound, " at ", above, " of ",
               mu.count, " values of mu, and reaches ", worst.first, " at mu = ", mu[worst.second],
               ". Solve for these values, with goal=all or a tighter error_tolerance")};
}

} // namespace infgmres
