#include "commands.hpp"

namespace infgmres_mex {
namespace {

// Gives a cell array with a column for each option: its name, type, default and help.
void options(Call &call) {
  const int64_t count = library().option_count();
  Array table(mxCreateCellMatrix(4, count));
  for (int64_t index = 0; index < count; ++index) {
    const char *fields[4] = {};
    call.check(library().option_describe(index, fields, fields + 1, fields + 2, fields + 3));
    for (int row = 0; row < 4; ++row) {
      mxSetCell(table.get(), 4 * index + row, mxCreateString(fields[row]));
    }
  }
  call.give(std::move(table));
}

Commands all_commands() {
  Commands commands = {
      {"options", options},
      {"version", [](Call &c) { c.give(make_text(library().version())); }},
      {"release", [](Call &c) { release(c.next()); }},
      {"live_objects", [](Call &c) { c.give(make_real(live_objects())); }},
      {"interleaved", [](Call &c) { c.give(make_real(MX_HAS_INTERLEAVED_COMPLEX)); }},
  };
  commands.merge(problem_commands());
  commands.merge(solver_commands());
  commands.merge(design_commands());
  commands.merge(family_commands());
  commands.merge(solution_commands());
  commands.merge(mode_commands());
  return commands;
}

} // namespace

void run_command(const std::string &name, Call &call) {
  static const Commands commands = all_commands();
  const auto command = commands.find(name);
  require(command != commands.end(),
          "the gateway has no command '" + name + "'; run infgmres.build again");
  command->second(call);
}

} // namespace infgmres_mex
