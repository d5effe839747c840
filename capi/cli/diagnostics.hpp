#pragma once

#include <functional>
#include <string>
#include <vector>

namespace cli {

// Prints errors and warnings to standard error, and keeps the exit code.
class Diagnostics {
public:
  // Reports what the step throws, so that one failed step does not cost the results of the others.
  // Returns whether the step came to its end.
  bool attempt(const std::function<void()> &step);

  // Throws for an error. Of the warnings it prints the first, which the later ones follow from.
  void pass(int status);

  void warn(std::string_view cause);

  [[nodiscard]] int exit_code() const { return failed_ ? 2 : (warned_ ? 1 : 0); }

private:
  std::string last_warning_;
  bool warned_ = false;
  bool failed_ = false;
};

// Says what was understood, where the user may have meant something else. The exit code stays.
void note(const std::string &remark);
void note_all(const std::vector<std::string> &remarks);

} // namespace cli
