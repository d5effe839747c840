#pragma once

#include <string>
#include <vector>

// The peers' settings. `bench_petsc --search` times all candidates; the fastest are named here.
struct Peer {
  const char *name;
  std::vector<std::string> candidates;
  std::size_t best_in_2d, best_in_3d;

  [[nodiscard]] const std::string &best(int dimension) const {
    return candidates[dimension == 2 ? best_in_2d : best_in_3d];
  }
};

inline Peer boomeramg() {
  const auto with = [](const std::string &options) {
    return "-pc_type hypre -prefix_push pc_hypre_boomeramg_ " + options + " -prefix_pop";
  };
  const std::string hmis = "-coarsen_type HMIS -interp_type ext+i -P_max 4 ";
  // Forward on the way down and backward on the way up: symmetric, at half the default's work.
  const std::string one_way =
      "-relax_type_down SOR/Jacobi -relax_type_up backward-SOR/Jacobi -no_CF ";
  const std::string aggressive = "-agg_nl 1 -agg_num_paths 2 ";
  return {"BoomerAMG",
          {with(""), with(hmis), with(hmis + one_way), with(one_way),
           with(hmis + one_way + "-agg_nl 1"), with(hmis + one_way + aggressive),
           with(one_way + aggressive), with(hmis + one_way + aggressive + "-strong_threshold 0.5"),
           with(hmis + one_way + "-agg_nl 2 -agg_num_paths 2")},
          5,
          5};
}

inline Peer gamg() {
  const auto with = [](const std::string &options) { return "-pc_type gamg " + options; };
  const std::string sor =
      "-mg_levels_ksp_type richardson -mg_levels_pc_type sor -mg_levels_ksp_max_it 1 ";
  const std::string filtered = "-pc_gamg_threshold 0.01 ";
  const std::string gentle = "-pc_gamg_aggressive_coarsening 0 ";
  return {"GAMG",
          {with(""), with("-mg_levels_ksp_max_it 1"), with(filtered), with(sor),
           with(sor + filtered), with(sor + gentle), with(sor + filtered + gentle)},
          3,
          3};
}
