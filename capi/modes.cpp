// Modes, and the reduced matrices that they come from.
#include "modes/modes.hpp"
#include "base/spelling.hpp"
#include "boundary.hpp"
#include "modes/reduced.hpp"

#include <array>

using namespace infgmres;
using namespace infgmres::capi;

struct infgmres_modes {
  Modes core;
};

namespace {

constexpr double default_tolerance = 1e-4;

Outcome find_modes(const infgmres_solution *solution, double tolerance, const double *s_per_mu,
                   infgmres_modes **modes) {
  infgmres_modes *&result = cleared("modes", modes);
  const Solution &core = as_swept(solution, "modes");
  if (!(tolerance >= 0 && tolerance < 1)) {
    fail(INFGMRES_ERROR_ARGUMENT, "tolerance is ", tolerance,
         ", but must be below 1 and above 0, or 0 for the default");
  }
  Modes found(core, tolerance > 0 ? tolerance : default_tolerance,
              s_per_mu != nullptr ? std::optional(checked_s_per_mu(s_per_mu)) : std::nullopt);
  Outcome outcome = std::move(found.outcome);
  result = new infgmres_modes{std::move(found)};
  return outcome;
}

} // namespace

int infgmres_solution_modes(const infgmres_solution *solution, double tolerance,
                            infgmres_modes **modes) {
  return guarded(__func__, [&] { return find_modes(solution, tolerance, nullptr, modes); });
}

int infgmres_solution_modes_with_time_factor(const infgmres_solution *solution, double tolerance,
                                             const double *s_per_mu, infgmres_modes **modes) {
  return guarded(__func__, [&] { return find_modes(solution, tolerance, s_per_mu, modes); });
}

int infgmres_modes_values(const infgmres_modes *modes, const char *name, int64_t capacity,
                          double *values, int64_t *count) {
  return guarded(__func__, [&] {
    constexpr auto names = std::to_array<std::string_view>(
        {"pole", "pole_imag", "frequency", "damping_ratio", "q", "residual", "share"});
    const std::vector<Mode> &all = required("modes", modes)->core.found;
    const Index place = find_name("name", required("name", name), names);
    required("values", values, checked_size("capacity", capacity, 0));
    *required("count", count) = std::ssize(all);
    for (Index i = 0; i < std::min(capacity, *count); ++i) {
      const Mode &mode = all[i];
      const double q = mode.damping_ratio == 0 ? infinity : 0.5 / mode.damping_ratio;
      values[i] =
          std::array{mode.pole.real(), mode.pole.imag(), mode.frequency, mode.damping_ratio, q,
                     mode.residual,    mode.share}[place];
    }
  });
}

int infgmres_modes_shapes(const infgmres_modes *modes, int64_t first, int64_t count,
                          double *shapes) {
  return guarded(__func__, [&] {
    const Modes &core = required("modes", modes)->core;
    const Index all = std::ssize(core.found);
    if (first < 0 || count < 0 || first > all || count > all - first) {
      fail(INFGMRES_ERROR_ARGUMENT, "first is ", first, " and count is ", count, ", but there are ",
           all, " modes, counted from 0");
    }
    core.write_shapes(first, count,
                      as<Complex>(required("shapes", shapes, count * core.distribution.rows)));
  });
}

void infgmres_modes_destroy(infgmres_modes *modes) { delete modes; }

int infgmres_solution_reduced(const infgmres_solution *solution, const double *mu, int64_t *rank,
                              double *ends, double *matrices, double *loads, double *basis,
                              int flags) {
  return guarded(__func__, [&] {
    const Solution &core = as_swept(solution, "a reduced model");
    const MuArray wish = checked_mu("mu", mu != nullptr ? 1 : 0, mu, flags);
    const Reduction reduction(core, mu != nullptr ? std::optional(wish[0]) : std::nullopt);
    const Span &span = core.spans[reduction.span];
    const Index size = *required("rank", rank) = span.model->rank();
    if (ends != nullptr) {
      std::ranges::copy(std::array{reduction.first, reduction.last}, as<Complex>(ends));
    }
    if (matrices != nullptr || loads != nullptr) {
      const Projection system = reduction.system(core);
      for (Index k = 0; k < std::ssize(system.terms) && matrices != nullptr; ++k) {
        std::ranges::copy(system.terms[k].all(), as<Complex>(matrices) + k * size * size);
      }
      if (loads != nullptr) {
        std::ranges::copy(system.loads.all(), as<Complex>(loads));
      }
    }
    for (Index j = 0; j < size && basis != nullptr && core.distribution.rows > 0; ++j) {
      const VectorView column = span.vectors.column(j);
      const Index rows = core.distribution.rows;
      convert(column.data, column.complex, rows, basis + 2 * j * rows, true);
    }
    return reduction.outcome;
  });
}

int infgmres_solution_coefficients(const infgmres_solution *solution, int64_t count,
                                   const double *mu, double *terms, double *rhs_terms, int flags) {
  return guarded(__func__, [&] {
    const Formulas &formulas = *required("solution", solution)->core.formulas;
    const MuArray points = checked_mu("mu", count, mu, flags);
    for (Index i = 0; i < count; ++i) {
      const Coefficients values = formulas.at(points[i]);
      if (terms != nullptr) {
        std::ranges::copy(values.terms, as<Complex>(terms) + i * std::ssize(values.terms));
      }
      if (rhs_terms != nullptr) {
        std::ranges::copy(values.loads, as<Complex>(rhs_terms) + i * std::ssize(values.loads));
      }
    }
  });
}
