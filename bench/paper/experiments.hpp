// The experiments of Section 5 of Correnty, Jarlebring and Soodhalter. Each prints its figures and
// draws them.
#pragma once

#include "common/command_line.hpp"

namespace bench {

void delay_convergence(const Settings &settings);
void delay_tolerances(const Settings &settings);
void delay_residual_map(const Settings &settings);

void helmholtz_fields(const Settings &settings);
void helmholtz_multigrid(const Settings &settings);
void helmholtz_bicgstab(const Settings &settings);
void helmholtz_largest(const Settings &settings);

} // namespace bench
