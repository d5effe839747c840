#include "boundary.hpp"
#include "modes/reduced.hpp"
#include "state_space/spice.hpp"
#include "storage/storage.hpp"

#include <array>

using namespace infgmres;
using namespace infgmres::capi;

struct infgmres_state_space {
  StateSpace core;
};

namespace {

StateSpace::Wishes checked_wishes(const double *s_per_mu, double tolerance) {
  if (!(tolerance >= 0 && tolerance < 1)) {
    fail(INFGMRES_ERROR_ARGUMENT, "tolerance is ", tolerance,
         ", but must be below 1 and above 0, or 0 for the solution's error_tolerance");
  }
  return {.s_per_mu = checked_s_per_mu(s_per_mu), .tolerance = tolerance};
}

} // namespace

int infgmres_solution_state_space(const infgmres_solution *solution, const double *s_per_mu,
                                  const double *mu, double tolerance, int flags,
                                  infgmres_state_space **model) {
  return guarded(__func__, [&] {
    infgmres_state_space *&result = cleared("model", model);
    const Solution &core = as_swept(solution, "a model in time");
    StateSpace::Wishes wishes = checked_wishes(s_per_mu, tolerance);
    wishes.may_be_complex = complex_flag(flags);
    if (mu != nullptr) {
      wishes.mu = checked_mu("mu", 1, mu, INFGMRES_COMPLEX)[0];
    }
    StateSpace fitted(core, wishes);
    Outcome outcome = std::move(fitted.outcome);
    result = new infgmres_state_space{std::move(fitted)};
    return outcome;
  });
}

int infgmres_state_space_get_int(const infgmres_state_space *model, const char *name,
                                 int64_t *value) {
  return guarded(__func__, [&] {
    const StateSpace &core = required("model", model)->core;
    constexpr auto names = std::to_array<std::string_view>(
        {"states", "inputs", "outputs", "complex", "stable", "passive"});
    const std::array<Index, names.size()> values{core.a.rows(),       core.d.columns(),
                                                 core.d.rows(),       core.complex ? 1 : 0,
                                                 core.stable ? 1 : 0, core.passive ? 1 : 0};
    *required("value", value) = values[find_name("name", required("name", name), names)];
  });
}

int infgmres_state_space_matrices(const infgmres_state_space *model, double *a, double *b,
                                  double *c, double *d, int flags) {
  return guarded(__func__, [&] {
    const StateSpace &core = required("model", model)->core;
    const bool complex = complex_flag(flags);
    if (core.complex && !complex) {
      fail(INFGMRES_ERROR_COMPLEX_RESULT,
           "the model is complex: pass INFGMRES_COMPLEX in flags, with room for a complex result");
    }
    for (const auto &[matrix, target] :
         {std::pair(&core.a, a), {&core.b, b}, {&core.c, c}, {&core.d, d}}) {
      if (target != nullptr && !matrix->all().empty()) {
        convert(reinterpret_cast<const double *>(matrix->all().data()), true,
                std::ssize(matrix->all()), target, complex);
      }
    }
  });
}

void infgmres_state_space_destroy(infgmres_state_space *model) { delete model; }

int infgmres_solution_spice(const infgmres_solution *solution, const char *path,
                            const double *s_per_mu, double tolerance, const char *name,
                            const char *ports) {
  return guarded(__func__, [&] {
    const Solution &core = as_swept(solution, "a model in time");
    const StateSpace::Wishes wishes = checked_wishes(s_per_mu, tolerance);
    const Index outputs = core.output_count() > 0 ? core.output_count() : core.distribution.rows;
    if (outputs != core.columns) {
      fail(INFGMRES_ERROR_STATE,
           "a subcircuit needs one output for each load, the voltage of the "
           "port that the load drives, but there are ",
           outputs, " outputs and ", core.columns, " loads");
    }
    if (Path(band_targets(core)).is_circle()) {
      fail(INFGMRES_ERROR_STATE,
           "the band lies on the unit circle, and a sampled system has no subcircuit");
    }
    const SpiceNames names(required("path", path), name != nullptr ? name : "",
                           ports != nullptr ? ports : "", outputs);
    const StateSpace model(core, wishes);
    save_text(subcircuit(model, names), path);
    return model.outcome;
  });
}
