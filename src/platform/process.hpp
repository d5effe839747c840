#pragma once

#include <cstddef>
#include <optional>

namespace platform {

void *find_symbol(const char *name);

// A C function of any library that could answer our calls, or null.
template <class Function> Function *find_function(const char *name) {
  return reinterpret_cast<Function *>(find_symbol(name));
}

// The handler runs in the child of every later fork, where no other thread has survived.
bool after_fork(void (*handler)());

// In bytes, as `ulimit -v` or `ulimit -d` sets it.
std::optional<std::size_t> address_space_limit();
bool has_address_space(std::size_t bytes);

// For a program's main. A closed pipe or a file size limit then fails one write, and no more.
void ignore_write_signals();

// For a program's main: starts it afresh with that environment variable. Returns if the variable is
// set already, or if the system cannot do it.
void restart_with(const char *variable, const char *value, char **arguments);

} // namespace platform
