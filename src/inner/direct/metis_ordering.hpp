#pragma once

#include <cholmod.h>

namespace infgmres {

// An ordering function for umfpack_*_fsymbolic: nested dissection of A, which is symmetric, or else
// of A^T A. UMFPACK's own way to METIS leaks CHOLMOD's workspace when an allocation fails.
int order_by_metis(SuiteSparse_long rows, SuiteSparse_long columns, SuiteSparse_long symmetric,
                   SuiteSparse_long *offsets, SuiteSparse_long *indices, SuiteSparse_long *order,
                   void *context, double *statistics) noexcept;

} // namespace infgmres
