#include "response.hpp"

#include <algorithm>

namespace cli {

void Response::append(const Response &other, int64_t k) {
  loads = other.loads;
  outputs = other.outputs;
  const auto copy = [&](auto &to, const auto &from) {
    const int64_t length = std::ssize(from) / other.count();
    to.insert(to.end(), from.begin() + k * length, from.begin() + (k + 1) * length);
  };
  copy(mu, other.mu);
  copy(residuals, other.residuals);
  copy(norms, other.norms);
  copy(values, other.values);
  copy(errors, other.errors);
  copy(output_errors, other.output_errors);
  forms.resize(other.forms.size());
  for (std::size_t form = 0; form < forms.size(); ++form) {
    copy(forms[form].values, other.forms[form].values);
    copy(forms[form].errors, other.forms[form].errors);
  }
}

int64_t output_count(const Solution &solution) {
  return property(solution, "outputs") != 0 ? property(solution, "rows") : 0;
}

Response Evaluator::at(std::span<const Complex> mu) const {
  Response response;
  response.loads = property(solution, "columns");
  response.outputs = output_count(solution);
  response.mu.assign(mu.begin(), mu.end());
  const int64_t lines = response.count() * response.loads;
  response.residuals.resize(lines);
  response.norms.resize(lines);
  response.values.resize(lines * response.outputs);
  diagnostics.pass(infgmres_solution_norm(solution.get(), response.count(), doubles(mu.data()),
                                          response.norms.data(), response.residuals.data(),
                                          INFGMRES_COMPLEX));
  if (response.outputs > 0) {
    diagnostics.pass(infgmres_solution_evaluate(solution.get(), response.count(),
                                                doubles(mu.data()), doubles(response.values.data()),
                                                nullptr, INFGMRES_COMPLEX));
  }
  for (const Quadratic &quadratic : forms) {
    Response::Form form{std::vector<Complex>(lines), std::vector<double>(lines)};
    diagnostics.pass(infgmres_quadratic_evaluate(quadratic.get(), response.count(),
                                                 doubles(mu.data()), doubles(form.values.data()),
                                                 form.errors.data(), INFGMRES_COMPLEX));
    response.forms.push_back(std::move(form));
  }
  if (with_errors) {
    response.errors.resize(lines);
    response.output_errors.resize(response.values.size());
    // Its warnings are those above, or that there is no estimate, which Inf says too.
    check(infgmres_solution_error(
        solution.get(), response.count(), doubles(mu.data()), response.errors.data(),
        response.outputs > 0 ? response.output_errors.data() : nullptr, INFGMRES_COMPLEX));
  }
  return response;
}

void for_blocks(std::span<const Complex> mu, int64_t numbers_per_mu,
                const std::function<void(std::span<const Complex>)> &body) {
  constexpr int64_t numbers_per_block = 1 << 22;
  constexpr int64_t longest = 1 << 14;
  const std::size_t length = std::clamp<int64_t>(numbers_per_block / numbers_per_mu, 1, longest);
  for (std::size_t start = 0; start < mu.size(); start += length) {
    body(mu.subspan(start, std::min(length, mu.size() - start)));
  }
}

} // namespace cli
