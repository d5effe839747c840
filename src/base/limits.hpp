#pragma once

#include "base/types.hpp"

// Bounds far above real use, past which a call fails at once with INFGMRES_ERROR_LIMIT.
namespace infgmres::limits {

inline constexpr Index rows = 2'147'483'647; // on one process: column indices have 32 bits
inline constexpr Index entries = Index{1} << 40;
inline constexpr Index terms = 10'000;
inline constexpr Index rhs_vectors = 10'000;
inline constexpr Index values_of_mu = 100'000'000;
inline constexpr Index intervals = 10'000;
inline constexpr Index outputs = 10'000'000;
inline constexpr Index steps = 100'000;
inline constexpr Index arnoldi_steps = 5'000;
inline constexpr Index threads = 1024;
inline constexpr Index expression_length = 65'536;
inline constexpr Index expression_nesting = 200;
inline constexpr Index black_box_terms = 100;
inline constexpr Index black_box_loads = 500;
inline constexpr Index bessel_order = 1'000;
inline constexpr Index table_rows = 100'000'000;

} // namespace infgmres::limits
