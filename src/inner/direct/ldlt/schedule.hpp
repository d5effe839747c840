#pragma once

#include "inner/direct/ldlt/assembly_tree.hpp"

#include <atomic>

namespace infgmres::ldlt {

// Divides the tree into tasks, and those into stages. A task needs only tasks of earlier stages.
// The first stage has whole subtrees, and the later ones have paths through the top of the tree.
struct Schedule {
  Schedule(const AssemblyTree &tree, int team_size);

  struct Task {
    Labels fronts; // ascending
    double time = 0;
    Index last_reader = 0; // the last stage that has a parent of one of its fronts
  };

  // Its tasks, longest first. The first `shared` are too long to leave to one member.
  struct Stage {
    Labels tasks;
    Index shared = 0;
  };

  // Calls work(task, member, helpers) for each task of the stage. `helpers` is the team for a task
  // that has it to itself, and else null. No result may depend on the member.
  template <class Work> static void run(const Stage &stage, Team &team, const Work &work) {
    for (Index i = 0; i < stage.shared; ++i) {
      work(stage.tasks[i], 0, team.size() > 1 ? &team : nullptr);
    }
    const Index count = std::ssize(stage.tasks);
    std::atomic<Index> next = stage.shared;
    team.run(static_cast<int>(std::min<Index>(team.size(), count - stage.shared)), [&](int member) {
      for (Index i = next++; i < count; i = next++) {
        work(stage.tasks[i], member, nullptr);
      }
    });
  }

  int members;
  std::vector<Task> tasks;
  std::vector<Stage> stages;
  Labels task_of;            // each front
  Buffer<std::uint8_t> side; // of each front: 0 or 1, and not that of its parent
};

} // namespace infgmres::ldlt
