#pragma once

#include "common/report.hpp"
#include "measure.hpp"

namespace bench {

void helmholtz_section(const Settings &settings, Report &report);
void plot_section(const Settings &settings, Report &report);
void bicgstab_section(const Settings &settings, Report &report);
void applications_section(const Settings &settings, Report &report);

void counts_section(const Settings &settings, Report &report);

void cube_section(const Settings &settings, Report &report);
void million_section(const Settings &settings, Report &report);
void memory_section(const Settings &settings, Report &report);
void threads_section(const Settings &settings, Report &report);

void baseline_section(const Settings &settings, Report &report);

// The folder of that case in INFGMRES_DATA, or nothing if the variable is not set.
std::filesystem::path application_folder(const char *name);

} // namespace bench
