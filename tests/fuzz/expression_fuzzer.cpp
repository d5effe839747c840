#include "base/error.hpp"
#include "formula/expression.hpp"
#include "require.hpp"

#include <cstdint>
#include <string_view>

using namespace infgmres;

namespace {

// f(z) = 1 / (1 - z)
int geometric(void * /*context*/, const double *z, double scale, Index order, double *out) {
  require(is_finite(z[0]) && is_finite(z[1]), "a callback gets a finite point");
  require(scale > 0 && is_finite(scale), "a callback gets a positive scale");
  const Complex first = 1.0 / Complex(1 - z[0], -z[1]);
  Complex term = first;
  for (Index j = 0; j <= order; ++j, term *= scale * first) {
    as<Complex>(out)[j] = term;
  }
  return 0;
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size) {
  try {
    const Expression f({reinterpret_cast<const char *>(data), size},
                       {{"f", SeriesCallback{geometric}}});
    for (const Complex mu : {Complex(0), Complex(-2), Complex(0.5, 1)}) {
      const Complex value = f.value(mu);
      const std::vector<Complex> series = f.series(mu, 0.5, 5);
      require(series.size() == 6, "a series has order + 1 coefficients");
      // At a jump or a kink, the series is that of one side.
      require(!f.unreserved_built_in().empty() || !is_finite(value) || !is_finite(series[0]) ||
                  series[0] == value,
              "a series starts with the value");
    }
  } catch (const Error &error) {
    require(error.status() != INFGMRES_ERROR_EXPRESSION ||
                std::string_view(error.what()).find(" at column ") != std::string_view::npos,
            "a syntax error names its column");
  }
  return 0;
}
