#include "problem/operators.hpp"

#include "base/hash.hpp"
#include "linalg/norms.hpp"
#include "linalg/vector_kernels.hpp"

#include <array>

namespace infgmres {
namespace {

constexpr Index block_rows = 256;

// Products that follow each other and share a pass.
struct Pass {
  Index first_term = 0;
  MatrixGroup matrices;
  MatrixGroup::PerMatrix<Complex> factors{};
  MatrixGroup::PerMatrix<const double *> x{};
};

// Leaves out the terms that are callbacks.
std::vector<Pass> passes_for(const Problem &problem, std::span<const Product> products) {
  std::vector<Pass> passes;
  bool follows_matrix = false;
  for (const Product &product : products) {
    const SparseMatrix *matrix = problem.terms()[product.term].matrix.get();
    if (matrix != nullptr) {
      if (!follows_matrix || !passes.back().matrices.accepts(*matrix)) {
        passes.emplace_back().first_term = product.term;
      }
      Pass &pass = passes.back();
      pass.factors[pass.matrices.size()] = product.factor;
      pass.x[pass.matrices.size()] = product.x;
      pass.matrices.add(*matrix);
    }
    follows_matrix = matrix != nullptr;
  }
  return passes;
}

// Calls visit(pass, begin, end, member) for each block of rows in which a pass has entries. Before
// that, it clears those rows of the real vector `cleared`, if there is one.
template <class Visit>
void for_each_block(const Problem &problem, std::span<const Product> products, Team &team,
                    double *cleared, const Visit &visit) {
  const std::vector<Pass> passes = passes_for(problem, products);
  team.split(problem.rows(), problem.stored_entries(), [&](Index first, Index last, int member) {
    for (Index begin = first; begin < last; begin += block_rows) {
      const Index end = std::min(begin + block_rows, last);
      if (cleared != nullptr) {
        std::fill(cleared + begin, cleared + end, 0.0);
      }
      for (const Pass &pass : passes) {
        if (pass.matrices.has_entries(begin, end)) {
          visit(pass, begin, end, member);
        }
      }
    }
  });
}

// Uniform on [-1, 1).
double random_number(Index global_row, int stream) {
  return static_cast<double>(static_cast<std::int64_t>(hash(global_row, stream))) * 0x1p-63;
}

} // namespace

void Operators::reserve() {
  probe_.reshape(problem_.rows(), true);
  product_.reshape(problem_.rows(), true);
  part_in_.reshape(problem_.rows(), false);
  part_out_.reshape(problem_.rows(), false);
}

void Operators::call_once(Index term, const double *x, Vector &y) {
  const Term &callback = problem_.terms()[term];
  y.set_zero(problem_.rows(), callback.complex);
  const bool succeeded = machine_.communicator.attempt([&] {
    const int code = callback.apply(callback.context, x, y.data());
    // An inner iteration that diverges passes a huge x, which is not the callback's fault.
    if (code != 0 || (std::isnan(sum_of_squares(y.data(), y.doubles(), 0.0)) &&
                      is_finite(sum_of_squares(x, y.doubles())))) {
      fail(INFGMRES_ERROR_CALLBACK, "the operator callback of term ", term + 1, " (\"",
           problem_.formulas().terms[term].text(), "\") ",
           code != 0 ? join("failed with code ", code) : "returned NaN or Inf");
    }
  });
  if (!succeeded) {
    y.set_zero(problem_.rows(), callback.complex);
  }
}

void Operators::call(Index term, VectorView x, Vector &y) {
  if (problem_.terms()[term].complex == x.complex) {
    call_once(term, x.data, y);
    return;
  }
  y.reshape(x.rows, true);
  for (const int part : {0, 1}) {
    extract_part(x, part, part_in_);
    call_once(term, part_in_.data(), part_out_);
    insert_part(part_out_, part, y);
  }
}

void Operators::add_products(std::span<const Product> products, double *y, bool complex) {
  for_each_block(problem_, products, machine_.team, nullptr,
                 [&](const Pass &pass, Index begin, Index end, int) {
                   pass.matrices.add_products(pass.factors, pass.x, y, complex, begin, end);
                 });
  for (const Product &product : products) {
    if (!problem_.terms()[product.term].matrix) {
      call(product.term, {product.x, problem_.rows(), complex}, product_);
      with_scalar(complex, [&]<class T>() {
        for (Index i = 0; i < problem_.rows(); ++i) {
          as<T>(y)[i] += times(narrow<T>(product.factor), as<T>(product_.data())[i]);
        }
      });
    }
  }
}

void Operators::add_combination(std::span<const Complex> f, double sign, const double *x, double *y,
                                bool complex) {
  std::vector<Product> products;
  for (Index k = 0; k < std::ssize(f); ++k) {
    if (f[k] != 0.0) {
      products.push_back({k, sign * f[k], x});
    }
  }
  add_products(products, y, complex);
}

void Operators::right_hand_side(const Coefficients &at_mu, Index column, bool complex,
                                Vector &r) const {
  r.set_zero(problem_.rows(), complex || problem_.complex() || at_mu.complex());
  for (Index i = 0; i < std::ssize(at_mu.loads); ++i) {
    add_multiple(at_mu.loads[i], problem_.load(i * problem_.columns() + column), r);
  }
}

void Operators::for_each_product(VectorView x, const Buffer<double> &weights, double factor,
                                 const std::function<void(const ProductBlock &, int)> &visit,
                                 const Deduction *deduction) {
  const Index terms = std::ssize(problem_.terms());
  std::vector<Product> products;
  for (Index k = 0; k < terms; ++k) {
    products.push_back({k, 1.0, x.data});
  }
  for_each_block(
      problem_, products, machine_.team, deduction != nullptr ? deduction->y : nullptr,
      [&](const Pass &pass, Index begin, Index end, int member) {
        std::array<double, 2 * block_rows * MatrixGroup::capacity> block;
        const double *w = weights.empty() ? nullptr : weights.data();
        const auto squares =
            deduction == nullptr
                ? pass.matrices.weighted_products(w, factor, x.data, block.data(), x.complex, begin,
                                                  end)
                : pass.matrices.weighted_products(
                      w, x.data, block.data(),
                      {deduction->x + pass.first_term, deduction->stride, deduction->y}, begin,
                      end);
        visit({pass.first_term, pass.matrices.size(), begin, end - begin, block.data(), squares},
              member);
      });
  if (problem_.assembled()) {
    return;
  }
  // With random s of mean 0 and mean square 1, the mean of |W C (s x)|^2 is the sum of
  // |w_i c_ij x_j|^2. Mere signs would too often cancel just where x does.
  probe_.assign(x, x.complex);
  for (Index i = 0; i < x.doubles(); ++i) {
    const Index row = problem_.distribution().first_row + i / width(x.complex);
    const double random = random_number(row, 1);
    probe_.data()[i] *= std::copysign(0.48, random) + 0.96 * random;
  }
  for (Index k = 0; k < terms; ++k) {
    if (!problem_.terms()[k].matrix) {
      call(k, probe_, product_);
      scale_rows(product_.data(), x.complex, weights);
      const double squares = sum_of_squares(product_.data(), product_.doubles(), factor);
      call(k, x, product_);
      scale_rows(product_.data(), x.complex, weights);
      visit({k, 1, 0, x.rows, product_.data(), {squares}}, 0);
    }
  }
}

void Operators::add_row_sizes(Index term, double factor, Buffer<double> &sizes) {
  if (const SparseMatrix *matrix = problem_.terms()[term].matrix.get()) {
    const Index *offsets = matrix->pattern->offsets.data();
    const Index parts = width(matrix->complex);
    machine_.team.split(
        matrix->rows(), matrix->pattern->entries(), [&](Index begin, Index end, int) {
          for (Index row = begin; row < end; ++row) {
            prefetch(matrix->values.data() + offsets[row] * parts, sparse_lookahead);
            double largest = 0;
            for (Index i = offsets[row] * parts; i < offsets[row + 1] * parts; ++i) {
              largest = std::max(largest, std::abs(matrix->values[i]));
            }
            sizes[row] += factor * largest;
          }
        });
    return;
  }
  // One product with a random vector can cancel in a row, but hardly four.
  const bool complex = problem_.terms()[term].complex;
  for (int stream = 2; stream < 6; ++stream) {
    probe_.set_zero(problem_.rows(), complex);
    for (Index i = 0; i < problem_.rows(); ++i) {
      probe_.data()[i * width(complex)] =
          random_number(problem_.distribution().first_row + i, stream);
    }
    call_once(term, probe_.data(), product_);
    for (Index i = 0; i < product_.doubles(); ++i) {
      sizes[i / width(complex)] += factor * std::abs(product_.data()[i]) / 2;
    }
  }
}

Outcome true_residuals(const Problem &problem, std::span<const Complex> mu, const double *x,
                       bool x_complex, double *residual) {
  Machine machine(problem.distribution(), available_threads());
  Operators operators(problem, machine);
  Vector promoted;
  Vector r;
  if (machine.communicator.distributed()) {
    machine.communicator.agree_on([&] {
      operators.reserve();
      promoted.reshape(problem.rows(), true);
      r.reshape(problem.rows(), true);
    });
  }
  const std::vector<Coefficients> coefficients = problem.formulas().at(mu, machine.communicator);
  Outcome outcome;
  for (Index place = 0; place < std::ssize(mu) * problem.columns(); ++place) {
    const Coefficients &at_mu = coefficients[place / problem.columns()];
    if (!at_mu.finite()) {
      residual[place] = infinity;
      outcome = {INFGMRES_WARNING_COEFFICIENT,
                 join("the coefficient \"", problem.formulas().first_not_finite(at_mu),
                      "\" is not finite at mu = ", mu[place / problem.columns()])};
      continue;
    }
    operators.right_hand_side(at_mu, place % problem.columns(), x_complex, r);
    const double b_norm = norm(r, machine);
    promoted.assign({x + place * problem.rows() * width(x_complex), problem.rows(), x_complex},
                    r.complex());
    operators.add_combination(at_mu.terms, -1, promoted.data(), r.data(), r.complex());
    const double relative = norm(r, machine) / (b_norm == 0 ? 1 : b_norm);
    residual[place] = std::isnan(relative) ? infinity : relative;
  }
  return outcome;
}

} // namespace infgmres
