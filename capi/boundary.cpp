#include "boundary.hpp"

#include "base/limits.hpp"

#include <array>
#include <cstdio>

namespace infgmres::capi {
namespace {

thread_local std::array<char, 2048> last_message{};

} // namespace

int report(const char *function, int status, const char *message) noexcept {
  std::snprintf(last_message.data(), last_message.size(), "%s: %s", function, message);
  return status;
}

int report_current_exception(const char *function) noexcept {
  try {
    throw;
  } catch (const Error &error) {
    return report(function, error.status(), error.what());
  } catch (const std::bad_alloc &) {
    return report(function, INFGMRES_ERROR_OUT_OF_MEMORY, "out of memory");
  } catch (const std::length_error &) {
    return report(function, INFGMRES_ERROR_OUT_OF_MEMORY, "an array is too large for memory");
  } catch (const std::exception &error) {
    return report(function, INFGMRES_ERROR_INTERNAL, error.what());
  } catch (...) {
    return report(function, INFGMRES_ERROR_CALLBACK, "a callback threw an exception");
  }
}

Index checked_size(const char *name, Index value, Index least, Index most) {
  if (value < least) {
    fail(INFGMRES_ERROR_ARGUMENT, name, " is ", value, ", and must be at least ", least);
  }
  if (value > most) {
    fail(INFGMRES_ERROR_LIMIT, name, " is ", value, ", and the limit is ", most);
  }
  return value;
}

void check_extent(const char *name, Index rows, Index count) {
  if (count > 0 && rows > limits::entries / count) {
    fail(INFGMRES_ERROR_LIMIT, name, " would hold ", rows, " x ", count,
         " numbers, and the limit is ", limits::entries);
  }
}

void check_flags(int flags, int allowed) {
  if ((flags & ~allowed) != 0) {
    fail(INFGMRES_ERROR_ARGUMENT, "flags is ", flags, ", but this call does not take the bits ",
         flags & ~allowed);
  }
}

bool complex_flag(int flags) {
  check_flags(flags, INFGMRES_COMPLEX);
  return flags != 0;
}

Index checked_pattern(Index lines, Index length, const int64_t *offsets, const int64_t *indices,
                      Index base) {
  if (required("offsets", offsets)[0] != base) {
    fail(INFGMRES_ERROR_ARGUMENT, "offsets[0] is ", offsets[0], ", and must be ", base,
         base_hint(base, offsets[0] == 1 - base));
  }
  for (Index line = 0; line < lines; ++line) {
    if (offsets[line + 1] < offsets[line]) {
      fail(INFGMRES_ERROR_ARGUMENT, "offsets[", line + 1, "] is ", offsets[line + 1],
           ", below the one before it");
    }
  }
  const Index entries =
      checked_size("the number of entries", offsets[lines] - base, 0, limits::entries);
  required("indices", indices, entries);
  for (Index entry = 0; entry < entries; ++entry) {
    if (indices[entry] < base || indices[entry] >= length + base) {
      fail(INFGMRES_ERROR_ARGUMENT, "indices[", entry, "] is ", indices[entry], ", outside ", base,
           "..", length - 1 + base);
    }
  }
  return entries;
}

std::vector<SparseEntries> checked_columns(Index count, Index rows, const int64_t *offsets,
                                           const int64_t *indices, const double *values,
                                           int flags) {
  check_flags(flags, INFGMRES_COMPLEX | INFGMRES_ONE_BASED);
  const bool complex = has_complex_flag(flags);
  const Index base = base_of(flags);
  const Index entries = checked_pattern(count, rows, offsets, indices, base);
  check_finite("values", required("values", values, entries), entries, complex);
  std::vector<SparseEntries> columns(count);
  for (Index j = 0; j < count; ++j) {
    columns[j].reserve(offsets[j + 1] - offsets[j]);
    for (Index entry = offsets[j] - base; entry < offsets[j + 1] - base; ++entry) {
      columns[j].emplace_back(indices[entry] - base,
                              complex ? as<Complex>(values)[entry] : values[entry]);
    }
  }
  return columns;
}

MuArray checked_mu(const char *name, Index count, const double *mu, int flags) {
  check_flags(flags, INFGMRES_COMPLEX | INFGMRES_REAL_MU);
  const bool complex = flags == INFGMRES_COMPLEX;
  checked_size("count", count, 0, limits::values_of_mu);
  check_finite(name, required(name, mu, count), count, complex);
  return {mu, count, complex};
}

Complex checked_s_per_mu(const double *s_per_mu) {
  required("s_per_mu", s_per_mu);
  const Complex value(s_per_mu[0], s_per_mu[1]);
  if (!std::isnormal(std::abs(value))) {
    fail(INFGMRES_ERROR_ARGUMENT, "s_per_mu is ", value, ", but must be finite and not 0");
  }
  return value;
}

} // namespace infgmres::capi

const char *infgmres_last_error() { return infgmres::capi::last_message.data(); }
