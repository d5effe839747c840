#include "problem/operators.hpp"

#include "base/hash.hpp"
#include "linalg/norms.hpp"
#include "linalg/vector_kernels.hpp"

#include <array>

namespace infgmres {
namespace {

constexpr Index terms_at_once = 10; // for a single column

// Calls visit(begin, end, room, member) for each chunk of rows, with room for that many doubles a
// row. The division does not depend on the room, and so neither do sums over the chunks.
template <class Visit>
void for_each_chunk(const Problem &problem, Index doubles, Team &team, const Visit &visit) {
  const Index work = problem.stored_entries() + 8 * problem.rows();
  team.split(problem.rows(), work, [&](Index first, Index last, int member) {
    Buffer<double> room(std::min(Operators::chunk_rows, last - first) * doubles);
    for (Index begin = first; begin < last; begin += Operators::chunk_rows) {
      visit(begin, std::min(begin + Operators::chunk_rows, last), room.data(), member);
    }
  });
}

bool has_entries(const SparseMatrix &matrix, Index begin, Index end) {
  return matrix.pattern->offsets[begin] < matrix.pattern->offsets[end];
}

void add_scaled(Complex factor, const double *x, double *y, Index rows, bool complex) {
  with_scalar(complex, [&]<class T>() {
    for_rows(0, rows, [a = narrow<T>(factor), from = as<T>(x), to = as<T>(y)](Index i) {
      to[i] += times(a, from[i]);
    });
  });
}

void copy_rows(const Interleaved &x, Index begin, Index end, double *columns) {
  with_scalar(x.complex, [&]<class T>() {
    for (Index j = 0; j < x.columns; ++j) {
      for (Index i = begin; i < end; ++i) {
        as<T>(columns)[j * (end - begin) + i - begin] = as<T>(x.data)[i * x.stride + j];
      }
    }
  });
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

// Leaves the result in product_.
void Operators::call(Index term, const Interleaved &x, Index column) {
  if (x.stride == 1) {
    call(term, VectorView{x.data, problem_.rows(), x.complex}, product_);
    return;
  }
  probe_.reshape(problem_.rows(), x.complex);
  with_scalar(x.complex, [&]<class T>() {
    for (Index i = 0; i < problem_.rows(); ++i) {
      as<T>(probe_.data())[i] = as<T>(x.data)[i * x.stride + column];
    }
  });
  call(term, probe_, product_);
}

void Operators::add_products(std::span<const Product> products, double *y, Precision precision) {
  if (products.empty()) {
    return;
  }
  const Index columns = products[0].x.columns;
  const bool complex = products[0].x.complex;
  const Index parts = width(complex);
  const Index n = problem_.rows();
  const Index group = columns == 1 ? std::min<Index>(std::ssize(products), terms_at_once) : 1;
  const auto add_rows = [&](Index begin, Index end, double *room, int) {
    const Index doubles = (end - begin) * parts;
    std::array<SparseFactors, terms_at_once> factors{};
    std::array<Complex, terms_at_once> weights;
    for (auto next = products.begin(); next != products.end();) {
      Index count = 0;
      for (; next != products.end() && count < group; ++next) {
        const SparseMatrix *matrix = problem_.terms()[next->term].matrix.get();
        if (matrix != nullptr && has_entries(*matrix, begin, end)) {
          weights[count] = next->factor;
          factors[count++] = {matrix, next->x};
        }
      }
      multiply_rows(std::span(factors).first(count), begin, end, room, precision);
      for (Index j = 0; j < count * columns; ++j) {
        add_scaled(weights[j / columns], room + j * doubles, y + (j % columns * n + begin) * parts,
                   end - begin, complex);
      }
    }
  };
  for_each_chunk(problem_, group * columns * parts, machine_.team, add_rows);
  for (const Product &product : products) {
    for (Index j = 0; j < columns && !problem_.terms()[product.term].matrix; ++j) {
      call(product.term, product.x, j);
      add_scaled(product.factor, product_.data(), y + j * n * parts, n, complex);
    }
  }
}

void Operators::add_combination(std::span<const Complex> f, double sign, const Interleaved &x,
                                double *y) {
  std::vector<Product> products;
  for (Index k = 0; k < std::ssize(f); ++k) {
    if (f[k] != 0.0) {
      products.push_back({k, sign * f[k], x});
    }
  }
  add_products(products, y);
}

void Operators::right_hand_side(const Coefficients &at_mu, Index column, bool complex,
                                Vector &r) const {
  r.set_zero(problem_.rows(), complex || problem_.complex() || at_mu.complex());
  for (Index i = 0; i < std::ssize(at_mu.loads); ++i) {
    add_multiple(at_mu.loads[i], problem_.load(i * problem_.columns() + column), r);
  }
}

void Operators::for_each_product(std::span<const Image> images, const VisitProducts &visit,
                                 Precision precision) {
  const Index doubles = images[0].x.columns * width(images[0].x.complex);
  const auto matrix_of = [&](const Image &image) {
    return image.matrix != nullptr || !image.term ? image.matrix
                                                  : problem_.terms()[*image.term].matrix.get();
  };
  const auto visit_chunk = [&](Index begin, Index end, double *room, int member) {
    std::vector<Index> present;
    std::vector<SparseFactors> factors;
    for (Index i = 0; i < std::ssize(images); ++i) {
      const SparseMatrix *matrix = matrix_of(images[i]);
      if (matrix != nullptr && has_entries(*matrix, begin, end)) {
        factors.push_back({matrix, images[i].x});
        present.push_back(i);
      }
    }
    multiply_rows(factors, begin, end, room, precision);
    for (Index i = 0; i < std::ssize(images); ++i) {
      if (!images[i].term) {
        copy_rows(images[i].x, begin, end, room + std::ssize(present) * doubles * (end - begin));
        present.push_back(i);
      }
    }
    if (!present.empty()) {
      visit({begin, end - begin, present, room}, member);
    }
  };
  for_each_chunk(problem_, doubles * std::ssize(images), machine_.team, visit_chunk);
  for (Index i = 0; i < std::ssize(images); ++i) {
    const Interleaved &x = images[i].x;
    if (!images[i].term || matrix_of(images[i]) != nullptr) {
      continue;
    }
    images_.reshape(problem_.rows(), x.columns, x.complex, machine_.communicator);
    for (Index j = 0; j < x.columns; ++j) {
      call(*images[i].term, x, j);
      std::copy_n(product_.data(), product_.doubles(), images_.column(j));
    }
    // In chunks here too, since the visitor's passes over the basis rely on the cache.
    for_each_chunk(
        problem_, doubles, machine_.team, [&](Index begin, Index end, double *room, int member) {
          const Index length = (end - begin) * width(x.complex);
          for (Index j = 0; j < x.columns; ++j) {
            std::copy_n(images_.column(j) + begin * width(x.complex), length, room + j * length);
          }
          visit({begin, end - begin, {&i, 1}, room}, member);
        });
  }
}

// With random s of mean 0 and mean square 1, the mean of |W C (s x)|^2 is the sum of
// |w_i c_ij x_j|^2. Mere signs would too often cancel just where x does.
double Operators::size_of_summands(Index term, VectorView x, const Buffer<double> &weights) {
  probe_.assign(x, x.complex);
  for (Index i = 0; i < x.doubles(); ++i) {
    const Index row = problem_.distribution().first_row + i / width(x.complex);
    const double random = random_number(row, 1);
    probe_.data()[i] *= std::copysign(0.48, random) + 0.96 * random;
  }
  call(term, probe_, product_);
  scale_rows(product_.data(), x.complex, weights);
  return norm(product_, machine_);
}

bool Operators::are_symmetric() {
  const Index n = problem_.rows();
  const bool complex = problem_.has_complex_term();
  const auto random = [&](Index row, int side) {
    return random_number(problem_.distribution().first_row + row, 7 + side);
  };
  Vector x;
  Vector image;
  machine_.communicator.agree_on([&] {
    x.set_zero(n, complex);
    image.set_zero(n, complex);
  });
  for (Index k = 0; k < std::ssize(problem_.terms()); ++k) {
    std::array<Complex, 2> sums{}; // the difference, and the sizes of its summands
    for (const int side : {0, 1}) {
      for (Index i = 0; i < n; ++i) {
        x.data()[i * width(complex)] = random(i, side);
      }
      image.set_zero(n, complex);
      add_products(std::array{Product{k, 1 - 2 * side, alone(x)}}, image.data());
      for (Index i = 0; i < n; ++i) {
        const Complex entry = complex ? as<Complex>(image.data())[i] : image.data()[i];
        sums[0] += entry * random(i, 1 - side);
        sums[1] += std::abs(entry);
      }
    }
    machine_.communicator.sum(sums);
    if (!(std::abs(sums[0]) <= 4 * epsilon * sums[1].real())) {
      return false;
    }
  }
  return true;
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
  Machine machine(problem.distribution(), 1);
  machine.team.resize(machine.communicator.distributed() ? 1 : available_threads());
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
    operators.add_combination(at_mu.terms, -1, alone(promoted), r.data());
    const double relative = norm(r, machine) / (b_norm == 0 ? 1 : b_norm);
    residual[place] = std::isnan(relative) ? infinity : relative;
  }
  return outcome;
}

} // namespace infgmres
