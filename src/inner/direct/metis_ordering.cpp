#include "inner/direct/metis_ordering.hpp"

#include <algorithm>

namespace infgmres {

using Long = SuiteSparse_long;

int order_by_metis(Long rows, Long columns, Long symmetric, Long *offsets, Long *indices,
                   Long *order, void * /*context*/, double *statistics) noexcept {
  cholmod_common common;
  cholmod_l_start(&common);
  common.print = 0;
  common.supernodal = CHOLMOD_SIMPLICIAL;
  common.nmethods = 1;
  common.method[0].ordering = CHOLMOD_METIS;

  cholmod_sparse pattern{};
  pattern.nrow = rows;
  pattern.ncol = columns;
  pattern.nzmax = offsets[columns];
  pattern.p = offsets;
  pattern.i = indices;
  pattern.stype = symmetric != 0 && rows == columns ? 1 : 0;
  pattern.itype = CHOLMOD_LONG;
  pattern.xtype = CHOLMOD_PATTERN;
  pattern.dtype = CHOLMOD_DOUBLE;
  pattern.packed = 1;

  // Given an unsymmetric S, CHOLMOD orders S S^T.
  cholmod_sparse *transpose =
      pattern.stype == 0 ? cholmod_l_transpose(&pattern, 0, &common) : nullptr;
  cholmod_factor *analysis = cholmod_l_analyze(pattern.stype == 0 ? transpose : &pattern, &common);
  const bool ordered = analysis != nullptr;
  if (ordered) {
    std::copy_n(static_cast<const Long *>(analysis->Perm), columns, order);
  }
  if (ordered && statistics != nullptr && columns > 0) {
    const auto *heights = static_cast<const Long *>(analysis->ColCount);
    statistics[0] = static_cast<double>(*std::max_element(heights, heights + columns));
    statistics[1] = common.lnz;
    statistics[2] = common.fl;
  }
  cholmod_l_free_factor(&analysis, &common);
  cholmod_l_free_sparse(&transpose, &common);
  cholmod_l_finish(&common);
  return ordered ? 1 : 0;
}

} // namespace infgmres
