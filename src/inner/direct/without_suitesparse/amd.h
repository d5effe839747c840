// The one call of SuiteSparse's AMD that the analysis makes, answered by our own ordering. This
// folder is on the include path only in a build without SuiteSparse.
#pragma once

#include <cstdint>

// NOLINTBEGIN(readability-identifier-naming): the names are AMD's
using SuiteSparse_long = std::int64_t;

inline constexpr int AMD_OUT_OF_MEMORY = -1; // never returned: std::bad_alloc is thrown
inline constexpr int AMD_LNZ = 0, AMD_NDIV = 1, AMD_NMULTSUBS_LDL = 2, AMD_INFO = 3;
// NOLINTEND(readability-identifier-naming)

int amd_l_order(std::int64_t n, const std::int64_t *offsets, const std::int64_t *indices,
                std::int64_t *order, const double *control, double *info);
