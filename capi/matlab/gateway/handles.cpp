#include "handles.hpp"

#include "failure.hpp"
#include "library.hpp"

#include <chrono>
#include <map>

namespace infgmres_mex {
namespace {

std::map<uint64_t, std::shared_ptr<Object>> objects;

// Counting on from the clock, a gateway that was loaded again never reuses a number.
uint64_t next_number() {
  static uint64_t number =
      std::chrono::nanoseconds(std::chrono::system_clock::now().time_since_epoch()).count();
  return ++number;
}

uint64_t read_number(const mxArray *number) {
  const bool valid = mxIsUint64(number) && mxGetNumberOfElements(number) == 1;
  return valid ? *static_cast<const uint64_t *>(mxGetData(number)) : 0;
}

} // namespace

Object::Object(Kind kind_of_handle, const Object *parent) : kind(kind_of_handle) {
  if (parent != nullptr) {
    rows = parent->rows;
    callbacks = parent->callbacks;
  }
}

Object::~Object() {
  switch (kind) {
  case Kind::problem:
    library().problem_destroy(static_cast<infgmres_problem *>(handle));
    break;
  case Kind::solver:
    library().solver_destroy(static_cast<infgmres_solver *>(handle));
    break;
  case Kind::solution:
    library().solution_destroy(static_cast<infgmres_solution *>(handle));
    break;
  case Kind::family:
    library().family_destroy(static_cast<infgmres_family *>(handle));
    break;
  }
}

Callback *Object::keep(const Callback &callback) {
  callbacks.push_back(std::make_shared<Callback>(callback));
  return callbacks.back().get();
}

Array publish(const std::shared_ptr<Object> &object) {
  Array result(mxCreateNumericMatrix(1, 1, mxUINT64_CLASS, mxREAL));
  const uint64_t number = next_number();
  *static_cast<uint64_t *>(mxGetData(result.get())) = number;
  objects[number] = object;
  return result;
}

std::shared_ptr<Object> look_up(const mxArray *number, Kind kind) {
  const auto found = objects.find(read_number(number));
  if (found == objects.end() || found->second->kind != kind) {
    throw Failure("INFGMRES_ERROR_STALE_HANDLE",
                  "the object was deleted, or is a problem or solver from a MAT-file or another "
                  "process, to which only solutions can travel");
  }
  return found->second;
}

void release(const mxArray *number) { objects.erase(read_number(number)); }

void release_all() { objects.clear(); }

size_t live_objects() { return objects.size(); }

} // namespace infgmres_mex
