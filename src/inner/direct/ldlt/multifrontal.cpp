#include "inner/direct/ldlt/cost_model.hpp"
#include "inner/direct/ldlt/factors.hpp"
#include "inner/direct/ldlt/registers.hpp"
#include "linalg/sparse_rows.hpp"

#include <cstring>
#include <numeric>

namespace infgmres::ldlt {
namespace {

// Work space up to this size is kept for the next factorization.
constexpr double most_bytes_kept = 100e6;

// L D U gives up where delays make a front this much taller than the tallest that was planned.
constexpr double most_growth = 2, rows_always_allowed = 500;

template <class T> Trapezoid<T> complement_of(const Front &front, Index side) {
  const Index origin = front.pivots / tile_rows<T> * tile_rows<T>;
  return {as<T>(front.sides[side].complement), origin,
          tiles_for<T>(front.rows) * tile_rows<T> - origin};
}

void add_number(double &to, const double &from) { to += from; }
void add_number(Complex &to, const Complex &from) {
  Registers<2>::Vector sum, term;
  Registers<2>::load(sum, doubles_of(&to));
  Registers<2>::load(term, doubles_of(&from));
  sum += term;
  Registers<2>::store(doubles_of(&to), sum);
}

// Adds those columns of one tile of a child's complement to the target. `places` ascend.
template <class T>
void add_tile(const Trapezoid<T> &source, Index tile, Index rows, Range columns,
              const std::int32_t *places, const Trapezoid<T> &target) {
  constexpr Index height = tile_rows<T>;
  const Index top = tile * height;
  const T *from = source.at(tile, columns.begin);
  const auto offset = [=, origin = target.origin](Index j) {
    return (places[j] - origin) * height;
  };
  Index j = columns.begin;
  if (j <= top && top + height <= rows) {
    T *to[height];
    unrolled<height>([&]<Index I>() { to[I] = &target(places[top + I], target.origin); });
    for (const Index end = std::min(columns.end, top + 1); j < end; ++j, from += height) {
      const Index across = offset(j);
      unrolled<height>([&]<Index I>() { add_number(to[I][across], from[I]); });
    }
  }
  for (Index i = std::max(top, j); j < columns.end && i < std::min(rows, top + height); ++i) {
    T *to = &target(places[i], target.origin);
    for (Index k = j, end = std::min(columns.end, i + 1); k < end; ++k) {
      add_number(to[offset(k)], from[(k - j) * height + i - top]);
    }
  }
}

// The work of one task.
template <class T> class Assembler {
public:
  Assembler(Factors &factors, const SparseMatrix &matrix, Index task, int member, Team *team)
      : factors_(factors), tree_(factors.tree), matrix_(matrix), task_(task),
        part_(factors.parts[task]), space_(factors.workspaces[member]), team_(team),
        sides_(factors.sides()) {
    space_.place.resize(matrix.rows());
  }

  // False if the factorization cannot succeed.
  bool process(Index index) {
    Front &front = factors_.fronts[index];
    list_rows(index, front);
    if (sides_ == 2 && front.rows > most_growth * factors_.counts.tallest + rows_always_allowed) {
      return false;
    }
    Sides panels;
    for (Index side = 0; side < sides_; ++side) {
      panels[side] = {nullptr, 0, front.summed};
      const Index doubles = panels[side].doubles(front.rows);
      front.sides[side].l = part_.factors[side].take(doubles);
      panels[side].data = as<T>(front.sides[side].l);
      clear(front.sides[side].l, doubles);
    }
    if (sides_ == 1) {
      add_symmetric_matrix(index, panels[0]);
    } else {
      add_matrix(index, panels);
    }
    add_children(index, panels, true);

    space_.scratch.clear();
    const Index column = tiles_for<T>(front.rows) * height;
    T *scratch = as<T>(space_.scratch.take(4 * column * parts));
    const DenseFront<T> dense{panels[0],
                              panels[sides_ - 1],
                              front.rows,
                              front.sides[0].slots,
                              front.sides[sides_ - 1].slots,
                              {scratch + 2 * column, scratch + 3 * column},
                              {as<T>(front.inverse), as<T>(front.inverse) + front.summed},
                              scratch,
                              factors_.pivoting,
                              team_};
    front.pivots = static_cast<std::int32_t>(eliminate(dense, part_.pivots));
    if (front.pivots < front.summed &&
        (tree_.parent[index] == none || factors_.pivoting.threshold == 0)) {
      return false;
    }
    if (tree_.parent[index] != none) {
      form_complement(index, front, dense);
    }
    release_children(index);
    return true;
  }

private:
  static constexpr Index height = tile_rows<T>;
  static constexpr Index parts = width(is_complex<T>);
  using Sides = std::array<Trapezoid<T>, 2>;

  template <class Visit> void each_child(Index index, const Visit &visit) const {
    for (Index child = tree_.first_child[index]; child != none; child = tree_.next_sibling[child]) {
      visit(factors_.fronts[child]);
    }
  }

  // The rows that the children left, its own, and its border: each child's rows keep their order.
  void list_rows(Index index, Front &front) {
    const std::span border = tree_.border(index);
    front.summed = static_cast<std::int32_t>(tree_.pivots(index));
    each_child(index, [&](const Front &child) { front.summed += child.summed - child.pivots; });
    front.rows = front.summed + static_cast<std::int32_t>(border.size());

    front.inverse = part_.factors[0].take(2 * parts * front.summed);
    for (Index side = 0; side < sides_; ++side) {
      std::int32_t *labels = front.sides[side].slots = reinterpret_cast<std::int32_t *>(
          part_.factors[side].take(tiles_for<T>(front.rows) * height / 2));
      std::int32_t *next = labels;
      each_child(index, [&](const Front &child) {
        const std::int32_t *left = child.sides[side].slots;
        next = std::copy(left + child.pivots, left + child.summed, next);
      });
      std::iota(next, labels + front.summed, tree_.first[index]);
      std::ranges::copy(border, labels + front.summed);
    }
    for (std::int32_t i = 0; i < front.rows; ++i) {
      space_.place[front.sides[0].slots[i]] = i;
    }
  }

  void clear(double *memory, Index doubles) const {
    constexpr Index piece = 1 << 16;
    share(team_, (doubles + piece - 1) / piece, doubles / 2, [&](Index item) {
      std::memset(memory + item * piece, 0, 8 * std::min(piece, doubles - item * piece));
    });
  }

  // Calls visit(label, label of a column, scaled value) for the rows of the pivots, as far as they
  // lie in this front or later ones.
  template <class Visit> void each_in_pivot_rows(Index index, const Visit &visit) const {
    const double *scales = factors_.scales.columns.data();
    const std::int32_t *labels = tree_.label.data();
    const Index first = tree_.first[index];
    share(team_, tree_.pivots(index), 200 * tree_.pivots(index), [&](Index item) {
      const Index label = first + item, row = tree_.order[label];
      const Index least = sides_ == 1 ? label : first;
      const double scale = factors_.scales.rows[row];
      if (label + 2 < std::ssize(tree_.order)) {
        const Index ahead = matrix_.offsets[tree_.order[label + 2]];
        prefetch(matrix_.columns + ahead, 0);
        unrolled<2 * parts>([&]<Index I>() { prefetch(matrix_.values + ahead, 64 * I); });
      }
      matrix_.each(row, [&](Index j, const T &value) {
        if (labels[j] >= least) {
          visit(label, labels[j], value * scale * scales[j]);
        }
      });
    });
  }

  // The column of a pivot is its row of A, as far as that is not eliminated.
  void add_symmetric_matrix(Index index, const Trapezoid<T> &panel) const {
    const std::int32_t *places = space_.place.data();
    const bool hermitian = factors_.pivoting.hermitian;
    each_in_pivot_rows(index, [&](Index row, Index column, const T &value) {
      panel(places[column], places[row]) = hermitian ? conjugate(value) : value;
    });
  }

  void add_matrix(Index index, const Sides &panels) const {
    const std::int32_t *places = space_.place.data(), *labels = tree_.label.data();
    each_in_pivot_rows(index, [&](Index row, Index column, const T &value) {
      (column > row ? panels[1](places[column], places[row])
                    : panels[0](places[row], places[column])) = value;
    });
    const auto &[offsets, entries] = factors_.border_entries;
    const Scales &scales = factors_.scales;
    constexpr Index ahead = 12;
    for (Index k = offsets[index]; k < offsets[index + 1]; ++k) {
      if (k + ahead < std::ssize(entries)) {
        const Index soon = matrix_.offsets[entries[k + ahead].row] + entries[k + ahead].place;
        prefetch(matrix_.columns + soon, 0);
        prefetch(matrix_.values + soon, 0);
      }
      const Index i = entries[k].row, entry = matrix_.offsets[i] + entries[k].place;
      const Index j = matrix_.columns[entry];
      panels[0](places[labels[i]], places[labels[j]]) =
          matrix_.values[entry] * scales.rows[i] * scales.columns[j];
    }
  }

  // Adds the columns of the children's complements that belong in the panel, or else the others.
  void add_children(Index index, const Sides &targets, bool to_panel) {
    const Index summed = factors_.fronts[index].summed;
    each_child(index, [&](const Front &child) {
      if (std::ssize(space_.places_of_child) < child.rows) {
        space_.places_of_child.resize(2 * Index{child.rows});
      }
      std::int32_t *places = space_.places_of_child.data();
      Index split = child.pivots;
      for (Index i = child.pivots; i < child.rows; ++i) {
        places[i] = space_.place[child.sides[0].slots[i]];
        split += places[i] < summed ? 1 : 0;
      }
      const Range columns = to_panel ? Range{child.pivots, split} : Range{split, child.rows};
      const Index end = tiles_for<T>(child.rows);
      const Index tiles = columns.size() > 0 ? end - columns.begin / height : 0;
      constexpr Index group = 8;
      for (Index side = 0; side < sides_; ++side) {
        const Trapezoid<T> source = complement_of<T>(child, side);
        share(team_, (tiles + group - 1) / group, tiles * height * columns.size(), [&](Index item) {
          for (Index i = item * group; i < std::min(tiles, (item + 1) * group); ++i) {
            add_tile(source, end - tiles + i, child.rows, columns, places, targets[side]);
          }
        });
      }
    });
  }

  void form_complement(Index index, Front &front, const DenseFront<T> &dense) {
    const Schedule &schedule = factors_.schedule;
    Arena &arena = schedule.task_of[tree_.parent[index]] == task_
                       ? space_.stacks[schedule.side[index]]
                       : part_.exports;
    Sides complements;
    for (Index side = 0; side < sides_; ++side) {
      front.sides[side].complement = nullptr;
      front.sides[side].complement = arena.take(complement_of<T>(front, side).doubles(front.rows));
      complements[side] = complement_of<T>(front, side);
      subtract_pivots(side == 0 ? dense : dense.transposed(), {0, front.pivots}, complements[side],
                      {front.summed, front.rows}, true);
    }
    add_children(index, complements, false);
    for (Index side = 0; side < sides_ && front.pivots < front.summed; ++side) {
      move_delayed_columns(front, side, complements[side]);
    }
  }

  void move_delayed_columns(const Front &front, Index side, const Trapezoid<T> &complement) {
    const Trapezoid<T> panel{as<T>(front.sides[side].l), 0, front.summed};
    const Trapezoid<T> l{panel.data, 0, front.pivots};
    for (Index tile = front.pivots / height; tile < tiles_for<T>(front.rows); ++tile) {
      const Index end = std::min<Index>(front.summed, (tile + 1) * height);
      std::copy(panel.at(tile, front.pivots), panel.at(tile, end),
                complement.at(tile, front.pivots));
      std::memmove(doubles_of(l.at(tile, 0)), panel.at(tile, 0), 8 * line * front.pivots);
    }
    part_.factors[side].rewind(front.sides[side].l + l.doubles(front.rows));
  }

  void release_children(Index index) {
    const Schedule &schedule = factors_.schedule;
    for (Index child = tree_.first_child[index]; child != none; child = tree_.next_sibling[child]) {
      if (schedule.task_of[child] == task_) {
        space_.stacks[schedule.side[child]].rewind(factors_.fronts[child].sides[0].complement);
        return;
      }
    }
  }

  Factors &factors_;
  const AssemblyTree &tree_;
  const SparseRows<T> matrix_;
  Index task_;
  Part &part_;
  Workspace &space_;
  Team *team_;
  Index sides_;
};

// Makes room for the task's factors, supposing that few pivots are delayed.
template <class T> void prepare(Factors &factors, Index task) {
  Index doubles = 0;
  for (const Index front : factors.schedule.tasks[task].fronts) {
    const Index pivots = factors.tree.pivots(front);
    const Index rows = pivots + std::ssize(factors.tree.border(front));
    doubles += Trapezoid<T>{nullptr, 0, pivots}.doubles(rows) + 2 * width(is_complex<T>) * pivots +
               rows / 2 + line;
  }
  Part &part = factors.parts[task];
  for (Index side = 0; side < factors.sides(); ++side) {
    part.factors[side].clear();
    part.factors[side].expect(doubles + doubles / 64);
  }
  part.exports.clear();
  part.pivots = {};
}

BorderEntries border_entries_of(const Pattern &pattern, const AssemblyTree &tree) {
  Labels front_of(pattern.rows());
  for (std::int32_t front = 0; front < tree.fronts(); ++front) {
    for (Index label = tree.first[front]; label < tree.first[front + 1]; ++label) {
      front_of[tree.order[label]] = front;
    }
  }
  const auto each = [&](const auto &visit) {
    for (std::int32_t i = 0; i < pattern.rows(); ++i) {
      for (Index entry = pattern.offsets[i]; entry < pattern.offsets[i + 1]; ++entry) {
        if (const Index front = front_of[pattern.columns[entry]]; front < front_of[i]) {
          visit(front, i, static_cast<std::int32_t>(entry - pattern.offsets[i]));
        }
      }
    }
  };
  BorderEntries result{Buffer<Index>(tree.fronts() + 1, 0), {}};
  each([&](Index front, std::int32_t, std::int32_t) { ++result.offsets[front + 1]; });
  std::partial_sum(result.offsets.begin(), result.offsets.end(), result.offsets.begin());
  result.entries.resize(result.offsets.back());
  Buffer<Index> next = result.offsets;
  each([&](Index front, std::int32_t row, std::int32_t place) {
    result.entries[next[front]++] = {row, place};
  });
  return result;
}

// Turns the labels on one side of all fronts into slots, and returns how many there are.
Index assign_slots(Factors &factors, Index side, Index tile_height) {
  const Index n = std::ssize(factors.tree.order);
  Labels slot_of_label(n), owner(n), local(n);
  std::int32_t next = 0;
  factors.slot_of[side].resize(n);
  for (Index index = 0; index < factors.tree.fronts(); ++index) {
    const Front &front = factors.fronts[index];
    for (const std::int32_t label : std::span(front.sides[side].slots, front.pivots)) {
      owner[label] = factors.schedule.task_of[index];
      local[label] = slot_of_label[label] = next++;
      factors.slot_of[side][factors.tree.order[label]] = local[label];
    }
  }
  // A task borrows the rows of later stages, so it comes after their owners.
  const auto &stages = factors.schedule.stages;
  for (auto stage = stages.rbegin(); stage != stages.rend(); ++stage) {
    for (const std::int32_t task : stage->tasks) {
      Part::Borrowed &borrowed = factors.parts[task].borrowed[side];
      borrowed.spare = next++;
      borrowed.outer.clear();
      for (const Index index : factors.schedule.tasks[task].fronts) {
        const Front &front = factors.fronts[index];
        std::int32_t *labels = front.sides[side].slots;
        for (std::int32_t &label : std::span(labels, front.rows)) {
          if (owner[label] != task) {
            owner[label] = task;
            local[label] = next++;
            borrowed.outer.push_back(slot_of_label[label]);
          }
          label = local[label];
        }
        std::fill_n(labels + front.rows, -front.rows & (tile_height - 1), borrowed.spare);
      }
    }
  }
  return next;
}

template <class T> bool factor_stages(Factors &factors, const SparseMatrix &matrix, Team &team) {
  const Schedule &schedule = factors.schedule;
  factors.counts = counts_of(factors.tree);
  const bool large =
      cost_of(factors.counts, 0, is_complex<T>, factors.sides()).bytes > most_bytes_kept;
  std::atomic<bool> possible = true;
  for (Index stage = 0; stage < std::ssize(schedule.stages) && possible; ++stage) {
    Schedule::run(schedule.stages[stage], team, [&](Index task, int member, Team *helpers) {
      prepare<T>(factors, task);
      Assembler<T> assembler(factors, matrix, task, member, helpers);
      for (const Index front : schedule.tasks[task].fronts) {
        if (!possible.load(std::memory_order_relaxed) || !assembler.process(front)) {
          possible = false;
          return;
        }
      }
    });
    for (Index task = 0; large && task < std::ssize(schedule.tasks); ++task) {
      if (schedule.tasks[task].last_reader == stage) {
        factors.parts[task].exports.release();
      }
    }
  }
  if (large) {
    factors.workspaces.clear();
  }
  if (!possible) {
    return false;
  }
  factors.counts = {};
  for (const Front &front : factors.fronts) {
    factors.counts.add_front(front.pivots, front.rows - front.pivots);
  }
  factors.slots = 0;
  for (Index side = 0; side < factors.sides(); ++side) {
    factors.slots = std::max(factors.slots, assign_slots(factors, side, tile_rows<T>));
  }
  return true;
}

} // namespace

bool factor(Factors &factors, const SparseMatrix &matrix, Scales scales, const Pivoting &pivoting,
            Team &team) {
  if (factors.complex != matrix.complex || factors.pivoting.symmetric != pivoting.symmetric) {
    factors.parts.clear();
  }
  if (!pivoting.symmetric && factors.border_entries.offsets.empty()) {
    factors.border_entries = border_entries_of(*matrix.pattern, factors.tree);
  }
  factors.scales = std::move(scales);
  factors.pivoting = pivoting;
  factors.complex = matrix.complex;
  factors.fronts.resize(factors.tree.fronts());
  factors.parts.resize(factors.schedule.tasks.size());
  factors.workspaces.resize(team.size());
  for (Workspace &space : factors.workspaces) {
    std::ranges::for_each(space.stacks, &Arena::clear);
  }
  const bool factored = with_scalar(
      matrix.complex, [&]<class T>() { return factor_stages<T>(factors, matrix, team); });
  factors.pivots = {};
  for (const Part &part : factors.parts) {
    factors.pivots.add(part.pivots);
  }
  return factored;
}

Index Factors::bytes() const {
  Index total = bytes_of(fronts) + sides() * bytes_of(slot_of[0]) + 2 * bytes_of(scales.rows) +
                bytes_of(border_entries.entries);
  for (const Part &part : parts) {
    total += part.factors[0].bytes() + part.factors[1].bytes();
  }
  return total;
}

} // namespace infgmres::ldlt
