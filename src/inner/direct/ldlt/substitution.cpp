// x = U^-1 D^-1 L^-1 b, for a block of columns in one pass over each side. For the transpose, the
// sides change places. The work array holds
// the block row by row. With a Hermitian matrix, L^H x = y is solved as L^T conj(x) = conj(y).
#include "inner/direct/ldlt/factors.hpp"
#include "inner/direct/ldlt/substitution_kernels.hpp"

namespace infgmres::ldlt {
namespace {

// Wider blocks gain nothing: the arithmetic takes the time by then.
constexpr Index widest_row = 72; // doubles
constexpr Index prefetch_bytes = 2048;

struct Work {
  double *data;
  Index stride;

  [[nodiscard]] double *row(Index slot) const { return data + slot * stride; }
};

// The sides of the forward and the backward pass.
struct Route {
  Index first;
  Index second;
};

INFGMRES_BEGIN_INLINED

template <class T> class Substitution {
public:
  Substitution(const Pivoting &pivoting, Index side, Work work, Team *team)
      : hermitian_(pivoting.hermitian), side_(side), work_(work), team_(team),
        // Narrow rows use narrow registers.
        instructions_(std::min(pivoting.instructions,
                               work.stride < 8 ? Instructions::avx2 : Instructions::avx512)),
        block_(team != nullptr    ? 256
               : work.stride < 16 ? std::numeric_limits<std::int32_t>::max()
                                  : 128) {}

  void forward(const Front &front) const {
    const Index tiles = tiles_for<T>(front.rows);
    for (Index begin = 0; begin < front.pivots; begin += block_) {
      const Range columns{begin, std::min<Index>(front.pivots, begin + block_)};
      const Range below{tiles_for<T>(columns.end), tiles};
      const Index members = members_for(columns, below);
      sweep<true>(front, columns, {begin / height, members > 1 ? below.begin : tiles});
      if (members > 1) {
        team_->run(static_cast<int>(members),
                   [&](int member) { sweep<true>(front, columns, part(below, member, members)); });
      }
    }
    with_row_registers([&]<Index Width, Index>() { divide<Width>(front); });
  }

  void backward(const Front &front) const {
    const Index tiles = tiles_for<T>(front.rows);
    for (Index end = front.pivots; end > 0;) {
      const Range columns{end <= block_ ? 0 : (end - 1) / block_ * block_, end};
      const Range below{tiles_for<T>(columns.end), tiles};
      const Index members = members_for(columns, below);
      if (members > 1) {
        team_->run(static_cast<int>(members),
                   [&](int member) { sweep<false>(front, part(columns, member, members), below); });
      }
      sweep<false>(front, columns, {columns.begin / height, members > 1 ? below.begin : tiles});
      end = columns.begin;
    }
  }

private:
  static constexpr Index height = tile_rows<T>;

  static Range part(Range whole, Index member, Index members) {
    return {whole.begin + whole.size() * member / members,
            whole.begin + whole.size() * (member + 1) / members};
  }

  [[nodiscard]] Index members_for(Range columns, Range tiles) const {
    return team_ == nullptr
               ? 1
               : team_->members_for(columns.size() * tiles.size() * (8 + work_.stride / 2));
  }

  // Calls body.operator()<Width, Most>(), where Most registers of a row can be worked on at once.
  template <class Body> void with_row_registers(const Body &body) const {
    with_registers(instructions_, [&]<Index Width>() {
      if (Width == 4 && work_.stride == 2) {
        body.template operator()<2, 1>();
      } else {
        body.template operator()<Width, Width == 8 ? 3 : 1>();
      }
    });
  }

  template <bool Forward> void sweep(const Front &front, Range columns, Range tiles) const {
    const Trapezoid<T> l{as<T>(front.sides[side_].l), 0, front.pivots};
    const std::int32_t *slots = front.sides[side_].slots;
    // Unless whole tiles are read, the next memory is the same part of the next tile.
    const bool whole = columns.size() == front.pivots;
    with_row_registers([&]<Index Width, Index Most>() {
      for (Index step = 0; step < tiles.size(); ++step) {
        const Index tile = Forward ? tiles.begin + step : tiles.end - 1 - step;
        const Index top = tile * height, left = std::min(top, columns.end);
        const Index ahead = whole ? prefetch_bytes : 8 * line * std::min<Index>(top, front.pivots);
        for (Index place = 0; place < work_.stride; place += Most * Width) {
          with_count<Most>(std::min(Most, (work_.stride - place) / Width), [&]<Index Count>() {
            const Strip<T, Width, Count> strip{work_.data + place, work_.stride};
            const typename Strip<T, Width, Count>::Tile piece{doubles_of(l.at(tile, columns.begin)),
                                                              slots + top,
                                                              slots[0] + columns.begin,
                                                              left - columns.begin,
                                                              columns.end - left,
                                                              ahead};
            if constexpr (Forward) {
              strip.forward(piece);
            } else {
              strip.backward(piece);
            }
          });
        }
      }
    });
  }

  // x = D^-1 x, in the rows of the pivots.
  template <Index Width> void divide(const Front &front) const {
    using R = Registers<Width>;
    const T *diagonal = as<T>(front.inverse), *below = diagonal + front.summed;
    const Index stride = work_.stride;
    for (Index k = 0; k < front.pivots; ++k) {
      const bool pair = below[k] != T{};
      double *x = work_.row(front.sides[0].slots[0] + k);
      for (const double *end = x + stride; x != end; x += Width) {
        typename R::Vector first, second, upper{}, lower{};
        R::load(first, x);
        R::add_product(upper, first, diagonal[k]);
        if (pair) {
          R::load(second, x + stride);
          R::add_product(upper, second, below[k]);
          R::add_product(lower, first, below[k]);
          R::add_product(lower, second, diagonal[k + 1]);
          R::store(x + stride, lower);
        }
        if (is_complex<T> && hermitian_) {
          R::conjugate(upper);
        }
        R::store(x, upper);
      }
      k += pair ? 1 : 0;
    }
  }

  bool hermitian_;
  Index side_;
  Work work_;
  Team *team_;
  Instructions instructions_;
  Index block_; // columns of a front that are taken together, so that their x stays in the cache
};

INFGMRES_END_INLINED

template <class T> void substitute(const Factors &factors, Route route, Work work, Team &team) {
  const Schedule &schedule = factors.schedule;
  for (const Schedule::Stage &stage : schedule.stages) {
    Schedule::run(stage, team, [&](Index task, int, Team *helpers) {
      const Part::Borrowed &part = factors.parts[task].borrowed[route.first];
      std::fill_n(work.row(part.spare), (1 + std::ssize(part.outer)) * work.stride, 0.0);
      const Substitution<T> substitution(factors.pivoting, route.first, work, helpers);
      for (const Index front : schedule.tasks[task].fronts) {
        substitution.forward(factors.fronts[front]);
      }
    });
    for (const Index task : stage.tasks) {
      const Part::Borrowed &part = factors.parts[task].borrowed[route.first];
      const double *own = work.row(part.spare);
      for (const Index slot : part.outer) {
        own += work.stride;
        std::transform(own, own + work.stride, work.row(slot), work.row(slot), std::plus());
      }
    }
  }
  for (auto stage = schedule.stages.rbegin(); stage != schedule.stages.rend(); ++stage) {
    Schedule::run(*stage, team, [&](Index task, int, Team *helpers) {
      const Part::Borrowed &part = factors.parts[task].borrowed[route.second];
      double *own = work.row(part.spare);
      std::fill_n(own, work.stride, 0.0);
      for (const Index slot : part.outer) {
        std::copy_n(work.row(slot), work.stride, own += work.stride);
      }
      const Substitution<T> substitution(factors.pivoting, route.second, work, helpers);
      const Labels &fronts = schedule.tasks[task].fronts;
      for (auto front = fronts.rbegin(); front != fronts.rend(); ++front) {
        substitution.backward(factors.fronts[*front]);
      }
    });
  }
}

// Calls visit(row of A, its row of the work array, columns), in an order that suits both arrays.
template <class X, class Visit>
void each_row(const Labels &slots, Work work, Index count, Team &team, const Visit &visit) {
  constexpr Index rows_at_once = 128, columns_at_once = 2 * tile_rows<X>, ahead = 16;
  const Index n = std::ssize(slots);
  team.split(n, 2 * n * count, [&](Index begin, Index end, int) {
    for (Index top = begin; top < end; top += rows_at_once) {
      for (Index left = 0; left < count; left += columns_at_once) {
        const Range columns{left, std::min(count, left + columns_at_once)};
        for (Index i = top; i < std::min(end, top + rows_at_once); ++i) {
          const X *soon = as<X>(work.row(slots[std::min(i + ahead, n - 1)]));
          prefetch(soon + left, 0);
          prefetch(soon + columns.end - 1, 0);
          visit(i, as<X>(work.row(slots[i])), columns);
        }
      }
    }
  });
}

template <class X>
void solve_block(Factors &factors, const X *rhs, X *x, Index count, Team &team, bool transposed) {
  const Index n = std::ssize(factors.slot_of[0]), doubles = count * width(is_complex<X>);
  const Index unit =
      std::min<Index>(register_width(factors.pivoting.instructions), doubles <= 2   ? 2
                                                                     : doubles <= 4 ? 4
                                                                                    : 8);
  const Index stride = (doubles + unit - 1) / unit * unit;
  if (factors.work.bytes() < 8 * factors.slots * stride) {
    factors.work.release();
  }
  factors.work.clear();
  const Work work{factors.work.take(factors.slots * stride), stride};

  // The transpose of a Hermitian matrix is its conjugate.
  const bool conjugate_rhs = factors.pivoting.hermitian && transposed;
  const bool conjugate_x = factors.pivoting.hermitian && !transposed;
  const Buffer<double> &before = transposed ? factors.scales.columns : factors.scales.rows;
  const Buffer<double> &after = transposed ? factors.scales.rows : factors.scales.columns;
  const Route route = transposed ? Route{factors.sides() - 1, 0} : Route{0, factors.sides() - 1};
  const Index padded = stride / width(is_complex<X>);
  each_row<X>(
      factors.slot_of[route.first], work, count, team, [&, n](Index i, X *row, Range columns) {
        const double scale = before[i];
        for (Index j = columns.begin, end = columns.end == count ? padded : columns.end; j < end;
             ++j) {
          row[j] = j < count ? scale * (conjugate_rhs ? conjugate(rhs[i + j * n]) : rhs[i + j * n])
                             : X{};
        }
      });
  with_scalar(factors.complex, [&]<class T>() { substitute<T>(factors, route, work, team); });
  each_row<X>(factors.slot_of[route.second], work, count, team,
              [&, n](Index i, const X *row, Range columns) {
                const double scale = after[i];
                for (Index j = columns.begin; j < columns.end; ++j) {
                  x[i + j * n] = scale * (conjugate_x ? conjugate(row[j]) : row[j]);
                }
              });
}

} // namespace

void solve_with_front(const Front &front, const Pivoting &pivoting, double *rows, Index stride,
                      Index pivots) {
  const Substitution<Complex> substitution(pivoting, 0, {rows, stride}, nullptr);
  substitution.forward(front);
  std::fill(rows + pivots * stride, rows + front.rows * stride, 0.0);
  substitution.backward(front);
}

void solve(Factors &factors, const double *rhs, double *x, Index count, bool complex, Team &team,
           bool transposed) {
  const Index n = std::ssize(factors.slot_of[0]);
  const Index most = widest_row / width(complex);
  with_scalar(complex, [&]<class X>() {
    for (Index first = 0; first < count; first += most) {
      solve_block(factors, as<X>(rhs) + first * n, as<X>(x) + first * n,
                  std::min(most, count - first), team, transposed);
    }
  });
}

} // namespace infgmres::ldlt
