#include "library.hpp"

#include <dlfcn.h>

#include <stdexcept>

// infgmres.build gives each copy a new name, since the loader would answer a name that it knows
// with the old copy.
#ifndef INFGMRES_MEX_MODULE
#define INFGMRES_MEX_MODULE infgmres_isolated
#endif
#define INFGMRES_MEX_QUOTED(word) #word
#define INFGMRES_MEX_TEXT(macro) INFGMRES_MEX_QUOTED(macro)

namespace infgmres_mex {
namespace {

// With RTLD_DEEPBIND the module and its dependencies look for dgemm_ and the like among themselves
// first. The same goes for operator delete, while a libstdc++.so that the host has loaded keeps the
// host's operator new, so a std::string would be made by one allocator and freed by another. Hence
// the module holds a private C++ runtime. It also sends malloc and free back to the host's.
#ifdef RTLD_DEEPBIND
constexpr int own_symbols_first = RTLD_DEEPBIND;
#else
constexpr int own_symbols_first = 0;
#endif

void *open_module() {
  // It is never closed: BLAS threads and thread-local destructors outlive the gateway.
  void *module = dlopen(library_path().c_str(), RTLD_NOW | RTLD_LOCAL | own_symbols_first);
  if (module == nullptr) {
    throw std::runtime_error(dlerror());
  }
  return module;
}

template <class Function> void find(void *module, const char *name, Function &function) {
  function = reinterpret_cast<Function>(dlsym(module, name));
  if (function == nullptr) {
    throw std::runtime_error(library_path() + " has no function " + name);
  }
}

} // namespace

std::string library_path() {
  static const char anchor = 0;
  Dl_info binary{};
  if (dladdr(&anchor, &binary) == 0) {
    throw std::runtime_error("the gateway cannot find its own file");
  }
  const std::string path = binary.dli_fname;
  return path.substr(0, path.rfind('/') + 1) + INFGMRES_MEX_TEXT(INFGMRES_MEX_MODULE) ".so";
}

Library find_functions(void *module) {
  Library functions{};
#define INFGMRES_MEX_FIND(name) find(module, "infgmres_" #name, functions.name);
  INFGMRES_MEX_FUNCTIONS(INFGMRES_MEX_FIND)
#undef INFGMRES_MEX_FIND
  return functions;
}

const Library &library() {
  static const Library functions = find_functions(open_module());
  return functions;
}

} // namespace infgmres_mex
