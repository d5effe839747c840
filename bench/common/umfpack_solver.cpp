// UMFPACK takes our rows for its columns, so it solves with its transpose.
#include "common/umfpack_solver.hpp"

#include <umfpack.h>

namespace bench {
namespace {

void require(int status) {
  if (status < 0) {
    fail("UMFPACK failed with status ", status);
  }
}

} // namespace

Umfpack::Umfpack(const Workload &workload, Choices choices)
    : workload_(workload), assembler_(workload), rhs_(right_hand_sides(workload)),
      control_(UMFPACK_CONTROL) {
  umfpack_di_defaults(control_.data());
  control_[UMFPACK_IRSTEP] = 0;
  control_[UMFPACK_ORDERING] = choices.metis ? UMFPACK_ORDERING_METIS : UMFPACK_ORDERING_AMD;
  control_[UMFPACK_STRATEGY] =
      choices.symmetric ? UMFPACK_STRATEGY_SYMMETRIC : UMFPACK_STRATEGY_UNSYMMETRIC;

  std::vector<double> values;
  assembler_.fill(workload.band(1)[0], values);
  const int *offsets = assembler_.offsets().data();
  const int *columns = assembler_.columns().data();
  const int n = static_cast<int>(workload.n);
  require(workload.complex ? umfpack_zi_symbolic(n, n, offsets, columns, values.data(), nullptr,
                                                 &symbolic_, control_.data(), nullptr)
                           : umfpack_di_symbolic(n, n, offsets, columns, values.data(), &symbolic_,
                                                 control_.data(), nullptr));
}

Umfpack::~Umfpack() {
  (workload_.complex ? umfpack_zi_free_symbolic : umfpack_di_free_symbolic)(&symbolic_);
}

Umfpack::Factors Umfpack::factor(double mu) const {
  std::vector<double> values;
  assembler_.fill(mu, values);
  const int *offsets = assembler_.offsets().data();
  const int *columns = assembler_.columns().data();
  void *numeric = nullptr;
  if (workload_.complex) {
    require(umfpack_zi_numeric(offsets, columns, values.data(), nullptr, symbolic_, &numeric,
                               control_.data(), nullptr));
    return {numeric, [](void *factors) { umfpack_zi_free_numeric(&factors); }};
  }
  require(umfpack_di_numeric(offsets, columns, values.data(), symbolic_, &numeric, control_.data(),
                             nullptr));
  return {numeric, [](void *factors) { umfpack_di_free_numeric(&factors); }};
}

void Umfpack::solve(const Factors &factors, const double *rhs, double *x) const {
  require(workload_.complex
              ? umfpack_zi_solve(UMFPACK_Aat, nullptr, nullptr, nullptr, nullptr, x, nullptr, rhs,
                                 nullptr, factors.get(), control_.data(), nullptr)
              : umfpack_di_solve(UMFPACK_Aat, nullptr, nullptr, nullptr, x, rhs, factors.get(),
                                 control_.data(), nullptr));
}

void Umfpack::solve(double mu, double *x) const {
  const Factors factors = factor(mu);
  const Index length = workload_.doubles() / workload_.loads;
  for (Index load = 0; load < workload_.loads; ++load) {
    solve(factors, &rhs_[load * length], x + load * length);
  }
}

} // namespace bench
