#include "inner/direct/ldlt/schedule.hpp"

#include "inner/direct/ldlt/cost_model.hpp"

namespace infgmres::ldlt {
namespace {

constexpr double subtrees_per_member = 6;
constexpr double shortest_task = 2e-4;     // model seconds
constexpr double shortest_to_share = 2e-4; // for one front
constexpr double efficiency_of_sharing = 0.75;

double time_of(const AssemblyTree &tree, Index front) {
  Counts counts;
  counts.add_front(tree.pivots(front), std::ssize(tree.border(front)));
  return cost_of(counts, 0, true).factor_time;
}

} // namespace

Schedule::Schedule(const AssemblyTree &tree, int team_size)
    : members(team_size), task_of(tree.fronts(), none), side(tree.fronts()) {
  const Index fronts = tree.fronts();
  Buffer<double> below(fronts, 0.0); // the time of each subtree
  double total = 0;
  for (Index front = 0; front < fronts; ++front) {
    below[front] += time_of(tree, front);
    (tree.parent[front] == none ? total : below[tree.parent[front]]) += below[front];
  }
  const double longest =
      members == 1 ? infinity : std::max(shortest_task, total / (subtrees_per_member * members));

  std::vector<Index> stage_of;
  const auto new_task = [&](Index stage) {
    tasks.emplace_back();
    stage_of.push_back(stage);
    return static_cast<std::int32_t>(tasks.size() - 1);
  };

  // Subtrees, of which the small ones go in bundles.
  std::int32_t bundle = none;
  double bundled = infinity;
  for (Index front = fronts - 1; front >= 0; --front) {
    const Index parent = tree.parent[front];
    side[front] = parent == none ? 0 : 1 - side[parent];
    if (parent != none && task_of[parent] != none) {
      task_of[front] = task_of[parent];
    } else if (below[front] <= longest) {
      if (bundle == none || bundled + below[front] > longest) {
        bundle = new_task(0);
        bundled = 0;
      }
      task_of[front] = bundle;
      bundled += below[front];
    }
  }

  // A front above them continues the path of its one latest child, or else starts a new stage.
  for (std::int32_t front = 0; front < fronts; ++front) {
    if (task_of[front] == none) {
      Index latest = 0;
      for (Index child = tree.first_child[front]; child != none; child = tree.next_sibling[child]) {
        const Index stage = stage_of[task_of[child]];
        if (stage >= latest) {
          task_of[front] = stage > latest ? task_of[child] : none;
          latest = stage;
        }
      }
      task_of[front] = task_of[front] == none ? new_task(latest + 1) : task_of[front];
    }
    tasks[task_of[front]].fronts.push_back(front);
    tasks[task_of[front]].time += time_of(tree, front);
  }

  for (std::int32_t task = 0; task < std::ssize(tasks); ++task) {
    stages.resize(std::max<Index>(std::ssize(stages), stage_of[task] + 1));
    stages[stage_of[task]].tasks.push_back(task);
    for (const Index front : tasks[task].fronts) {
      const Index reader = task_of[tree.parent[front] == none ? front : tree.parent[front]];
      tasks[task].last_reader = std::max(tasks[task].last_reader, stage_of[reader]);
    }
  }
  for (Stage &stage : stages) {
    std::ranges::sort(stage.tasks, std::greater(),
                      [&](std::int32_t task) { return std::pair(tasks[task].time, task); });
    double left = 0;
    for (const Index task : stage.tasks) {
      left += tasks[task].time;
    }
    for (const Index task : stage.tasks) {
      const double time = tasks[task].time;
      if (time * members * efficiency_of_sharing <= left || time < shortest_to_share) {
        break;
      }
      ++stage.shared;
      left -= time;
    }
  }
}

} // namespace infgmres::ldlt
