// One call of the gateway: its arguments, its results, and the objects that it is using.
#pragma once

#include "failure.hpp"
#include "handles.hpp"
#include "library.hpp"

#include <exception>

namespace infgmres_mex {

class Call {
public:
  // dispatch is the function handle through which callbacks reach the user's functions.
  Call(const mxArray *dispatch, const mxArray *const *arguments, int count);
  Call(const Call &) = delete;
  Call &operator=(const Call &) = delete;
  ~Call();

  // The innermost call in progress, or nullptr.
  static Call *current();

  // Each of these takes the next argument.
  const mxArray *next();
  const mxArray *dense(const std::string &what);
  std::string text(const std::string &what) { return read_text(next(), what); }
  int64_t integer(const std::string &what) { return to_integer(read_real(next(), what), what); }
  const infgmres_problem *problem();
  const infgmres_solver *solver();
  const infgmres_solution *solution();
  const infgmres_family *family();
  infgmres_problem *problem_to_change();
  infgmres_solver *solver_to_change();

  // The object whose handle was taken.
  Object &object() { return *object_; }

  // Throws for an error or a failed callback, and notes a warning.
  void check(int status);

  void give(Array result) { results.push_back(std::move(result)); }

  // Gives the handle that make(&handle) creates.
  template <class Handle, class Make> Object &give_new(Kind kind, const Make &make) {
    const auto made = std::make_shared<Object>(kind, object_.get());
    Handle *handle = nullptr;
    const int status = make(&handle);
    made->handle = handle;
    check(status);
    give(publish(made));
    return *made;
  }

  const mxArray *const dispatch;
  std::vector<Array> results;
  std::string status_name;
  std::string message;
  std::exception_ptr callback_failure;
  Array user_error;       // what the user's function threw
  Array forgivable_error; // the same, if the library may go on in spite of it

private:
  void *take(Kind kind, bool change);

  const mxArray *const *arguments_;
  int remaining_;
  Call *outer_;
  std::shared_ptr<Object> object_;
  bool changes_ = false;
};

} // namespace infgmres_mex
