// The host never sees a pointer: it holds a number, which is looked up here at every call.
#pragma once

#include "arrays.hpp"

namespace infgmres_mex {

enum class Kind { problem, solver, solution, family };

// The context of a C callback. The function handle itself stays in the package's object, where the
// host's garbage collector sees it, and is reached by its slot.
struct Callback {
  int64_t slot;
  int64_t rows;
  bool complex;
};

struct Object {
  Object(Kind kind_of_handle, const Object *parent);
  Object(const Object &) = delete;
  Object &operator=(const Object &) = delete;
  ~Object();

  // A context that lives as long as this object and those made from it.
  Callback *keep(const Callback &callback);

  Kind kind;
  void *handle = nullptr;
  int64_t rows = 0; // of the problem
  std::vector<std::shared_ptr<Callback>> callbacks;
  // A callback can call back in. These tell what the calls further up the stack are doing.
  int users = 0;
  bool changing = false;
};

// Registers the object, and returns its number.
Array publish(const std::shared_ptr<Object> &object);

// Throws if the number is stale, or is that of another kind of object.
std::shared_ptr<Object> look_up(const mxArray *number, Kind kind);

// Stale numbers are ignored. An object that a call is using lasts until that call ends.
void release(const mxArray *number);
void release_all();
size_t live_objects();

} // namespace infgmres_mex
