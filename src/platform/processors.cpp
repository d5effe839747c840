#include "platform/processors.hpp"

#include "platform/process.hpp"

#include <algorithm>
#include <bit>
#include <climits>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <string>
#include <thread>

#if defined(__linux__)
#include <sched.h>
#endif

namespace platform {
namespace {

int processors_of_machine() {
  return std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

#if defined(__linux__)

// The union of OpenMP's places, if the mask is one of them. Any other mask is the host's own wish.
std::optional<cpu_set_t> all_places_around(const cpu_set_t &mask) {
  static auto *const places = find_function<int()>("omp_get_num_places");
  static auto *const size_of = find_function<int(int)>("omp_get_place_num_procs");
  static auto *const members_of = find_function<void(int, int *)>("omp_get_place_proc_ids");
  if (places == nullptr || size_of == nullptr || members_of == nullptr) {
    return std::nullopt;
  }
  cpu_set_t all{};
  bool found = false;
  std::array<int, CPU_SETSIZE> members;
  for (int place = 0; place < places() && size_of(place) <= CPU_SETSIZE; ++place) {
    members_of(place, members.data());
    cpu_set_t one{};
    std::for_each_n(members.begin(), size_of(place), [&](int member) { CPU_SET(member, &one); });
    found = found || CPU_EQUAL(&one, &mask);
    CPU_OR(&all, &all, &one);
  }
  return found ? std::optional(all) : std::nullopt;
}

// In processors. The first version of control groups has two files, and the second one.
double quota_in(const std::string &folder, bool unified) {
  long long time = 0, period = 0;
  if (unified) {
    std::ifstream(folder + "/cpu.max") >> time >> period;
  } else {
    std::ifstream(folder + "/cpu.cfs_quota_us") >> time;
    std::ifstream(folder + "/cpu.cfs_period_us") >> period;
  }
  return time > 0 && period > 0 ? static_cast<double>(time) / static_cast<double>(period) : INT_MAX;
}

// The least over the process's group and those above it. A container sees its own group at the top.
int read_quota() {
  double least = INT_MAX;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string id, controllers, path; std::getline(groups, id, ':') &&
                                          std::getline(groups, controllers, ':') &&
                                          std::getline(groups, path);) {
    const bool unified = controllers.empty();
    if (!unified && ("," + controllers + ",").find(",cpu,") == std::string::npos) {
      continue;
    }
    const std::string top = unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/cpu";
    least = std::min(least, quota_in(top, unified));
    for (; path.size() > 1 && path.front() == '/'; path.resize(path.rfind('/'))) {
      least = std::min(least, quota_in(top + path, unified));
    }
  }
  return static_cast<int>(std::ceil(least));
}

int usable_processors() {
  static const int quota = read_quota();
  cpu_set_t mask;
  if (sched_getaffinity(0, sizeof mask, &mask) != 0) {
    return std::min(quota, processors_of_machine());
  }
  mask = all_places_around(mask).value_or(mask);
  return std::min(quota, CPU_COUNT(&mask));
}

#else

int usable_processors() { return processors_of_machine(); }

#endif

} // namespace

int available_threads() {
  const char *text = std::getenv("OMP_NUM_THREADS");
  // Of a list, the first number is for the outermost level.
  const long wish = text == nullptr ? 0 : std::strtol(text, nullptr, 10);
  const int processors = usable_processors();
  return wish > 0 && wish < processors ? static_cast<int>(wish) : processors;
}

#if defined(__linux__)

Unpinned::Unpinned() {
  cpu_set_t mask;
  if (sched_getaffinity(0, sizeof mask, &mask) != 0) {
    return;
  }
  if (const std::optional<cpu_set_t> all = all_places_around(mask)) {
    place_ = std::bit_cast<decltype(place_)>(mask);
    pinned_ = sched_setaffinity(0, sizeof *all, &*all) == 0;
  }
}

Unpinned::~Unpinned() {
  if (pinned_) {
    const auto mask = std::bit_cast<cpu_set_t>(place_);
    sched_setaffinity(0, sizeof mask, &mask);
  }
}

#else

Unpinned::Unpinned() = default;
Unpinned::~Unpinned() = default;

#endif

} // namespace platform
