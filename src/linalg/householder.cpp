#include "linalg/householder.hpp"

#include "linalg/simd.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <numeric>

namespace infgmres {
namespace {

using Reflectors = std::span<const Householder::Reflector>;

// A group of reflectors is this many real columns of one length, followed by their inner products
// with the first three. One pass over a few vectors then does the work of the whole group.
constexpr Index group_columns = 4;
constexpr Index tile_columns = 3;
constexpr Index overlap_doubles = group_columns * tile_columns;
constexpr Index strip_columns = 2 * tile_columns; // a whole number of complex vectors

INFGMRES_BEGIN_INLINED

double sum_of_lanes(const Lanes &sums) { return (sums[0] + sums[2]) + (sums[1] + sums[3]); }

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
    const double dot = sum_of_lanes(even + odd);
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
    const double dot_re = sum_of_lanes(re_re + im_im);
    const double dot_im = sum_of_lanes(re_im - im_re);
    for (Index i = 0; i < count; ++i) {
      const Lanes a = v_re[i];
      const Lanes b = v_im[i];
      w_re[i] = w_re[i] - dot_re * a + dot_im * b;
      w_im[i] = w_im[i] - dot_re * b - dot_im * a;
    }
  }
}

// d = V^T W, for the columns of a group and Count columns w.
template <Index Count>
void multiply_transposed(const double *group, Index length, double *const *w, double *d) {
  Lanes sums[Count][group_columns]{};
  for (Index i = 0; i < length; i += lane_count) {
    for (Index k = 0; k < group_columns; ++k) {
      const Lanes v = *reinterpret_cast<const Lanes *>(group + k * length + i);
      for (Index j = 0; j < Count; ++j) {
        sums[j][k] += v * *reinterpret_cast<const Lanes *>(w[j] + i);
      }
    }
  }
#pragma GCC unroll 12
  for (Index place = 0; place < Count * group_columns; ++place) {
    const Lanes sum = sums[place / group_columns][place % group_columns];
    d[place] = sum_of_lanes(sum);
  }
}

// W -= V c
template <Index Count>
void subtract_product(const double *group, Index length, double *const *w, const double *c) {
  std::array<double, Count * group_columns> factors;
  std::array<double *, Count> columns;
  std::copy_n(c, factors.size(), factors.begin());
  std::copy_n(w, Count, columns.begin());
  for (Index i = 0; i < length; i += lane_count) {
    Lanes rows[Count];
    for (Index j = 0; j < Count; ++j) {
      rows[j] = *reinterpret_cast<const Lanes *>(columns[j] + i);
    }
    for (Index k = 0; k < group_columns; ++k) {
      const Lanes v = *reinterpret_cast<const Lanes *>(group + k * length + i);
      for (Index j = 0; j < Count; ++j) {
        rows[j] -= factors[j * group_columns + k] * v;
      }
    }
    for (Index j = 0; j < Count; ++j) {
      *reinterpret_cast<Lanes *>(columns[j] + i) = rows[j];
    }
  }
}

// v^H w, from the products of the parts of v with Re w, which those with Im w follow.
Complex from_parts(const double *d) {
  return {d[0] + d[group_columns + 1], d[group_columns] - d[1]};
}

// Turns V^T W into the c of W -= V c: c_k = v_k^H (w - sum_(l<k) c_l v_l).
void solve_for_weights(const double *overlaps, bool complex, Index columns, double *d) {
  for (double *c = d; c < d + columns * group_columns; c += width(complex) * group_columns) {
    if (complex) {
      const Complex first = from_parts(c);
      const Complex second = from_parts(c + 2) - times(from_parts(overlaps + 2), first);
      std::ranges::copy(std::array{first.real(), -first.imag(), second.real(), -second.imag(),
                                   first.imag(), first.real(), second.imag(), second.real()},
                        c);
      continue;
    }
    for (Index l = 0; l < tile_columns; ++l) {
      for (Index k = l + 1; k < group_columns; ++k) {
        c[k] -= overlaps[l * group_columns + k] * c[l];
      }
    }
  }
}

// Applies whole groups to a strip of vectors. The bits of one do not depend on the others.
void reflect_in_groups(Reflectors reflectors, const double *pool, std::span<SplitVector> vectors) {
  const bool complex = vectors.front().complex();
  const Index parts = width(complex);
  const Index columns = std::ssize(vectors) * parts;
  for (Index first = 0; first < std::ssize(reflectors); first += group_columns / parts) {
    const double *group = pool + reflectors[first].offset;
    const Index length = reflectors[first].end - reflectors[first].begin;
    std::array<double *, strip_columns> w{};
    std::array<double, strip_columns * group_columns> d{};
    for (Index j = 0; j < columns; ++j) {
      SplitVector &vector = vectors[j / parts];
      w[j] = (j % parts == 0 ? vector.real() : vector.imag()) + reflectors[first].begin;
    }
    for (Index j = 0; j < columns; j += tile_columns) {
      with_count<tile_columns>(std::min(tile_columns, columns - j), [&]<Index Count>() {
        multiply_transposed<Count>(group, length, &w[j], &d[j * group_columns]);
      });
    }
    solve_for_weights(group + group_columns * length, complex, columns, d.data());
    for (Index j = 0; j < columns; j += tile_columns) {
      with_count<tile_columns>(std::min(tile_columns, columns - j), [&]<Index Count>() {
        subtract_product<Count>(group, length, &w[j], &d[j * group_columns]);
      });
    }
  }
}

void find_overlaps(double *group, Index length) {
  const std::array columns{group, group + length, group + 2 * length};
  multiply_transposed<tile_columns>(group, length, columns.data(), group + group_columns * length);
}

INFGMRES_END_INLINED

} // namespace

Index Householder::group_size() const { return group_columns / width(complex_); }

void Householder::reflect_singly(std::span<SplitVector> vectors, Index first, Index last) const {
  const Reflectors some = Reflectors(reflectors_).subspan(first, last - first);
  for (Index j = 0; j < std::ssize(vectors) && !some.empty(); ++j) {
    if (complex_) {
      vectorized<reflect_complex>(some, pool_.data(), vectors[j].real(), vectors[j].imag());
    } else {
      vectorized<reflect_real>(some, pool_.data(), vectors[j].real());
    }
  }
}

void Householder::reflect(std::span<SplitVector> vectors, Index first, Index last) const {
  const Index group = group_size();
  const Index begin = std::min((first + group - 1) / group * group, last);
  const Index end = std::max(last / group * group, begin);
  reflect_singly(vectors, first, begin);
  // A few groups stay in cache while they pass over all the vectors.
  const Index strip = strip_columns / width(complex_);
  const Index count = std::ssize(vectors);
  const Index at_once = count <= strip ? end : 2 * group;
  for (Index next = begin; next < end; next += at_once) {
    const Reflectors some = Reflectors(reflectors_).subspan(next, std::min(at_once, end - next));
    for (Index j = 0; j < count; j += strip) {
      vectorized<reflect_in_groups>(some, pool_.data(),
                                    vectors.subspan(j, std::min(strip, count - j)));
    }
  }
  reflect_singly(vectors, end, last);
}

Index Householder::reduce_by_groups(std::span<SplitVector> vectors, Team &team) const {
  const Index count = std::ssize(vectors);
  const Index last = size() - size() % group_size();
  team.split(count, count * bytes() / 32, [&](Index begin, Index end, int) {
    reflect(vectors.subspan(begin, end - begin), 0, last);
  });
  return last;
}

// Those before it in its group are padded to its length.
double *Householder::add_reflector(Index rows) {
  const Index parts = width(complex_);
  const Index before = size() % group_size();
  const Index start = before > 0 ? reflectors_[size() - before].offset : std::ssize(pool_);
  const Index begin = size() - size() % lane_count;
  const Index end = whole_lanes(rows);
  const Index length = end - begin;
  const Index old_length = before > 0 ? reflectors_.back().end - begin : length;
  pool_.resize(start + group_columns * length + overlap_doubles);
  reflectors_.push_back({start + before * parts * length, begin, end});
  double *group = &pool_[start];
  for (Index j = before * parts - 1; j >= 0 && old_length < length; --j) {
    std::memmove(group + j * length, group + j * old_length, old_length * sizeof(double));
    std::fill(group + j * length + old_length, group + (j + 1) * length, 0.0);
    reflectors_[size() - 1 - before + j / parts] = {start + (j - j % parts) * length, begin, end};
  }
  return group + before * parts * length;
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
  double *columns = add_reflector(w.size());
  const Reflector &reflector = reflectors_.back();
  const Index stored = reflector.end - reflector.begin;

  // v = (w + phase |w| e) / sqrt(|w| (|w| + |w_row|)), so that |v|^2 = 2.
  const double factor = 1 / (length * std::sqrt(1 + head / length));
  w.set(row, w[row] + phase * length);
  for (Index part = 0; part < width(complex_); ++part) {
    const double *source = part == 0 ? w.real() : w.imag();
    double *v = std::fill_n(columns + part * stored, row - reflector.begin, 0.0);
    std::transform(source + row, source + reflector.end, v, [=](double x) { return factor * x; });
  }
  if (size() % group_size() == 0) {
    vectorized<find_overlaps>(&pool_[reflectors_[size() - group_size()].offset], stored);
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
  pool_.reserve(reflectors * (mean_length + 4 * lane_count) * width(complex_));
}

} // namespace infgmres
