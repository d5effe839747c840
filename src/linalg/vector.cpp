#include "linalg/vector.hpp"

#include "linalg/norms.hpp"

#include <algorithm>
#include <numeric>

namespace infgmres {

void Vector::reshape(Index rows, bool complex) {
  if (std::ssize(storage_) < rows * width(complex)) {
    storage_ = Buffer<double>(rows * width(complex));
  }
  rows_ = rows;
  complex_ = complex;
}

void Vector::assign(VectorView source, bool complex) {
  reshape(source.rows, complex);
  convert(source.data, source.complex, source.rows, data(), complex);
}

void Vector::set_zero(Index rows, bool complex) {
  reshape(rows, complex);
  std::fill_n(data(), doubles(), 0.0);
}

bool has_imaginary_part(VectorView x) {
  return x.complex && std::any_of(as<Complex>(x.data), as<Complex>(x.data) + x.rows,
                                  [](Complex value) { return value.imag() != 0; });
}

void convert(const double *source, bool source_complex, Index count, double *target,
             bool target_complex) {
  if (source_complex == target_complex) {
    std::copy_n(source, count * width(source_complex), target);
  } else if (target_complex) {
    std::copy_n(source, count, as<Complex>(target));
  } else {
    std::transform(as<Complex>(source), as<Complex>(source) + count, target, narrow<double>);
  }
}

void extract_part(VectorView complex_source, int part, Vector &real_target) {
  real_target.reshape(complex_source.rows, false);
  for (Index i = 0; i < complex_source.rows; ++i) {
    real_target.data()[i] = complex_source.data[2 * i + part];
  }
}

void insert_part(VectorView real_source, int part, Vector &complex_target) {
  for (Index i = 0; i < real_source.rows; ++i) {
    complex_target.data()[2 * i + part] = real_source.data[i];
  }
}

double norm(VectorView x, Machine &machine) {
  std::vector<double> parts(machine.team.size());
  return root_of_squares([&](double factor) {
    machine.team.split(x.doubles(), x.doubles() / 4, [&](Index begin, Index end, int member) {
      parts[member] = sum_of_squares(x.data + begin, end - begin, factor);
    });
    return machine.communicator.sum(std::accumulate(parts.begin(), parts.end(), 0.0));
  });
}

void scale(Vector &x, double factor) {
  if (factor != 1) {
    std::for_each_n(x.data(), x.doubles(), [factor](double &value) { value *= factor; });
  }
}

void scale_rows(double *x, bool complex, const Buffer<double> &weights) {
  with_scalar(complex, [&]<class T>() {
    for (std::size_t i = 0; i < weights.size(); ++i) {
      as<T>(x)[i] *= weights[i];
    }
  });
}

void add_multiple(Complex factor, VectorView x, Vector &y) {
  with_scalar(x.complex, [&]<class X>() {
    with_scalar(y.complex(), [&]<class Y>() {
      for (Index i = 0; i < x.rows; ++i) {
        as<Y>(y.data())[i] += narrow<Y>(times(factor, as<X>(x.data)[i]));
      }
    });
  });
}

} // namespace infgmres
