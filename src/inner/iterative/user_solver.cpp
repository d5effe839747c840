#include "inner/iterative/user_solver.hpp"

#include "linalg/norms.hpp"

#include <algorithm>
#include <array>

namespace infgmres {
namespace {

class UserSolver final : public InnerSolver {
public:
  UserSolver(InnerCallback callback, Complex center, LinearOperator apply, Index rows, bool complex,
             Machine &machine)
      : callback_(callback), center_(center), apply_(std::move(apply)), machine_(machine) {
    residual_.reshape(rows, complex);
  }

  InnerReport solve(const double *rhs, double *x, double tolerance) override {
    const Index doubles = residual_.doubles();
    Index iterations = 0;
    call_inner_callback(center_, {x, x + doubles}, machine_.communicator, [&](const double *sigma) {
      return callback_.solve(callback_.context, sigma, tolerance, rhs, x, &iterations,
                             residual_.complex() ? INFGMRES_COMPLEX : 0);
    });
    apply_(x, residual_.data());
    add_multiple(-1.0, {rhs, residual_.rows(), residual_.complex()}, residual_);
    std::array squares{sum_of_squares(residual_.data(), doubles), sum_of_squares(rhs, doubles)};
    machine_.communicator.sum(squares);
    return {std::clamp<Index>(iterations, 0, Index{1} << 40), std::sqrt(squares[0] / squares[1])};
  }

  [[nodiscard]] Index bytes() const override { return residual_.bytes(); }

private:
  InnerCallback callback_;
  Complex center_;
  LinearOperator apply_;
  Machine &machine_;
  Vector residual_;
};

} // namespace

void call_inner_callback(Complex center, std::span<double> x, Communicator &communicator,
                         const std::function<int(const double *sigma)> &call) {
  std::ranges::fill(x, 0.0);
  const bool succeeded = communicator.attempt([&] {
    const int code = call(std::array{center.real(), center.imag()}.data());
    if (code != 0 || std::isnan(sum_of_squares(x.data(), std::ssize(x), 0.0))) {
      fail(INFGMRES_ERROR_CALLBACK, "the inner solver callback ",
           code != 0 ? join("failed with code ", code) : "returned NaN or Inf", " at the center ",
           center);
    }
  });
  if (!succeeded) {
    std::ranges::fill(x, 0.0);
  }
}

std::unique_ptr<InnerSolver> make_user_solver(InnerCallback callback, Complex center,
                                              LinearOperator apply, Index rows, bool complex,
                                              Machine &machine) {
  return std::make_unique<UserSolver>(callback, center, std::move(apply), rows, complex, machine);
}

} // namespace infgmres
