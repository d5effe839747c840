// Each function of a series follows from a differential equation that it satisfies, by comparing
// the coefficients of t^(k-1). No derivative or factorial is formed.
#include "formula/taylor.hpp"

#include <algorithm>

namespace infgmres {
namespace {

using elementary::Function;
using std::size_t;

bool all_finite(const Series &a) {
  return std::ranges::all_of(a, [](Complex c) { return is_finite(c); });
}

// Coefficient k >= 1 of the f with f' = g a'. It reads g below k only.
Complex chain_rule(const Series &a, const Series &g, size_t k) {
  Complex sum = 0;
  for (size_t j = 1; j <= std::min(k, a.size() - 1); ++j) {
    sum += static_cast<double>(j) * times(a[j], g[k - j]);
  }
  return sum / static_cast<double>(k);
}

} // namespace

Complex direction_of(const Series &a) {
  const auto leading = std::find_if(a.begin() + 1, a.end(), [](Complex c) { return c != 0.0; });
  return leading == a.end() ? 1 : elementary::apply(Function::sign, *leading);
}

Series TaylorArithmetic::negate(Series a) {
  for (Complex &c : a) {
    c = -c;
  }
  return a;
}

Series TaylorArithmetic::add(Series a, const Series &b) {
  a.resize(std::max(a.size(), b.size()));
  for (size_t k = 0; k < b.size(); ++k) {
    a[k] += b[k];
  }
  return a;
}

Series TaylorArithmetic::multiply(const Series &a, const Series &b) const {
  Series product(std::min(length_, a.size() + b.size() - 1));
  const bool skip_zeros = all_finite(b); // 0 times a pole must not pass for 0
  for (size_t i = 0; i < std::min(a.size(), product.size()); ++i) {
    const Complex factor = a[i];
    if (skip_zeros && factor == 0.0) {
      continue;
    }
    const size_t count = std::min(b.size(), product.size() - i);
    for (size_t j = 0; j < count; ++j) {
      product[i + j] += times(factor, b[j]);
    }
  }
  return product;
}

// b f = a, solved in place.
Series TaylorArithmetic::divide(Series a, const Series &b) const {
  if (b.size() > 1) {
    a.resize(length_);
  }
  for (size_t k = 0; k < a.size(); ++k) {
    Complex rest = a[k];
    for (size_t j = 1; j <= std::min(k, b.size() - 1); ++j) {
      rest -= times(b[j], a[k - j]);
    }
    a[k] = elementary::divide(rest, b[0]);
  }
  return a;
}

Series TaylorArithmetic::power(const Series &base, const Series &exponent) const {
  const Complex first = elementary::power(base[0], exponent[0]);
  if (base.size() == 1 && (exponent.size() == 1 || (base[0] == 0.0 && first == 0.0))) {
    return {first};
  }
  if (exponent.size() > 1) {
    return exponential(multiply(exponent, logarithm(base)), first);
  }
  if (exponent[0] == 0.0) {
    return {first};
  }
  // Products need no division by base[0], which may be zero or tiny.
  if (elementary::is_whole(exponent[0]) && exponent[0].real() > 0) {
    Series f = elementary::repeated_product(
        base, static_cast<Index>(exponent[0].real()),
        [this](const Series &a, const Series &b) { return multiply(a, b); });
    f[0] = first;
    return f;
  }
  return constant_power(base, exponent[0]);
}

// With a = a_0 + scale u, f(a) = sum f_k u^k for the expansion f_k at a_0.
Series TaylorArithmetic::compose(const Expansion &expand, const Series &a) const {
  if (!is_finite(a[0])) {
    return Series(length_, not_a_number);
  }
  const auto leading = std::find_if(a.begin() + 1, a.end(), [](Complex c) { return c != 0.0; });
  if (leading == a.end() || !all_finite(a)) {
    Series f = expand(a[0], 1, 0);
    f.resize(leading == a.end() ? a.size() : length_, leading == a.end() ? 0 : not_a_number);
    return f;
  }

  // The leading coefficient alone can be tiny, and late ones huge; either would overflow.
  double scale = 0;
  std::for_each(leading, leading + std::min<std::ptrdiff_t>(4, a.end() - leading), [&](Complex c) {
    scale = std::max(scale, std::min(std::abs(c), std::numeric_limits<double>::max()));
  });
  Series u = divide(a, {scale});
  u[0] = 0;
  const auto lowest_power = static_cast<size_t>(leading - a.begin());
  Series outer = expand(a[0], scale, static_cast<Index>((length_ - 1) / lowest_power));

  if (a.size() == 2) {
    Complex phase = 1;
    for (Complex &c : outer) {
      c = times(c, phase);
      phase = times(phase, u[1]);
    }
    return outer;
  }

  // Horner's rule. Stage k is later multiplied by u^k, so it needs that many fewer orders.
  Series f{outer.back()};
  for (size_t k = outer.size() - 1; k-- > 0;) {
    f = TaylorArithmetic(static_cast<Index>(length_ - 1 - k * lowest_power)).multiply(u, f);
    f[0] = outer[k];
  }
  return f;
}

// a f' = exponent a' f
Series TaylorArithmetic::constant_power(const Series &a, Complex exponent) const {
  const Series ratio = divide(a, {a[0]});
  Series f(length_);
  f[0] = elementary::power(a[0], exponent);
  for (size_t k = 1; k < length_; ++k) {
    Complex sum = 0;
    for (size_t j = 1; j <= std::min(k, a.size() - 1); ++j) {
      const Complex weight = exponent * static_cast<double>(j) - static_cast<double>(k - j);
      sum += times(times(weight, ratio[j]), f[k - j]);
    }
    f[k] = sum / static_cast<double>(k);
  }
  return f;
}

// f' = f a'
Series TaylorArithmetic::exponential(const Series &a, Complex first) const {
  Series f(length_);
  f[0] = first;
  for (size_t k = 1; k < length_; ++k) {
    f[k] = chain_rule(a, f, k);
  }
  return f;
}

// t f' = t a' / a
Series TaylorArithmetic::logarithm(const Series &a) const {
  Series f = a;
  for (size_t k = 0; k < f.size(); ++k) {
    f[k] *= static_cast<double>(k);
  }
  f = divide(std::move(f), a);
  f[0] = elementary::apply(Function::log, a[0]);
  for (size_t k = 1; k < f.size(); ++k) {
    f[k] /= static_cast<double>(k);
  }
  return f;
}

// f' = g a' and g' = sign f a'
Series TaylorArithmetic::wave(const Series &a, Complex first, Complex slope, double sign) const {
  Series f(length_);
  Series g(length_);
  f[0] = first;
  g[0] = slope;
  for (size_t k = 1; k < length_; ++k) {
    f[k] = chain_rule(a, g, k);
    g[k] = sign * chain_rule(a, f, k);
  }
  return f;
}

// f' = g a' with g = constant + sign f^2
Series TaylorArithmetic::tangent(const Series &a, Complex first, Complex slope, double sign) const {
  Series f(length_);
  Series g(length_);
  f[0] = first;
  g[0] = slope;
  for (size_t k = 1; k < length_; ++k) {
    f[k] = chain_rule(a, g, k);
    for (size_t j = 0; j <= k; ++j) {
      g[k] += sign * times(f[j], f[k - j]);
    }
  }
  return f;
}

// f' = slope a', with f = 0 at t = 0
Series TaylorArithmetic::integral(const Series &a, Series slope) const {
  slope.resize(length_);
  Series f(length_);
  for (size_t k = 1; k < length_; ++k) {
    f[k] = chain_rule(a, slope, k);
  }
  return f;
}

} // namespace infgmres
