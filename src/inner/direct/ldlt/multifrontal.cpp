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

template <class T> Trapezoid<T> complement_of(const Front &front) {
  const Index origin = front.pivots / tile_rows<T> * tile_rows<T>;
  return {as<T>(front.complement), origin, tiles_for<T>(front.rows) * tile_rows<T> - origin};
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
        part_(factors.parts[task]), space_(factors.workspaces[member]), team_(team) {
    space_.place.resize(matrix.rows());
  }

  // False if the factorization cannot succeed.
  bool process(Index index) {
    Front &front = factors_.fronts[index];
    list_rows(index, front);
    Trapezoid<T> panel{nullptr, 0, front.summed};
    front.l = part_.factors.take(panel.doubles(front.rows));
    panel.data = as<T>(front.l);
    clear(front.l, panel.doubles(front.rows));
    add_matrix(index, panel);
    add_children(index, panel, true);

    space_.scratch.clear();
    const Index column = tiles_for<T>(front.rows) * height;
    T *scratch = as<T>(space_.scratch.take(4 * column * parts));
    const DenseFront<T> dense{panel,
                              front.rows,
                              front.slots,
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

    const Index inverse = 2 * parts * front.summed;
    front.inverse = part_.factors.take(inverse + tiles_for<T>(front.rows) * height / 2);
    std::int32_t *next = front.slots = reinterpret_cast<std::int32_t *>(front.inverse + inverse);
    each_child(index, [&](const Front &child) {
      next = std::copy(child.slots + child.pivots, child.slots + child.summed, next);
    });
    std::iota(next, front.slots + front.summed, tree_.first[index]);
    std::ranges::copy(border, front.slots + front.summed);
    for (std::int32_t i = 0; i < front.rows; ++i) {
      space_.place[front.slots[i]] = i;
    }
  }

  void clear(double *memory, Index doubles) const {
    constexpr Index piece = 1 << 16;
    share(team_, (doubles + piece - 1) / piece, doubles / 2, [&](Index item) {
      std::memset(memory + item * piece, 0, 8 * std::min(piece, doubles - item * piece));
    });
  }

  // The column of a pivot is its row of A, as far as that is not eliminated.
  void add_matrix(Index index, const Trapezoid<T> &panel) const {
    const double *scales = factors_.scales.columns.data();
    const std::int32_t *labels = tree_.label.data(), *places = space_.place.data();
    const bool hermitian = factors_.pivoting.hermitian;
    share(team_, tree_.pivots(index), 200 * tree_.pivots(index), [&](Index item) {
      const Index label = tree_.first[index] + item, row = tree_.order[label];
      const Index column = places[label];
      const double scale = factors_.scales.rows[row];
      if (label + 2 < std::ssize(tree_.order)) {
        const Index ahead = matrix_.offsets[tree_.order[label + 2]];
        prefetch(matrix_.columns + ahead, 0);
        unrolled<2 * parts>([&]<Index I>() { prefetch(matrix_.values + ahead, 64 * I); });
      }
      matrix_.each(row, [&](Index j, const T &value) {
        if (labels[j] >= label) {
          panel(places[labels[j]], column) =
              (hermitian ? conjugate(value) : value) * scale * scales[j];
        }
      });
    });
  }

  // Adds the columns of the children's complements that belong in the panel, or else the others.
  void add_children(Index index, const Trapezoid<T> &target, bool to_panel) {
    const Index summed = factors_.fronts[index].summed;
    each_child(index, [&](const Front &child) {
      if (std::ssize(space_.places_of_child) < child.rows) {
        space_.places_of_child.resize(2 * Index{child.rows});
      }
      std::int32_t *places = space_.places_of_child.data();
      Index split = child.pivots;
      for (Index i = child.pivots; i < child.rows; ++i) {
        places[i] = space_.place[child.slots[i]];
        split += places[i] < summed ? 1 : 0;
      }
      const Range columns = to_panel ? Range{child.pivots, split} : Range{split, child.rows};
      const Trapezoid<T> source = complement_of<T>(child);
      const Index end = tiles_for<T>(child.rows);
      const Index tiles = columns.size() > 0 ? end - columns.begin / height : 0;
      constexpr Index group = 8;
      share(team_, (tiles + group - 1) / group, tiles * height * columns.size(), [&](Index item) {
        for (Index i = item * group; i < std::min(tiles, (item + 1) * group); ++i) {
          add_tile(source, end - tiles + i, child.rows, columns, places, target);
        }
      });
    });
  }

  void form_complement(Index index, Front &front, const DenseFront<T> &dense) {
    const Schedule &schedule = factors_.schedule;
    Arena &arena = schedule.task_of[tree_.parent[index]] == task_
                       ? space_.stacks[schedule.side[index]]
                       : part_.exports;
    front.complement = nullptr;
    front.complement = arena.take(complement_of<T>(front).doubles(front.rows));
    const Trapezoid<T> complement = complement_of<T>(front);
    subtract_pivots(dense, {0, front.pivots}, complement, {front.summed, front.rows}, true);
    add_children(index, complement, false);
    if (front.pivots < front.summed) {
      move_delayed_columns(front, dense.panel, complement);
    }
  }

  void move_delayed_columns(const Front &front, const Trapezoid<T> &panel,
                            const Trapezoid<T> &complement) {
    const Trapezoid<T> l{panel.data, 0, front.pivots};
    for (Index tile = front.pivots / height; tile < tiles_for<T>(front.rows); ++tile) {
      const Index end = std::min<Index>(front.summed, (tile + 1) * height);
      std::copy(panel.at(tile, front.pivots), panel.at(tile, end),
                complement.at(tile, front.pivots));
      std::memmove(doubles_of(l.at(tile, 0)), panel.at(tile, 0), 8 * line * front.pivots);
    }
    part_.factors.rewind(front.l + l.doubles(front.rows));
  }

  void release_children(Index index) {
    const Schedule &schedule = factors_.schedule;
    for (Index child = tree_.first_child[index]; child != none; child = tree_.next_sibling[child]) {
      if (schedule.task_of[child] == task_) {
        space_.stacks[schedule.side[child]].rewind(factors_.fronts[child].complement);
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
  part.factors.clear();
  part.factors.expect(doubles + doubles / 64);
  part.exports.clear();
  part.pivots = {};
}

// Turns the labels of all fronts into slots.
void assign_slots(Factors &factors, Index tile_height) {
  const Index n = std::ssize(factors.tree.order);
  Labels slot_of_label(n), owner(n), local(n);
  std::int32_t next = 0;
  factors.counts = {};
  factors.slot_of_row.resize(n);
  for (Index index = 0; index < factors.tree.fronts(); ++index) {
    const Front &front = factors.fronts[index];
    for (const std::int32_t label : std::span(front.slots, front.pivots)) {
      owner[label] = factors.schedule.task_of[index];
      local[label] = slot_of_label[label] = factors.slot_of_row[factors.tree.order[label]] = next++;
    }
    factors.counts.add_front(front.pivots, front.rows - front.pivots);
  }
  // A task borrows the rows of later stages, so it comes after their owners.
  const auto &stages = factors.schedule.stages;
  for (auto stage = stages.rbegin(); stage != stages.rend(); ++stage) {
    for (const std::int32_t task : stage->tasks) {
      Part &part = factors.parts[task];
      part.spare = next++;
      part.outer.clear();
      for (const Index index : factors.schedule.tasks[task].fronts) {
        const Front &front = factors.fronts[index];
        for (std::int32_t &label : std::span(front.slots, front.rows)) {
          if (owner[label] != task) {
            owner[label] = task;
            local[label] = next++;
            part.outer.push_back(slot_of_label[label]);
          }
          label = local[label];
        }
        std::fill_n(front.slots + front.rows, -front.rows & (tile_height - 1), part.spare);
      }
    }
  }
  factors.slots = next;
}

template <class T> bool factor_stages(Factors &factors, const SparseMatrix &matrix, Team &team) {
  const Schedule &schedule = factors.schedule;
  const bool large = cost_of(counts_of(factors.tree), 0, is_complex<T>).bytes > most_bytes_kept;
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
  if (possible) {
    assign_slots(factors, tile_rows<T>);
  }
  return possible;
}

} // namespace

bool factor(Factors &factors, const SparseMatrix &matrix, Scales scales, const Pivoting &pivoting,
            Team &team) {
  if (factors.complex != matrix.complex) {
    factors.parts.clear();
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
  Index total = bytes_of(fronts) + bytes_of(slot_of_row) + 2 * bytes_of(scales.rows);
  for (const Part &part : parts) {
    total += part.factors.bytes();
  }
  return total;
}

} // namespace infgmres::ldlt
