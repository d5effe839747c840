#include "metis_order.hpp"

#include <cholmod.h>

namespace bench {
namespace {

// CHOLMOD takes our rows for its columns, and does not change them.
cholmod_sparse pattern_of(const Assembler &matrix) {
  cholmod_sparse pattern{};
  pattern.nrow = pattern.ncol = matrix.offsets().size() - 1;
  pattern.nzmax = matrix.columns().size();
  pattern.p = const_cast<int *>(matrix.offsets().data());
  pattern.i = const_cast<int *>(matrix.columns().data());
  pattern.stype = pattern.sorted = pattern.packed = 1;
  pattern.xtype = CHOLMOD_PATTERN;
  return pattern;
}

void finish(cholmod_common &common) {
  const int status = common.status;
  cholmod_finish(&common);
  if (status < 0) {
    fail("CHOLMOD failed with status ", status);
  }
}

} // namespace

std::vector<int> metis_order(const Assembler &matrix) {
  cholmod_sparse pattern = pattern_of(matrix);
  std::vector<int> order(pattern.nrow);
  cholmod_common common;
  cholmod_start(&common);
  cholmod_metis(&pattern, nullptr, 0, 0, order.data(), &common);
  finish(common);
  return order;
}

double cholesky_flops(const Assembler &matrix, std::vector<int> order) {
  cholmod_sparse pattern = pattern_of(matrix);
  cholmod_common common;
  cholmod_start(&common);
  common.supernodal = CHOLMOD_SIMPLICIAL;
  common.nmethods = 1;
  common.method[0].ordering = CHOLMOD_GIVEN;
  cholmod_factor *factor = cholmod_analyze_p(&pattern, order.data(), nullptr, 0, &common);
  const double flops = common.fl;
  cholmod_free_factor(&factor, &common);
  finish(common);
  return flops;
}

} // namespace bench
