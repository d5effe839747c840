#pragma once

#include "solution/solution.hpp"

#include <functional>
#include <istream>

// The bytes of a saved solution, as docs/file-format.md lays them out.
namespace infgmres {

using ByteSink = std::function<void(const char *bytes, std::size_t count)>;

void write_solution(const Solution &solution, const ByteSink &sink);

// The stream must be seekable. Messages call it `name`. No count in it is believed
// unless the stream is long enough for it.
Solution read_solution(std::istream &stream, const std::string &name, const Definitions &functions);

} // namespace infgmres
