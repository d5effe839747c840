#include "linalg/sign_matrix.hpp"

#include "base/hash.hpp"
#include "linalg/simd.hpp"

#include <algorithm>
#include <array>

namespace infgmres {
namespace {

constexpr Index quarters = 4;
constexpr Index run_length = 64; // one hash holds its signs
constexpr std::uint64_t first_sign_stream = 8;

// For each value of four bits, the entries by which to multiply four numbers of Parts doubles.
template <Index Parts>
constexpr auto sign_table = [] {
  std::array<std::array<double, 4 * Parts>, 16> table{};
  for (std::size_t bits = 0; bits < table.size(); ++bits) {
    for (std::size_t i = 0; i < table[bits].size(); ++i) {
      table[bits][i] = ((bits >> (i / Parts)) & 1U) == 0 ? 0.5 : -0.5;
    }
  }
  return table;
}();

template <Index Parts>
void scatter(Index first, Index columns, Index vectors, const double *__restrict x, Index quarter,
             double *__restrict sums) {
  const Index unfolded_quarter = (quarter + run_length) * Parts;
  for (Index done = 0, count = 0; done < columns; done += count) {
    const Index run = (first + done) / run_length;
    const Index skipped = (first + done) % run_length;
    count = std::min(run_length - skipped, columns - done);
    std::uint64_t starts = hash(run, 0);
    for (Index part = 0; part < quarters; ++part, starts >>= 16U) {
      std::array<double, run_length * Parts> signs;
      std::uint64_t bits = hash(run, first_sign_stream + part) >> skipped;
      for (Index i = 0; i < run_length; i += 4, bits >>= 4U) {
        for (Index lane = 0; lane < 4 * Parts; lane += lane_count) {
          *reinterpret_cast<Lanes *>(&signs[i * Parts + lane]) =
              *reinterpret_cast<const Lanes *>(&sign_table<Parts>[bits & 15U][lane]);
        }
      }
      const Index row = static_cast<Index>(starts & (quarter - 1)) + skipped;
      for (Index j = 0; j < vectors; ++j) {
        const double *source = x + (j * columns + done) * Parts;
        double *target = sums + (j * quarters + part) * unfolded_quarter + row * Parts;
        const auto add = [&](Index numbers) {
          for (Index i = 0; i < numbers * Parts; ++i) {
            target[i] += signs[i] * source[i];
          }
        };
        count == run_length ? add(run_length) : add(count); // a known length unrolls
      }
    }
  }
}

} // namespace

Index SignMatrix::unfolded_size() const {
  return quarters * (quarter_ + run_length) * width(complex_);
}

void SignMatrix::add_products(Index first_column, Index columns, Index vectors, const double *x,
                              double *sums) const {
  complex_ ? vectorized<scatter<2>>(first_column, columns, vectors, x, quarter_, sums)
           : vectorized<scatter<1>>(first_column, columns, vectors, x, quarter_, sums);
}

void SignMatrix::fold(Index vectors, double *sums) const {
  const Index size = quarter_ * width(complex_);
  const Index overhang = run_length * width(complex_);
  for (Index part = 0; part < vectors * quarters; ++part) {
    double *unfolded = sums + part * (size + overhang);
    std::transform(unfolded, unfolded + overhang, unfolded + size, unfolded, std::plus());
    if (part > 0) {
      std::copy(unfolded, unfolded + size, sums + part * size);
    }
  }
}

} // namespace infgmres
