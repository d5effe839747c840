#include "modes/quadratic.hpp"
#include "boundary.hpp"

using namespace infgmres;
using namespace infgmres::capi;

struct infgmres_quadratic {
  Quadratic core;
};

int infgmres_solution_quadratic(const infgmres_solution *solution, const int64_t *offsets,
                                const int64_t *indices, const double *values, int flags,
                                infgmres_quadratic **quadratic) {
  return guarded(__func__, [&] {
    infgmres_quadratic *&result = cleared("quadratic", quadratic);
    const Solution &core = as_swept(solution, "a quadratic form");
    check_flags(flags, INFGMRES_COMPLEX | INFGMRES_CSC | INFGMRES_ONE_BASED | INFGMRES_SYMMETRIC |
                           INFGMRES_HERMITIAN);
    if (core.distribution.is_part()) {
      fail(INFGMRES_ERROR_STATE, "this process holds only some rows of x: take the form of a "
                                 "solution of outputs");
    }
    const CompressedInput<int64_t> input{core.distribution.rows, required("offsets", offsets),
                                         indices, values, flags};
    result = new infgmres_quadratic{{core, import_matrix(input, {})}};
  });
}

int infgmres_quadratic_evaluate(const infgmres_quadratic *quadratic, int64_t count,
                                const double *mu, double *values, double *error, int flags) {
  return guarded(__func__, [&] {
    const Quadratic &core = required("quadratic", quadratic)->core;
    return core.evaluate(checked_mu("mu", count, mu, flags), values, has_complex_flag(flags),
                         error);
  });
}

void infgmres_quadratic_destroy(infgmres_quadratic *quadratic) { delete quadratic; }
