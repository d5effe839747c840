#include "pardiso.hpp"

#include <algorithm>
#include <dlfcn.h>
#include <map>

namespace bench {
namespace {

template <class Function> Function *find(const std::string &library, const char *name) {
  void *handle = dlopen(library.c_str(), RTLD_NOW | RTLD_LOCAL);
  void *symbol = handle != nullptr ? dlsym(handle, name) : nullptr;
  if (symbol == nullptr) {
    fail("cannot find ", name, " in ", library);
  }
  return reinterpret_cast<Function *>(symbol);
}

} // namespace

Pardiso::Pardiso(const std::string &library, const Workload &workload, double mu, int threads,
                 bool symmetric, bool two_level)
    : pardiso_(find<Function>(library, "pardiso")),
      type_(symmetric ? (workload.complex ? 6 : -2) : (workload.complex ? 13 : 11)) {
  find<void(int)>(library, "MKL_Set_Num_Threads")(threads);
  const Assembler assembler(workload);
  std::vector<double> all;
  assembler.fill(mu, all);
  const Index width = workload.complex ? 2 : 1;
  const std::array<double, 2> zero{};
  for (int row = 0; row < workload.n; ++row) {
    // The diagonal must be stored, even if it is zero.
    std::map<int, const double *> entries{{row, zero.data()}};
    for (Index entry = assembler.offsets()[row]; entry < assembler.offsets()[row + 1]; ++entry) {
      entries[assembler.columns()[entry]] = &all[width * entry];
    }
    for (const auto &[column, value] : entries) {
      if (column >= row || !symmetric) {
        columns_.push_back(column);
        values_.insert(values_.end(), value, value + width);
      }
    }
    offsets_.push_back(static_cast<int>(columns_.size()));
  }
  settings_[0] = 1;                                  // these settings, in place of the defaults
  settings_[1] = 2;                                  // METIS
  settings_[9] = 13;                                 // pivots below 1e-13 are perturbed
  settings_[10] = settings_[12] = symmetric ? 0 : 1; // scaling and matching
  settings_[20] = 1;                                 // 1 x 1 and 2 x 2 pivots
  settings_[23] = two_level ? 1 : 0;                 //
  settings_[34] = 1;                                 // indices from 0
  require(call(11));
}

int Pardiso::call(int phase, double *rhs, double *x, Index count) {
  const int one = 1, silent = 0, n = static_cast<int>(offsets_.size()) - 1;
  const auto columns = static_cast<int>(count);
  int error = 0;
  pardiso_(handle_.data(), &one, &one, &type_, &phase, &n, values_.data(), offsets_.data(),
           columns_.data(), nullptr, &columns, settings_.data(), &silent, rhs, x, &error);
  return error;
}

void Pardiso::require(int error) {
  if (error != 0) {
    fail("PARDISO failed with status ", error);
  }
}

} // namespace bench
