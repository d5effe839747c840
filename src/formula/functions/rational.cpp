#include "formula/functions/rational.hpp"

#include <algorithm>

namespace infgmres {
namespace {

// Working with the differences from the value there keeps a constant exact.
std::size_t nearest_node(const std::vector<Complex> &nodes, Complex z) {
  return std::ranges::min_element(nodes, {}, [z](Complex node) { return abs_squared(z - node); }) -
         nodes.begin();
}

} // namespace

Complex Barycentric::value(Complex z) const {
  const std::size_t nearest = nearest_node(nodes, z);
  if (z == nodes[nearest] || nodes.size() == 1) {
    return values[nearest];
  }
  Complex numerator = 0;
  Complex denominator = 0;
  for (std::size_t j = 0; j < nodes.size(); ++j) {
    const Complex term = elementary::divide(weights[j], z - nodes[j]);
    numerator += times(term, values[j] - values[nearest]);
    denominator += term;
  }
  return values[nearest] + elementary::divide(numerator, denominator);
}

// Numerator and denominator are multiplied out first: the poles that each has at the nodes would
// not cancel in floating point.
Series Barycentric::expand(Complex z, double scale, Index order) const {
  const TaylorArithmetic arithmetic(order);
  const std::size_t nearest = nearest_node(nodes, z);
  Series numerator{0};
  Series denominator{weights[nearest]};
  Series product{z - nodes[nearest], scale}; // of the factors so far
  for (std::size_t j = 0; j < nodes.size(); ++j) {
    if (j == nearest) {
      continue;
    }
    const Complex distance = z - nodes[j];
    const Series factor{1, elementary::divide(scale, distance)};
    const Series term = arithmetic.multiply({elementary::divide(weights[j], distance)}, product);
    numerator = TaylorArithmetic::add(arithmetic.multiply(factor, numerator),
                                      arithmetic.multiply({values[j] - values[nearest]}, term));
    denominator = TaylorArithmetic::add(arithmetic.multiply(factor, denominator), term);
    product = arithmetic.multiply(factor, product);
  }
  if (std::ranges::all_of(numerator, [](Complex c) { return c == 0.0; })) {
    return {values[nearest]};
  }
  Series f = arithmetic.divide(std::move(numerator), denominator);
  f[0] = value(z);
  return f;
}

double Barycentric::amplification(Complex z) const {
  double squares = 0;
  Complex sum = 0;
  for (std::size_t j = 0; j < nodes.size(); ++j) {
    if (z == nodes[j]) {
      return 1;
    }
    const Complex term = weights[j] * (nodes[0] - z) / (z - nodes[j]); // free of the units of z
    squares += abs_squared(term);
    sum += term;
  }
  return std::sqrt(squares) / std::abs(sum);
}

const Barycentric &PiecewiseRational::piece_at(Complex z) const {
  return pieces[std::ranges::upper_bound(joints, z, comes_before) - joints.begin()];
}

Series PiecewiseRational::expand(Complex z, double scale, Complex direction, Index order) const {
  const auto next = comes_before(direction, 0) ? std::ranges::lower_bound(joints, z, comes_before)
                                               : std::ranges::upper_bound(joints, z, comes_before);
  return pieces[next - joints.begin()].expand(z, scale, order);
}

} // namespace infgmres
