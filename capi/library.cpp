// The entry points that take no handle.
#include "boundary.hpp"

using namespace infgmres;
using namespace infgmres::capi;

const char *infgmres_version() { return INFGMRES_VERSION_TEXT; }

const char *infgmres_status_name(int status) {
#define INFGMRES_NAMED(constant)                                                                   \
  case constant:                                                                                   \
    return #constant
  switch (status) {
    INFGMRES_NAMED(INFGMRES_OK);
    INFGMRES_NAMED(INFGMRES_WARNING_RESIDUAL);
    INFGMRES_NAMED(INFGMRES_WARNING_MAX_STEPS);
    INFGMRES_NAMED(INFGMRES_WARNING_ROUNDING_FLOOR);
    INFGMRES_NAMED(INFGMRES_WARNING_MAX_MEMORY);
    INFGMRES_NAMED(INFGMRES_WARNING_SINGULAR_TARGET);
    INFGMRES_NAMED(INFGMRES_WARNING_COEFFICIENT);
    INFGMRES_NAMED(INFGMRES_WARNING_STOPPED);
    INFGMRES_NAMED(INFGMRES_WARNING_INNER_TOLERANCE);
    INFGMRES_NAMED(INFGMRES_WARNING_ACCURACY);
    INFGMRES_NAMED(INFGMRES_WARNING_MISFIT);
    INFGMRES_NAMED(INFGMRES_WARNING_WIDE_RANGE);
    INFGMRES_NAMED(INFGMRES_ERROR_ARGUMENT);
    INFGMRES_NAMED(INFGMRES_ERROR_EXPRESSION);
    INFGMRES_NAMED(INFGMRES_ERROR_OPTION);
    INFGMRES_NAMED(INFGMRES_ERROR_STATE);
    INFGMRES_NAMED(INFGMRES_ERROR_COMPLEX_RESULT);
    INFGMRES_NAMED(INFGMRES_ERROR_COEFFICIENT);
    INFGMRES_NAMED(INFGMRES_ERROR_CALLBACK);
    INFGMRES_NAMED(INFGMRES_ERROR_SINGULAR);
    INFGMRES_NAMED(INFGMRES_ERROR_INNER_SOLVER);
    INFGMRES_NAMED(INFGMRES_ERROR_OUT_OF_MEMORY);
    INFGMRES_NAMED(INFGMRES_ERROR_FILE);
    INFGMRES_NAMED(INFGMRES_ERROR_FORMAT);
    INFGMRES_NAMED(INFGMRES_ERROR_LIMIT);
    INFGMRES_NAMED(INFGMRES_ERROR_INTERNAL);
    INFGMRES_NAMED(INFGMRES_ERROR_PARAMETER);
    INFGMRES_NAMED(INFGMRES_ERROR_OUT_OF_RANGE);
  default:
    return "INFGMRES_UNKNOWN";
  }
#undef INFGMRES_NAMED
}

int64_t infgmres_option_count() { return std::ssize(settings()); }

int infgmres_option_describe(int64_t index, const char **name, const char **type,
                             const char **initial, const char **help) {
  return guarded(__func__, [&] {
    if (index < 0 || index >= infgmres_option_count()) {
      fail(INFGMRES_ERROR_ARGUMENT, "index is ", index, ", outside 0..",
           infgmres_option_count() - 1);
    }
    const Setting &setting = settings()[index];
    for (const auto &[result, text] :
         {std::pair(name, setting.name), std::pair(type, setting.type_name()),
          std::pair(initial, setting.initial), std::pair(help, setting.help)}) {
      if (result != nullptr) {
        *result = text;
      }
    }
  });
}
