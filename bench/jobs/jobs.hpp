#pragma once

#include "common/report.hpp"

namespace bench {

struct Job {
  std::string name;
  Workload workload;
};

struct Request : Settings {
  int samples = 6; // values from which direct=always is extrapolated
  int modes = 400; // the most that modal superposition may take
};

void direct_section(const Job &job, const Request &request, Report &report);
void band_section(const Job &job, const Request &request, Report &report);
void values_section(const Job &job, const Request &request, Report &report);
void check_section(const Job &job, const Request &request, Report &report);
void ordering_section(const Job &job, const Request &request, Report &report);
void modal_section(const Job &job, const Request &request, Report &report);

} // namespace bench
