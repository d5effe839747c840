#include "call.hpp"

namespace infgmres_mex {
namespace {

Call *innermost = nullptr;

} // namespace

Call::Call(const mxArray *dispatcher, const mxArray *const *arguments, int count)
    : dispatch(dispatcher), arguments_(arguments), remaining_(count), outer_(innermost) {
  innermost = this;
}

Call::~Call() {
  if (object_) {
    --object_->users;
    object_->changing = object_->changing && !changes_;
  }
  innermost = outer_;
}

Call *Call::current() { return innermost; }

const mxArray *Call::next() {
  require(remaining_ > 0, "too few arguments");
  --remaining_;
  return *arguments_++;
}

const mxArray *Call::dense(const std::string &what) {
  const mxArray *array = next();
  require(is_dense(array), what + " must be numeric");
  return array;
}

void *Call::take(Kind kind, bool change) {
  std::shared_ptr<Object> found = look_up(next(), kind);
  if (change ? found->users > 0 : found->changing) {
    throw Failure("INFGMRES_ERROR_STATE", "a callback cannot change the object that called it, and "
                                          "only a progress function can read a running solver");
  }
  object_ = std::move(found);
  ++object_->users;
  object_->changing = changes_ = change;
  return object_->handle;
}

const infgmres_problem *Call::problem() {
  return static_cast<infgmres_problem *>(take(Kind::problem, false));
}

const infgmres_solver *Call::solver() {
  return static_cast<infgmres_solver *>(take(Kind::solver, false));
}

const infgmres_solution *Call::solution() {
  return static_cast<infgmres_solution *>(take(Kind::solution, false));
}

const infgmres_family *Call::family() {
  return static_cast<infgmres_family *>(take(Kind::family, false));
}

infgmres_problem *Call::problem_to_change() {
  return static_cast<infgmres_problem *>(take(Kind::problem, true));
}

infgmres_solver *Call::solver_to_change() {
  return static_cast<infgmres_solver *>(take(Kind::solver, true));
}

void Call::check(int status) {
  if (callback_failure) {
    std::rethrow_exception(callback_failure);
  }
  if (status == INFGMRES_ERROR_CALLBACK && forgivable_error) {
    user_error = std::move(forgivable_error);
  }
  if (status < 0) {
    throw Failure(library().status_name(status), library().last_error());
  }
  if (status > 0) {
    status_name = library().status_name(status);
    message = library().last_error();
  }
}

} // namespace infgmres_mex
