// All arithmetic is real. A complex u is read as real columns of twice the length. Unless u and the
// product are both real, each column of y is split in two, and u y = u Re(y) + i u Im(y).
#include "linalg/tile_product.hpp"

#include "base/buffer.hpp"
#include "linalg/simd.hpp"

#include <cstring>
#include <memory>

namespace infgmres {
namespace {

constexpr Index tile_columns = 4;
constexpr Index line_doubles = 8;

// The sums of a tile stay in registers: Vectors of Width doubles for each column.
template <Index Width, Index Vectors> struct Shape {
  typedef double Register __attribute__((vector_size(8 * Width)));
  static constexpr Index width = Width;
  static constexpr Index vectors = Vectors;
  static constexpr Index height = Width * Vectors;
};

// A block of u is copied tile by tile, and stays in the second-level cache while all of y passes.
constexpr Index tile_height_multiple = 96;
Index block_height(Index rank, Index doubles) {
  constexpr Index doubles_in_cache = 32'768;
  return tile_height_multiple *
         std::clamp<Index>(doubles_in_cache / (tile_height_multiple * (rank + 1)), 1,
                           std::min<Index>(doubles / tile_height_multiple + 1, 16));
}

// Rows are counted in doubles, and columns after splitting.
struct Task {
  const LongColumns &u;
  Index rank;
  Index columns;
  const double *factor; // y in groups of tile_columns, each row by row
  const StridedColumn *product;
  bool product_complex;
  bool adds;
};

struct Block {
  Index first_row;
  Index height;
  double *tiles;
};

INFGMRES_BEGIN_INLINED

template <Index Height> void pack(const Task &task, const Block &block) {
  const Index whole = block.height / Height * Height;
  for (Index k = 0; k < task.rank; ++k) {
    const double *column = task.u.starts[k] + block.first_row;
    const double *next = task.u.starts[std::min(k + 1, task.rank - 1)] + block.first_row;
    double *tile = block.tiles + k * Height;
    for (Index row = 0; row < whole; row += Height, tile += task.rank * Height) {
      for (Index i = 0; i < Height; i += line_doubles) {
        prefetch(next + row + i, 0);
      }
      std::memcpy(tile, column + row, Height * sizeof(double));
    }
    if (whole < block.height) {
      std::fill(std::copy(column + whole, column + block.height, tile), tile + Height, 0.0);
    }
  }
}

// Asks for the part of the product that follows a few tiles after these doubles.
void request(const double *x, Index doubles) {
  for (Index i = 0; i < doubles; i += line_doubles) {
    prefetch(x, 8 * (4 * doubles + i));
  }
}

// `real` and `imag` are rows of u times the two parts of a column of y.
template <class U, class X>
void store(const double *real, const double *imag, Index count, double *__restrict x, Index stride,
           bool adds = false) {
  for (Index i = 0; i < count; ++i, x += stride * width(is_complex<X>)) {
    const double first = is_complex<U> ? real[2 * i] - imag[2 * i + 1] : real[i];
    x[0] = adds ? x[0] + first : first;
    if constexpr (is_complex<X>) {
      const double second = is_complex<U> ? real[2 * i + 1] + imag[2 * i] : imag[i];
      x[1] = adds ? x[1] + second : second;
    }
  }
}

template <class Tile, Index Count, class U, class X>
void multiply_group(const Task &task, const Block &block, Index first_column) {
  using Register = typename Tile::Register;
  constexpr Index parts = width(is_complex<U> || is_complex<X>);
  constexpr Index numbers = Tile::height / width(is_complex<U>);
  const double *u = block.tiles;
  for (Index row = 0; row < block.height; row += Tile::height) {
    Register sums[Count][Tile::vectors]{};
    const double *y = task.factor + first_column * task.rank;
    for (Index k = 0; k < task.rank; ++k, u += Tile::height, y += tile_columns) {
      for (Index j = 0; j < Count; ++j) {
        for (Index i = 0; i < Tile::vectors; ++i) {
          Register rows;
          std::memcpy(&rows, u + i * Tile::width, sizeof rows);
          sums[j][i] += rows * y[j];
        }
      }
    }
    double tile[Count][Tile::height];
    for (Index j = 0; j < Count; ++j) {
      for (Index i = 0; i < Tile::vectors; ++i) {
        const Register sum = sums[j][i];
        std::memcpy(&tile[j][i * Tile::width], &sum, sizeof sum);
      }
    }
    const Index first = (block.first_row + row) / width(is_complex<U>);
    const Index count = std::min(numbers, (block.height - row) / width(is_complex<U>));
    for (Index j = 0; j + parts <= Count; j += parts) {
      const auto [start, stride] = task.product[(first_column + j) / parts];
      double *x = start + first * stride * width(is_complex<X>);
      if (task.adds) {
        store<U, X>(tile[j], tile[j + parts - 1], count, x, 1, true);
      } else if (stride == 1 && count == numbers) {
        request(x, numbers * width(is_complex<X>));
        store<U, X>(tile[j], tile[j + parts - 1], numbers, x, 1);
      } else {
        // Interleaved columns share their memory, so one asks for all.
        request(x, first_column + j == 0 ? count * stride * width(is_complex<X>) : 0);
        store<U, X>(tile[j], tile[j + parts - 1], count, x, stride);
      }
    }
  }
}

template <class Tile, class U, class X> void multiply_groups(const Task &task, const Block &block) {
  constexpr Index parts = width(is_complex<U> || is_complex<X>);
  for (Index column = 0; column < task.columns; column += tile_columns) {
    with_count<tile_columns / parts>(
        std::min(tile_columns, task.columns - column) / parts,
        [&]<Index Count>() { multiply_group<Tile, Count * parts, U, X>(task, block, column); });
  }
}

template <class Tile> void multiply_block(const Task &task, const Block &block) {
  static_assert(tile_height_multiple % Tile::height == 0);
  pack<Tile::height>(task, block);
  if (task.u.complex) {
    task.product_complex ? multiply_groups<Tile, Complex, Complex>(task, block)
                         : multiply_groups<Tile, Complex, double>(task, block);
  } else {
    task.product_complex ? multiply_groups<Tile, double, Complex>(task, block)
                         : multiply_groups<Tile, double, double>(task, block);
  }
}

INFGMRES_END_INLINED

using Kernel = void(const Task &, const Block &);

#if defined(__x86_64__)
[[gnu::target("avx512f,fma"), gnu::flatten]] void with_avx512(const Task &task,
                                                              const Block &block) {
  multiply_block<Shape<8, 4>>(task, block);
}

[[gnu::target("avx2,fma"), gnu::flatten]] void with_avx2(const Task &task, const Block &block) {
  multiply_block<Shape<4, 3>>(task, block);
}
#endif

Kernel *kernel_for([[maybe_unused]] Instructions instructions) {
#if defined(__x86_64__)
  if (instructions != Instructions::portable) {
    return instructions == Instructions::avx512 ? with_avx512 : with_avx2;
  }
  return multiply_block<Shape<2, 3>>;
#else
  return multiply_block<Shape<2, 6>>; // ARM64 has 32 registers
#endif
}

Buffer<double> grouped(Complex scale, SmallView y, Index parts) {
  Buffer<double> factor((y.columns * parts + tile_columns) * y.rows);
  for (Index j = 0; j < y.columns * parts; j += parts) {
    const Index first = (j - j % tile_columns) * y.rows + j % tile_columns;
    for (Index k = 0; k < y.rows; ++k) {
      const Complex entry = y.data[j / parts * y.stride + k];
      const Complex number = scale == 1.0 ? entry : times(scale, entry);
      factor[first + k * tile_columns] = number.real();
      if (parts == 2) {
        factor[first + k * tile_columns + 1] = number.imag();
      }
    }
  }
  return factor;
}

void run(const Task &task, Team &team, Instructions instructions) {
  const LongColumns &u = task.u;
  Kernel *kernel = kernel_for(instructions);
  const Index doubles = u.rows * width(u.complex);
  const Index height = block_height(task.rank, doubles);
  const Index blocks = (doubles + height - 1) / height;
  const Index work = doubles * task.rank * (task.columns + 8) / 32;

  std::vector<Buffer<double>> scratch(team.size());
  team.deal(blocks, work, [&](Index block, int member) {
    const std::size_t bytes = height * task.rank * sizeof(double);
    scratch[member].resize(height * task.rank + line_doubles);
    void *tiles = scratch[member].data();
    std::size_t room = bytes_of(scratch[member]);
    std::align(line_doubles * sizeof(double), bytes, tiles, room);
    kernel(task, {block * height, std::min(height, doubles - block * height),
                  static_cast<double *>(tiles)});
  });
}

} // namespace

Instructions best_instructions() {
#if defined(__x86_64__)
  if (has_avx2()) {
    return __builtin_cpu_supports("avx512f") ? Instructions::avx512 : Instructions::avx2;
  }
#endif
  return Instructions::portable;
}

void multiply_in_tiles(const LongColumns &u, const SmallMatrix &y,
                       std::span<const StridedColumn> product, bool product_complex, Team &team,
                       Instructions instructions) {
  const Index parts = width(u.complex || product_complex);
  const Buffer<double> factor = grouped(1, y, parts);
  run({u, y.rows(), y.columns() * parts, factor.data(), product.data(), product_complex, false},
      team, instructions);
}

void add_in_tiles(Complex scale, SmallView a, SmallView b, SmallMatrix &c,
                  Instructions instructions) {
  LongColumns u{std::vector<const double *>(a.columns), a.rows, true};
  for (Index k = 0; k < a.columns; ++k) {
    u.starts[k] = reinterpret_cast<const double *>(a.data + k * a.stride);
  }
  std::vector<StridedColumn> targets(b.columns);
  for (Index j = 0; j < b.columns; ++j) {
    targets[j].start = reinterpret_cast<double *>(c.column(j).data());
  }
  const Buffer<double> factor = grouped(scale, b, 2);
  Team alone(1);
  run({u, a.columns, 2 * b.columns, factor.data(), targets.data(), true, true}, alone,
      instructions);
}

} // namespace infgmres
