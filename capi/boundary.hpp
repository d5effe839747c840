#pragma once

#include "black_box/black_box_solver.hpp"

// The handles, and what every entry point does first and last.

struct infgmres_problem {
  infgmres::Problem core;
  bool refused_input = false; // for the samples of a black box, whose callback may not notice
};

struct infgmres_solver {
  std::unique_ptr<infgmres::Solver> core;
  std::optional<infgmres::BlackBoxSolver> black_box;
  std::vector<std::string> output_labels = {}; // none, or one for each declared output
  bool outputs_are_new = false;                // those of the solution are then the earlier ones
};

struct infgmres_solution {
  infgmres::Solution core;
};

namespace infgmres::capi {

// Stores the thread's message without allocating, and returns the status.
int report(const char *function, int status, const char *message) noexcept;
int report_current_exception(const char *function) noexcept;

// Runs the body, which returns nothing or an Outcome, and turns how it ends into a status.
template <class Body> int guarded(const char *function, const Body &body) noexcept {
  try {
    if constexpr (std::is_void_v<decltype(body())>) {
      body();
      return INFGMRES_OK;
    } else {
      const Outcome outcome = body();
      return outcome.status == INFGMRES_OK
                 ? INFGMRES_OK
                 : report(function, outcome.status, outcome.message.c_str());
    }
  } catch (...) {
    return report_current_exception(function);
  }
}

template <class Pointer> Pointer required(const char *name, Pointer pointer) {
  if (pointer == nullptr) {
    fail(INFGMRES_ERROR_ARGUMENT, name, " is NULL");
  }
  return pointer;
}

// An array with no elements may be NULL.
template <class Pointer> Pointer required(const char *name, Pointer pointer, Index elements) {
  return elements == 0 ? pointer : required(name, pointer);
}

// For what reads a solution's spans.
inline const Solution &as_swept(const infgmres_solution *solution, const char *what) {
  required("solution", solution)->core.require_plain_view(what);
  return solution->core.whole();
}

// Where a new handle goes. It is NULL unless the call succeeds.
template <class Handle> Handle *&cleared(const char *name, Handle **result) {
  return *required(name, result) = nullptr;
}

// Below `least` it is a wrong argument, and above `most` it is past a limit.
Index checked_size(const char *name, Index value, Index least,
                   Index most = std::numeric_limits<Index>::max());

// Refuses an array of rows x count numbers that no memory could hold.
void check_extent(const char *name, Index rows, Index count);

inline void check_output(Index output, Index count) {
  if (output < 0 || output >= count) {
    fail(INFGMRES_ERROR_ARGUMENT, "output is ", output, ", but there are ", count,
         " outputs, counted from 0");
  }
}

void check_flags(int flags, int allowed);

// For calls whose only flag is INFGMRES_COMPLEX: whether it is set.
bool complex_flag(int flags);

inline bool has_complex_flag(int flags) { return (flags & INFGMRES_COMPLEX) != 0; }

// For calls whose flags are INFGMRES_COMPLEX and INFGMRES_REAL_MU.
MuArray checked_mu(const char *name, Index count, const double *mu, int flags);

// One complex number, which is finite and not 0.
Complex checked_s_per_mu(const double *s_per_mu);

// Checks a pattern of `lines` compressed rows or columns, each of that length, and returns the
// number of its entries.
Index checked_pattern(Index lines, Index length, const int64_t *offsets, const int64_t *indices,
                      Index base);

// Such columns with their values. Flags: COMPLEX, ONE_BASED.
std::vector<SparseEntries> checked_columns(Index count, Index rows, const int64_t *offsets,
                                           const int64_t *indices, const double *values, int flags);

inline bool has_complex_entry(const SparseEntries &entries) {
  return std::ranges::any_of(entries, [](const auto &entry) { return entry.second.imag() != 0; });
}

inline Index base_of(int flags) { return (flags & INFGMRES_ONE_BASED) != 0 ? 1 : 0; }

// For calls that communicate: runs the checks so that all processes fail if one does, and makes
// sure that they agree on the arguments that the checks return.
template <class Checks>
void check_together(const Distribution &distribution, const Checks &checks) {
  Communicator communicator(distribution);
  Fingerprint arguments;
  communicator.attempt([&] { arguments = checks(); });
  communicator.require_same(arguments, "the arguments");
}

} // namespace infgmres::capi
