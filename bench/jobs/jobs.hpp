#pragma once

#include "common/report.hpp"

namespace bench {

struct Job {
  std::string name;
  std::filesystem::path folder;
  Workload workload;
};

struct Request : Settings {
  std::string only; // "infgmres", "direct" or the start of a direct solver's name; empty for all
  int samples = 6;  // values from which a direct loop is extrapolated
  int modes = 400;  // the most that modal superposition may take
};

void speed_section(const Job &job, const Request &request, Report &report);
void splu_section(const Job &job, const Request &request, Report &report);
void direct_section(const Job &job, const Request &request, Report &report);
void band_section(const Job &job, const Request &request, Report &report);
void values_section(const Job &job, const Request &request, Report &report);
void check_section(const Job &job, const Request &request, Report &report);
void ordering_section(const Job &job, const Request &request, Report &report);
void modal_section(const Job &job, const Request &request, Report &report);

} // namespace bench
