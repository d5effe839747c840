#include "experiments.hpp"

#include <array>
#include <cstdio>
#include <exception>

namespace {

using namespace bench;

struct Experiment {
  Part part;
  void (*run)(const Settings &);
};

constexpr auto experiments = std::to_array<Experiment>({
    {{"delay", "the delay problem, with perturbed and with exact inner solves"}, delay_convergence},
    {{"tolerance", "its residual and inner tolerance for several epsilon"}, delay_tolerances},
    {{"map", "its residual over the complex plane"}, delay_residual_map},
    {{"fields", "solutions of the Helmholtz problem"}, helmholtz_fields},
    {{"multigrid", "multigrid, followed by the identity"}, helmholtz_multigrid},
    {{"bicgstab", "BiCGSTAB with a growing tolerance"}, helmholtz_bicgstab},
    {{"largest", "the same with 978,000 unknowns"}, helmholtz_largest},
});

} // namespace

int main(int argc, char **argv) try {
  Command command{"bench_paper", "Reruns and draws the experiments of the paper.", {}, false};
  for (const Experiment &experiment : experiments) {
    command.parts.push_back(experiment.part);
  }
  Settings settings;
  for (const std::size_t index : command.parse({argv + 1, argv + argc}, settings)) {
    const Experiment &experiment = experiments[index];
    std::printf("\n== %s: %s\n", experiment.part.name, experiment.part.help);
    std::fflush(stdout);
    experiment.run(settings);
  }
  return 0;
} catch (const std::exception &error) {
  std::fprintf(stderr, "bench_paper: %s\n", error.what());
  return 1;
}
