#include "linalg/householder.hpp"

#include "linalg/simd.hpp"

#include <algorithm>
#include <numeric>

namespace infgmres {
namespace {

using Reflectors = std::span<const Householder::Reflector>;

// w -= v (v^T w)
void reflect_real(Reflectors reflectors, const double *pool, double *vector) {
  for (const auto &[offset, begin, end] : reflectors) {
    const Index count = (end - begin) / lane_count;
    const Lanes *v = reinterpret_cast<const Lanes *>(pool + offset);
    Lanes *w = reinterpret_cast<Lanes *>(vector + begin);
    Lanes even{};
    Lanes odd{};
    for (Index i = 0; i + 1 < count; i += 2) {
      even += v[i] * w[i];
      odd += v[i + 1] * w[i + 1];
    }
    if (count % 2 != 0) {
      even += v[count - 1] * w[count - 1];
    }
    const Lanes sums = even + odd;
    const double dot = (sums[0] + sums[2]) + (sums[1] + sums[3]);
    for (Index i = 0; i < count; ++i) {
      w[i] -= dot * v[i];
    }
  }
}

// w -= v (v^H w)
void reflect_complex(Reflectors reflectors, const double *pool, double *real, double *imag) {
  for (const auto &[offset, begin, end] : reflectors) {
    const Index count = (end - begin) / lane_count;
    const Lanes *v_re = reinterpret_cast<const Lanes *>(pool + offset);
    const Lanes *v_im = v_re + count;
    Lanes *w_re = reinterpret_cast<Lanes *>(real + begin);
    Lanes *w_im = reinterpret_cast<Lanes *>(imag + begin);
    Lanes re_re{};
    Lanes im_im{};
    Lanes re_im{};
    Lanes im_re{};
    for (Index i = 0; i < count; ++i) {
      re_re += v_re[i] * w_re[i];
      im_im += v_im[i] * w_im[i];
      re_im += v_re[i] * w_im[i];
      im_re += v_im[i] * w_re[i];
    }
    const Lanes re = re_re + im_im;
    const Lanes im = re_im - im_re;
    const double dot_re = (re[0] + re[2]) + (re[1] + re[3]);
    const double dot_im = (im[0] + im[2]) + (im[1] + im[3]);
    for (Index i = 0; i < count; ++i) {
      const Lanes a = v_re[i];
      const Lanes b = v_im[i];
      w_re[i] = w_re[i] - dot_re * a + dot_im * b;
      w_im[i] = w_im[i] - dot_re * b - dot_im * a;
    }
  }
}

} // namespace

void Householder::reduce(std::span<SplitVector> vectors, Index first) const {
  // A group of reflectors stays in cache while it passes over all the vectors.
  const Index group = vectors.size() == 1 ? size() : 8;
  for (; first < size(); first += group) {
    const Reflectors some = Reflectors(reflectors_).subspan(first, std::min(group, size() - first));
    for (SplitVector &w : vectors) {
      if (complex_) {
        vectorized<reflect_complex>(some, pool_.data(), w.real(), w.imag());
      } else {
        vectorized<reflect_real>(some, pool_.data(), w.real());
      }
    }
  }
}

void Householder::reduce(std::span<SplitVector> vectors, Team &team) const {
  const Index count = std::ssize(vectors);
  team.split(count, count * bytes() / 32,
             [&](Index begin, Index end, int) { reduce(vectors.subspan(begin, end - begin)); });
}

bool Householder::triangularize(SplitVector &w, double negligible) {
  const Index row = size();
  const double length = w.norm(row);
  if (!(length > std::max(negligible, std::numeric_limits<double>::min()))) {
    w.resize(row);
    return false;
  }
  const double head = std::abs(w[row]);
  const Complex phase = head == 0 ? 1.0 : w[row] / head;
  const Reflector reflector{std::ssize(pool_), row - row % lane_count, whole_lanes(w.size())};
  const Index stored = reflector.end - reflector.begin;
  pool_.resize(reflector.offset + stored * width(complex_));
  reflectors_.push_back(reflector);

  // v = (w + phase |w| e) / sqrt(|w| (|w| + |w_row|)), so that |v|^2 = 2.
  const double factor = 1 / (length * std::sqrt(1 + head / length));
  w.set(row, w[row] + phase * length);
  for (Index part = 0; part < width(complex_); ++part) {
    const double *source = part == 0 ? w.real() : w.imag();
    double *v = &pool_[reflector.offset + part * stored];
    v = std::fill_n(v, row - reflector.begin, 0.0);
    std::transform(source + row, source + reflector.end, v, [=](double x) { return factor * x; });
  }
  w.set(row, -phase * length);
  w.resize(row + 1);
  return true;
}

std::vector<Index> Householder::pivot(std::span<SplitVector> vectors,
                                      std::span<const double> negligible, Index most) {
  std::vector<Index> chosen;
  std::vector<Index> others(vectors.size());
  std::iota(others.begin(), others.end(), 0);
  const auto excess = [&](Index j) {
    return negligible[j] > 0 ? vectors[j].norm(size()) / negligible[j] : 0;
  };
  while (!others.empty() && std::ssize(chosen) < most) {
    const Index best = std::ranges::max(others, {}, excess);
    if (!(excess(best) > 1) || !triangularize(vectors[best], 0)) {
      break;
    }
    chosen.push_back(best);
    std::erase(others, best);
    for (const Index j : others) {
      reduce(vectors[j], size() - 1);
    }
  }
  return chosen;
}

void Householder::truncate(Index size) {
  if (size < this->size()) {
    pool_.resize(reflectors_[size].offset);
    reflectors_.resize(size);
  }
}

void Householder::reserve(Index reflectors, Index mean_length) {
  reflectors_.reserve(reflectors);
  pool_.reserve(reflectors * (mean_length + 2 * lane_count) * width(complex_));
}

} // namespace infgmres
