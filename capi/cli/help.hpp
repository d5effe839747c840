#pragma once

#include <string>
#include <vector>

namespace cli {

// An entry of the library's table of options and counters.
struct OptionEntry {
  const char *name = nullptr;
  const char *type = nullptr;
  const char *initial = nullptr;
  const char *help = nullptr;
};

std::vector<OptionEntry> counters();

std::string help_text();
std::string options_text();
std::string options_markdown();

} // namespace cli
