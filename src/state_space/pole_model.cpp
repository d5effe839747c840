#include "state_space/pole_model.hpp"

#include "linalg/blas.hpp"

namespace infgmres {
namespace {

// Keeps the weights of terms that nearly cancel within what double precision can add up.
constexpr double ridge = 1e-11;
constexpr Index least_equations = 1500;
constexpr Index equations_per_unknown = 6;

} // namespace

PoleModel::PoleModel(const Response &response, std::vector<State> given, bool is_real,
                     std::span<const Entry> entries)
    : poles(std::move(given)), real(is_real),
      // s D would grow without end, and be passive only if D were exactly symmetric.
      feedthrough(!is_real || response.passive != Passive::its_rate), inputs_(response.inputs()) {
  const std::vector<Sample> &samples = response.samples;
  const Index unknowns = terms(1).rows();
  const Index all = std::ssize(samples) * inputs_;
  const double share = static_cast<double>(least_equations + equations_per_unknown * unknowns) /
                       static_cast<double>(all);
  std::vector<char> taken(all);
  for (Index i = 0; i < all; ++i) {
    taken[i] = std::abs(random_number(i, 11)) <= share ? 1 : 0;
  }
  for (const Entry &entry : entries) {
    taken[entry.sample * inputs_ + entry.input] = 1;
  }
  const Index count = std::ranges::count(taken, 1);
  std::vector<Index> places;
  RealMatrix plain(2 * count, unknowns);
  SmallMatrix at_sample;
  for (Index i = 0; i < all; ++i) {
    if (i % inputs_ == 0) {
      at_sample = terms(samples[i / inputs_].s);
    }
    for (Index k = 0; k < unknowns && taken[i] != 0; ++k) {
      plain(2 * std::ssize(places), k) = at_sample(k, i % inputs_).real();
      plain(2 * std::ssize(places) + 1, k) = at_sample(k, i % inputs_).imag();
    }
    if (taken[i] != 0) {
      places.push_back(i);
    }
  }

  weights = RealMatrix(unknowns, response.outputs());
  const Index together = response.entrywise ? 1 : response.outputs();
  std::vector<double> scales(2 * count);
  for (Index first = 0; first < response.outputs(); first += together) {
    RealMatrix system(2 * count + unknowns, unknowns + together);
    for (Index row = 0; row < 2 * count; ++row) {
      const Sample &sample = samples[places[row / 2] / inputs_];
      const Index input = places[row / 2] % inputs_;
      scales[row] = 1 / sample.allowed(first, input);
      for (Index i = 0; i < together; ++i) {
        const Complex h = sample.h(first + i, input);
        system(row, unknowns + i) = scales[row] * (row % 2 == 0 ? h.real() : h.imag());
      }
    }
    for (Index k = 0; k < unknowns; ++k) {
      for (Index row = 0; row < 2 * count; ++row) {
        system(row, k) = scales[row] * plain(row, k);
      }
      const double length = euclidean_norm(std::span(&system(0, k), 2 * count));
      system(2 * count + k, k) = length > 0 ? ridge * length : 1;
    }
    RealMatrix &r = metrics.emplace_back(triangular_factor(std::move(system), unknowns));
    for (Index i = 0; i < together && unknowns > 0; ++i) {
      std::copy_n(&r(0, unknowns + i), unknowns, &weights(0, first + i));
      solve_triangular(r, false, &weights(0, first + i));
    }
  }
  judge(response);
}

Index PoleModel::states() const {
  return std::ssize(poles) +
         std::ranges::count_if(poles, [&](const State &p) { return is_pair(p); });
}

SmallMatrix PoleModel::terms(Complex s) const {
  constexpr Complex i(0, 1);
  SmallMatrix result((real ? 1 : 2) * (states() + (feedthrough ? inputs_ : 0)), inputs_);
  Index k = 0;
  for (const State &pole : poles) {
    const Complex own = 1.0 / (s - pole.s);
    const Complex mirrored = is_pair(pole) ? 1.0 / (s - std::conj(pole.s)) : 0.0;
    for (Index j = 0; j < inputs_; ++j) {
      const Complex u = times(own, pole.inputs[j]);
      const Complex v = times(mirrored, std::conj(pole.inputs[j]));
      result(k, j) = u + v;
      if (!real || is_pair(pole)) {
        result(k + 1, j) = times(i, u - v);
      }
    }
    k += !real || is_pair(pole) ? 2 : 1;
  }
  for (Index j = 0; j < inputs_ && feedthrough; ++j) {
    result(k++, j) = 1;
    if (!real) {
      result(k++, j) = i;
    }
  }
  return result;
}

SmallMatrix PoleModel::value(const SmallMatrix &terms) const {
  SmallMatrix h(weights.columns, inputs_);
  // A complex column is a real matrix of two rows.
  for (Index j = 0; j < inputs_ && weights.rows > 0; ++j) {
    blas::gemm(CblasNoTrans, 2, weights.columns, weights.rows,
               reinterpret_cast<const double *>(terms.column(j).data()), 2, weights.all.data(),
               weights.rows, 0.0, reinterpret_cast<double *>(h.column(j).data()), 2);
  }
  return h;
}

RealMatrix PoleModel::relative_terms(std::span<const double> frequencies, double factor) const {
  RealMatrix rows(2 * inputs_ * std::ssize(frequencies), weights.rows);
  for (Index place = 0; place < std::ssize(frequencies); ++place) {
    const SmallMatrix here = terms({0, frequencies[place]});
    const double size = euclidean_norm(value(here).all());
    for (Index j = 0; j < inputs_ && size > 0; ++j) {
      for (Index k = 0; k < weights.rows; ++k) {
        rows(2 * (place * inputs_ + j), k) = factor * here(k, j).real() / size;
        rows(2 * (place * inputs_ + j) + 1, k) = factor * here(k, j).imag() / size;
      }
    }
  }
  return rows;
}

std::vector<RealMatrix> PoleModel::metrics_with(const RealMatrix &rows) const {
  const Index unknowns = weights.rows;
  const auto stacked = [unknowns](const RealMatrix &upper, const RealMatrix &lower) {
    RealMatrix both(upper.rows + lower.rows, unknowns);
    for (Index k = 0; k < unknowns; ++k) {
      std::copy_n(upper.all.begin() + k * upper.rows, upper.rows, &both(0, k));
      std::copy_n(lower.all.begin() + k * lower.rows, lower.rows, &both(upper.rows, k));
    }
    return triangular_factor(std::move(both), unknowns);
  };
  const RealMatrix common = stacked(rows, RealMatrix(unknowns, unknowns));
  std::vector<RealMatrix> all;
  all.reserve(metrics.size());
  for (const RealMatrix &own : metrics) {
    all.push_back(stacked(own, common));
  }
  return all;
}

void PoleModel::judge(const Response &response) {
  errors = RealMatrix(response.outputs() * inputs_, std::ssize(response.samples));
  excess = 0;
  misfit = 0;
  for (Index k = 0; k < errors.columns; ++k) {
    const Sample &sample = response.samples[k];
    SmallMatrix h = value(terms(sample.s));
    add_multiple(-1, sample.h.all(), h.all());
    for (Index i = 0; i < errors.rows; ++i) {
      errors(i, k) = ratio(std::sqrt(abs_squared(h.all()[i])), sample.allowed.all[i]);
      misfit += errors(i, k) / static_cast<double>(errors.all.size());
    }
    const Index together = response.entrywise ? 1 : response.outputs();
    for (Index first = 0; first < errors.rows; first += together) {
      const double mean = together == 1 ? errors(first, k)
                                        : euclidean_norm(std::span(&errors(first, k), together)) /
                                              std::sqrt(static_cast<double>(together));
      if (!(mean <= excess)) {
        excess = ratio(mean, 1);
        worst_sample = k;
      }
    }
  }
}

// The two states of a pair are the real and the imaginary part of z.
Realization PoleModel::realization() const {
  const Index n = states();
  const Index outputs = weights.columns;
  Realization model{{n, n}, {n, inputs_}, {outputs, n}, {outputs, inputs_}};
  const auto weight = [&](Index k, Index i) {
    return real ? weights(k, i) : Complex(weights(2 * k, i), weights(2 * k + 1, i));
  };
  Index k = 0;
  for (const State &pole : poles) {
    const bool pair = is_pair(pole);
    model.a(k, k) = pair ? pole.s.real() : pole.s;
    if (pair) {
      model.a(k + 1, k + 1) = pole.s.real();
      model.a(k + 1, k) = pole.s.imag();
      model.a(k, k + 1) = -pole.s.imag();
    }
    for (Index j = 0; j < inputs_; ++j) {
      model.b(k, j) = pair ? pole.inputs[j].real() : pole.inputs[j];
      if (pair) {
        model.b(k + 1, j) = pole.inputs[j].imag();
      }
    }
    for (Index i = 0; i < outputs; ++i) {
      model.c(i, k) = (pair ? 2.0 : 1.0) * weight(k, i);
      if (pair) {
        model.c(i, k + 1) = -2.0 * weight(k + 1, i);
      }
    }
    k += pair ? 2 : 1;
  }
  for (Index place = 0; place < outputs * inputs_ && feedthrough; ++place) {
    model.d.all()[place] = weight(n + place / outputs, place % outputs);
  }
  return model;
}

} // namespace infgmres
