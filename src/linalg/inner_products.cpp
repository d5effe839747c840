// All arithmetic is real: a complex u is a real column of twice the length, and its products with
// two rearrangements of p are the real and the imaginary part of u^T p.
#include "linalg/inner_products.hpp"

#include "linalg/simd.hpp"

#include <array>
#include <cstring>
#include <memory>

namespace infgmres {
namespace {

constexpr Index line_doubles = 8;
constexpr Index most_u_tile = 6;

// Columns that start on cache lines and are padded with zeros to whole ones.
struct Task {
  const double *const *u;
  Index rank;
  Index offset; // into each column of u
  Index length;
  Index stride;
  const double *p;
  Index count;
  double *const *sums; // for each column of p
  double *room;        // for a tile of u
};

template <Index Width> struct Wide {
  typedef double Register __attribute__((vector_size(8 * Width), may_alias));
};

INFGMRES_BEGIN_INLINED

// sums[j][first + i] += u_i^T p_j for a tile of sums that stays in registers. Meanwhile it asks for
// the memory of the columns `ahead`.
template <Index Width, Index UTile, Index Count>
void add_tile(const Task &task, Index first, Index column, std::span<const double *const> ahead) {
  using Register = typename Wide<Width>::Register;
  Register tile[Count][UTile]{};
  const double *p = task.p + column * task.stride;
  for (Index row = 0; row < task.length; row += Width) {
    Register right[Count];
    for (Index j = 0; j < Count; ++j) {
      right[j] = *reinterpret_cast<const Register *>(p + j * task.stride + row);
    }
    for (const double *next : ahead) {
      prefetch(next + row, 0);
    }
    for (Index i = 0; i < UTile; ++i) {
      const Register left = *reinterpret_cast<const Register *>(task.room + i * task.stride + row);
      for (Index j = 0; j < Count; ++j) {
        tile[j][i] += left * right[j];
      }
    }
  }
  double totals[Count][UTile];
#pragma GCC unroll 32
  for (Index place = 0; place < Count * UTile; ++place) {
    const Register sum = tile[place / UTile][place % UTile];
    double total = (sum[0] + sum[2 % Width]) + (sum[1] + sum[3 % Width]);
    if constexpr (Width == 2) {
      total = sum[0] + sum[1];
    } else if constexpr (Width == 8) {
      total += (sum[4] + sum[6]) + (sum[5] + sum[7]);
    }
    totals[place / UTile][place % UTile] = total;
  }
  for (Index j = 0; j < Count; ++j) {
    for (Index i = 0; i < std::min(UTile, task.rank - first); ++i) {
      task.sums[column + j][first + i] += totals[j][i];
    }
  }
}

template <Index Width, Index UTile, Index PTile> void add_all(const Task &task) {
  const auto column_of_u = [&](Index i) {
    return task.u[std::min(i, task.rank - 1)] + task.offset;
  };
  const Index passes = (task.count + PTile - 1) / PTile;
  for (Index first = 0; first < task.rank; first += UTile) {
    std::array<const double *, UTile> next;
    for (Index i = 0; i < UTile; ++i) {
      next[i] = column_of_u(first + UTile + i);
      std::memcpy(task.room + i * task.stride, column_of_u(first + i),
                  task.length * sizeof(double));
    }
    for (Index pass = 0, j = 0; pass < passes; ++pass, j += PTile) {
      const std::span ahead(next.data() + UTile * pass / passes,
                            next.data() + UTile * (pass + 1) / passes);
      with_count<PTile>(std::min(PTile, task.count - j), [&]<Index Count>() {
        add_tile<Width, UTile, Count>(task, first, j, ahead);
      });
    }
  }
}

INFGMRES_END_INLINED

#if defined(__x86_64__)
[[gnu::target("avx512f,fma"), gnu::flatten]] void with_avx512(const Task &task) {
  add_all<8, most_u_tile, 4>(task);
}

[[gnu::target("avx2,fma"), gnu::flatten]] void with_avx2(const Task &task) {
  add_all<4, 4, 3>(task);
}
#endif

void run([[maybe_unused]] Instructions instructions, const Task &task) {
#if defined(__x86_64__)
  if (instructions != Instructions::portable) {
    return instructions == Instructions::avx512 ? with_avx512(task) : with_avx2(task);
  }
#endif
  add_all<2, 4, 3>(task);
}

void turn(const double *__restrict p, Index rows, double sign, double *__restrict for_real,
          double *__restrict for_imag) {
  for (Index i = 0; i < 2 * rows; i += 2) {
    for_real[i] = p[i];
    for_real[i + 1] = -sign * p[i + 1];
    for_imag[i] = p[i + 1];
    for_imag[i + 1] = sign * p[i];
  }
}

} // namespace

InnerProducts::InnerProducts(LongColumns u, std::vector<bool> conjugate, Machine &machine,
                             Instructions instructions)
    : u_(std::move(u)), columns_(std::ssize(conjugate)), conjugate_(std::move(conjugate)),
      machine_(machine), instructions_(instructions), shares_(machine.team.size()) {
  shares_[0].sums.resize(u_.starts.size() * columns_ * width(u_.complex));
}

void InnerProducts::add(Index first_row, Index rows, const double *p,
                        std::span<const Index> columns, int member) {
  const Index rank = std::ssize(u_.starts);
  const Index parts = width(u_.complex);
  const Index length = rows * parts;
  const Index count = std::ssize(columns) * parts;
  Share &share = shares_[member];
  share.sums.resize(rank * columns_ * parts);

  // An odd number of lines keeps the columns in different sets of the cache.
  const Index stride = ((length + line_doubles - 1) / line_doubles | 1) * line_doubles;
  share.room.resize((count + most_u_tile) * stride + line_doubles);
  void *start = share.room.data();
  std::size_t bytes = bytes_of(share.room);
  auto *copy = static_cast<double *>(std::align(8 * line_doubles, 8, start, bytes));
  for (Index j = 0; j < count + most_u_tile; ++j) {
    std::fill(copy + j * stride + length, copy + (j + 1) * stride, 0.0);
  }
  std::vector<double *> sums(count);
  for (Index j = 0; j < count; ++j) {
    sums[j] = share.sums.data() + (columns[j / parts] * parts + j % parts) * rank;
    if (!u_.complex) {
      std::copy_n(p + j * length, length, copy + j * stride);
    } else if (j % 2 == 0) {
      vectorized<turn>(p + j / 2 * length, rows, conjugate_[columns[j / 2]] ? -1 : 1,
                       copy + j * stride, copy + (j + 1) * stride);
    }
  }
  run(instructions_, {u_.starts.data(), rank, first_row * parts, length, stride, copy, count,
                      sums.data(), copy + count * stride});
}

SmallMatrix InnerProducts::sum() {
  std::vector<double> &sums = shares_[0].sums;
  for (std::size_t member = 1; member < shares_.size(); ++member) {
    std::ranges::transform(shares_[member].sums, sums, sums.begin(), std::plus());
  }
  machine_.communicator.sum(std::span(sums));
  const Index rank = std::ssize(u_.starts);
  SmallMatrix result(rank, columns_);
  for (Index j = 0; j < columns_; ++j) {
    for (Index i = 0; i < rank; ++i) {
      result(i, j) = u_.complex ? Complex(sums[2 * j * rank + i], sums[(2 * j + 1) * rank + i])
                                : sums[j * rank + i];
    }
  }
  return result;
}

} // namespace infgmres
