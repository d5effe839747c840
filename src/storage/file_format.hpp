#pragma once

#include "solution/solution.hpp"

#include <functional>
#include <istream>

// The bytes of a saved solution, as docs/file-format.md lays them out.
namespace infgmres {

using ByteSink = std::function<void(const char *bytes, std::size_t count)>;

void write_solution(const Solution &solution, const ByteSink &sink);

class FileReader;
class FileWriter;
void write_labels(FileWriter &file, const Solution &solution);
// The solution has its shape.
void read_labels(FileReader &file, Solution &solution);

// Which rows a file holds, and of which run. All are 0 before format 4.
struct PartHeader {
  Index global_rows = 0;
  Index first_row = 0;
  std::uint64_t run_id = 0;
};
// An empty part comes last, so that it shares its first row with no other.
inline Index saved_first_row(const Distribution &own) {
  return own.rows > 0 ? own.first_row : own.global_rows;
}
PartHeader read_part_header(std::istream &stream, const std::string &name);

// The stream must be seekable. Messages call it `name`. No count in it is believed
// unless the stream is long enough for it.
Solution read_solution(std::istream &stream, const std::string &name, const Definitions &functions);

} // namespace infgmres
