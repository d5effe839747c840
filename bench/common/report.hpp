#pragma once

#include "common/timing.hpp"
#include "common/workload.hpp"

namespace bench {

// To three digits.
std::string figure(double value);

// Markdown, printed as it comes and written to a file at the end.
class Report {
public:
  using Cells = std::vector<std::string>;

  void heading(const std::string &title) { paragraph("## " + title); }
  void paragraph(const std::string &text);
  void table(const Cells &columns);
  void row(const Cells &cells);

  // A table of methods. Each row has its residual checked.
  void timings();
  void timing(const std::string &method, const Timing &timing, double tolerance);
  // Returns the text of a cell.
  std::string checked_residual(const std::string &method, double residual, double tolerance);

  // Lines of the table of targets.
  void at_least(const std::string &what, double measured, double target);
  void at_most(const std::string &what, double measured, double target);
  void not_measured(const std::string &what, const std::string &why);

  // A wrong answer or an error. Unlike a missed target, it fails the command.
  void failure(const std::string &what) { failures_.push_back(what); }
  [[nodiscard]] bool failed() const { return !failures_.empty(); }

  // Adds the targets and the failures.
  void finish(const std::filesystem::path &file);

private:
  void line(const std::string &text);

  std::string text_;
  std::vector<Cells> targets_;
  std::vector<std::string> failures_;
};

} // namespace bench
