// With L the divided differences of H between the two sides, and P those of (s - shift) H, the data
// are interpolated by W (P - (s - shift) L)^-1 V, where V holds the rows of H and W the columns.
// The leading singular vectors of P cut that down to any order. (Mayo and Antoulas, 2007.)
#include "state_space/loewner.hpp"

#include "linalg/orthonormal.hpp"

namespace infgmres {

bool Loewner::extend(Index order, RealMatrix errors) {
  const Index outputs = response_.outputs();
  std::vector<Index> along = response_.in_order();
  std::erase_if(along, [&](Index k) { return k >= errors.columns; });
  std::vector<Index> place(errors.columns);
  for (Index i = 0; i < errors.columns; ++i) {
    place[along[i]] = i;
  }
  std::vector<Index> distance(errors.columns, errors.columns);
  std::vector<int> barred(errors.columns); // a bit for each side
  std::vector<Index> worst(errors.columns);
  const auto find_worst = [&](Index k) {
    worst[k] = std::max_element(&errors(0, k), &errors(0, k) + errors.rows) - &errors(0, k);
  };
  const auto mark = [&](int side, const Entry &entry) {
    const Complex s = response_.samples[entry.sample].s;
    for (Index k = 0; k < errors.columns; ++k) {
      distance[k] = std::min(distance[k], std::abs(place[k] - place[entry.sample]));
      // A divided difference needs two points, also among the mirror images.
      const Complex other = response_.samples[k].s;
      if (std::min(abs_squared(other - s), abs_squared(other - std::conj(s))) <=
          1e-24 * abs_squared(s)) {
        barred[k] |= 2 >> side;
      }
    }
    for (Index i = 0; i < errors.rows; ++i) {
      if (side == 0 ? i % outputs == entry.output : i / outputs == entry.input) {
        errors(i, entry.sample) = -1;
      }
    }
    find_worst(entry.sample);
  };
  for (Index k = 0; k < errors.columns; ++k) {
    find_worst(k);
  }
  for (const int side : {0, 1}) {
    for (const Entry &entry : sides_[side]) {
      mark(side, entry);
    }
  }

  const std::size_t before = sides_[1].size();
  // In a real model each sample counts twice, with its mirror image.
  while (std::ssize(sides_[1]) < (real_ ? 1 : 2) * order + 2) {
    const int side = sides_[1].size() < sides_[0].size() ? 1 : 0;
    std::pair<double, Index> best(0, -1);
    for (Index k = 0; k < errors.columns; ++k) {
      const double gap = static_cast<double>(distance[k]) + 0.5;
      if ((barred[k] & (1 << side)) == 0 && errors(worst[k], k) >= 0) {
        best = std::max(best, {errors(worst[k], k) * gap * gap, k});
      }
    }
    const Index k = best.second;
    if (k < 0) {
      break;
    }
    mark(side, sides_[side].emplace_back(Entry{k, worst[k] % outputs, worst[k] / outputs}));
  }
  if (sides_[1].size() > before) {
    factorize();
  }
  return sides_[1].size() > before || order <= std::ssize(shifted_.values);
}

void Loewner::factorize() {
  const auto &[left, right] = sides_;
  const std::vector<Sample> &samples = response_.samples;
  // No stable model has a pole there.
  shift_ = std::sqrt(response_.lowest) + (response_.is_sampled_system() ? 1 : 0);
  // These make the entries between neighbors about 1, so that singular values are relative errors.
  const auto weight = [&](int side, const Entry &entry) {
    const Sample &sample = samples[entry.sample];
    double gap = infinity;
    for (const Entry &other : sides_[1 - side]) {
      gap = std::min(gap, std::abs(samples[other.sample].s - sample.s));
    }
    double size = 0;
    for (Index i = 0; i < (side == 0 ? response_.inputs() : response_.outputs()); ++i) {
      size = std::max(size,
                      side == 0 ? sample.allowed(entry.output, i) : sample.allowed(i, entry.input));
    }
    return std::sqrt(gap / size /
                     std::max(std::abs(sample.s - shift_), std::sqrt(response_.lowest)));
  };
  const Index m = std::ssize(left);
  const Index n = std::ssize(right);
  const Index copies = real_ ? 2 : 1;
  quotients_ = SmallMatrix(copies * m, copies * n);
  rows_ = SmallMatrix(copies * m, response_.inputs());
  SmallMatrix shifted = quotients_;
  // Sums and differences with the mirror images make a real model's matrices real.
  const auto set = [&](SmallMatrix &matrix, Index i, Index j, Complex value) {
    matrix(i, j) = real_ ? value.real() : value;
    if (real_) {
      matrix(m + i, j) = value.imag();
    }
  };
  std::vector<double> right_weights(n);
  std::ranges::transform(right, right_weights.begin(),
                         [&](const Entry &e) { return weight(1, e); });
  for (Index i = 0; i < m; ++i) {
    const Sample &a = samples[left[i].sample];
    const double left_weight = weight(0, left[i]);
    for (Index j = 0; j < response_.inputs(); ++j) {
      set(rows_, i, j, left_weight * a.h(left[i].output, j));
    }
    for (Index j = 0; j < n; ++j) {
      const Sample &b = samples[right[j].sample];
      const Complex here = a.h(left[i].output, right[j].input);
      const Complex there = b.h(left[i].output, right[j].input);
      const auto fill = [&](SmallMatrix &matrix, Complex f, Complex g) {
        const double both = left_weight * right_weights[j];
        const Complex plain = both * (f - g) / (a.s - b.s);
        if (!real_) {
          set(matrix, i, j, plain);
          return;
        }
        const Complex mirrored = both * (f - std::conj(g)) / (a.s - std::conj(b.s));
        set(matrix, i, j, plain + mirrored);
        set(matrix, i, n + j, Complex(0, 1) * (mirrored - plain));
      };
      fill(quotients_, here, there);
      fill(shifted, (a.s - shift_) * here, (b.s - shift_) * there);
    }
  }
  shifted_ = singular_triplets(std::move(shifted));
}

double Loewner::significance(Index order) const {
  return order > std::ssize(shifted_.values)
             ? 0
             : ratio(shifted_.values[order - 1], shifted_.values[0]);
}

std::vector<State> Loewner::poles(Index order) const {
  while (order > 0 && !(significance(order) > epsilon)) {
    --order;
  }
  if (order == 0) {
    return {};
  }
  SmallMatrix left(shifted_.left.part(0, quotients_.rows(), 0, order));
  SmallMatrix right(quotients_.columns(), order);
  for (Index k = 0; k < order; ++k) {
    const double root = std::sqrt(shifted_.values[k]);
    for (Complex &entry : left.column(k)) {
      entry /= root;
    }
    for (Index j = 0; j < right.rows(); ++j) {
      right(j, k) = std::conj(shifted_.right(k, j)) / root;
    }
  }
  const SmallMatrix matrix = adjoint_product(left, product(quotients_, right));
  const Eigenpairs pairs =
      real_ ? real_eigenpairs(matrix, true) : eigenpairs(matrix).value_or(Eigenpairs{});
  SmallMatrix inputs = adjoint_product(left, rows_);
  DenseLu(pairs.vectors).solve(inputs);

  // A pole this far away acts as a constant.
  const double far = 30 / response_.tolerance;
  std::vector<State> poles;
  for (Index k = 0; k < std::ssize(pairs.values); ++k) {
    const Complex value = pairs.values[k];
    State pole{value == 0.0 ? -far : shift_ + 1.0 / value, SmallVector(inputs.columns())};
    pole.s *= std::min(far / std::abs(pole.s), 1.0);
    for (Index j = 0; j < inputs.columns(); ++j) {
      pole.inputs[j] = real_ && value.imag() == 0 ? inputs(k, j).real() : inputs(k, j);
    }
    const double length = euclidean_norm(pole.inputs);
    if (std::isnormal(length) && !(real_ && value.imag() > 0)) {
      std::ranges::for_each(pole.inputs, [&](Complex &entry) { entry /= length; });
      poles.push_back(std::move(pole));
    }
  }
  return poles;
}

std::vector<Entry> Loewner::entries() const {
  std::vector<Entry> all = sides_[0];
  all.insert(all.end(), sides_[1].begin(), sides_[1].end());
  return all;
}

} // namespace infgmres
