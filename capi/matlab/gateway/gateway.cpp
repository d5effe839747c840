// [results, status, message, thrown] = infgmres_mex(command, dispatch, arguments...)
//
// Errors and warnings are returned, and infgmres.internal.call raises them. So the host never jumps
// out of code that owns something, even where the user has turned a warning into an error.
#include "commands.hpp"

namespace infgmres_mex {
namespace {

// Keeps `clear all` and `clear mex` from unloading the gateway while it runs or has live objects.
class StayLoaded {
public:
  StayLoaded() {
    if (!locked) {
      mexAtExit(release_all);
      mexLock();
      locked = true;
    }
  }
  StayLoaded(const StayLoaded &) = delete;
  StayLoaded &operator=(const StayLoaded &) = delete;
  ~StayLoaded() {
    if (Call::current() == nullptr && live_objects() == 0) {
      mexUnlock();
      locked = false;
    }
  }

private:
  static inline bool locked = false;
};

void load_library() {
  try {
    library();
  } catch (const std::runtime_error &error) {
    throw Failure("INFGMRES_ERROR_LIBRARY",
                  std::string("cannot load the library: ") + error.what());
  }
}

// The host's own exceptions, such as an interrupt, pass through.
void run(const mxArray *command, Call &call) {
  try {
    load_library();
    run_command(read_text(command, "the command"), call);
  } catch (const Failure &failure) {
    call.status_name = failure.status;
    call.message = failure.what();
  } catch (const std::bad_alloc &) {
    call.status_name = "INFGMRES_ERROR_OUT_OF_MEMORY";
    call.message = "out of memory";
  }
}

} // namespace
} // namespace infgmres_mex

void mexFunction(int nlhs, mxArray *plhs[], int nrhs, const mxArray *prhs[]) {
  using namespace infgmres_mex;
  if (nlhs != 4 || nrhs < 2) {
    mexErrMsgIdAndTxt("infgmres:argument", "this gateway is internal; see help infgmres.solve");
    return;
  }
  const StayLoaded stay_loaded;
  Call call(prhs[1], prhs + 2, nrhs - 2);
  run(prhs[0], call);
  plhs[0] = mxCreateCellMatrix(1, call.results.size());
  for (size_t i = 0; i < call.results.size(); ++i) {
    mxSetCell(plhs[0], i, call.results[i].release());
  }
  plhs[1] = mxCreateString(call.status_name.c_str());
  plhs[2] = mxCreateString(call.message.c_str());
  plhs[3] = call.user_error ? call.user_error.release() : mxCreateDoubleMatrix(0, 0, mxREAL);
}
