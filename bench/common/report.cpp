#include "common/report.hpp"

#include <array>
#include <cstdio>
#include <fstream>

namespace bench {
namespace {

std::string formatted(const char *format, double value) {
  std::array<char, 400> text{};
  std::snprintf(text.data(), text.size(), format, value);
  return text.data();
}

} // namespace

std::string figure(double value) { return formatted(value >= 100 ? "%.0f" : "%.3g", value); }

void Report::line(const std::string &text) {
  text_ += text + '\n';
  std::puts(text.c_str());
  std::fflush(stdout);
}

void Report::paragraph(const std::string &text) { line(text_.empty() ? text : '\n' + text); }

void Report::table(const Cells &columns) {
  line("");
  row(columns);
  row(Cells(columns.size(), "---"));
}

void Report::row(const Cells &cells) {
  std::string text = "|";
  for (const std::string &cell : cells) {
    text += join(" ", cell, " |");
  }
  line(text);
}

void Report::timings() {
  table({"Method", "Set-up (s)", "All values (s)", "Total (s)", "True residual", "Work"});
}

void Report::timing(const std::string &method, const Timing &timing, double tolerance) {
  row({method, figure(timing.setup), figure(timing.solutions), figure(timing.total()),
       checked_residual(method, timing.residual, tolerance), timing.work});
}

std::string Report::checked_residual(const std::string &method, double residual, double tolerance) {
  std::string text = formatted("%.1e", residual);
  if (!(residual <= tolerance)) {
    failure(join(method, " has the residual ", text, ", above ", tolerance));
    text += " (too large)";
  }
  return text;
}

void Report::at_least(const std::string &what, double measured, double target) {
  targets_.push_back(
      {what, "≥ " + figure(target), figure(measured), measured >= target ? "met" : "**missed**"});
}

void Report::at_most(const std::string &what, double measured, double target) {
  targets_.push_back(
      {what, "≤ " + figure(target), figure(measured), measured <= target ? "met" : "**missed**"});
}

void Report::not_measured(const std::string &what, const std::string &why) {
  targets_.push_back({what, "", "", "not measured: " + why});
}

void Report::finish(const std::filesystem::path &file) {
  if (!targets_.empty()) {
    heading("Targets");
    table({"Ratio", "Target", "Measured", "Result"});
    for (const Cells &target : targets_) {
      row(target);
    }
  }
  if (failed()) {
    heading("Failures\n");
    for (const std::string &what : failures_) {
      line("- " + what);
    }
  }
  if (!(std::ofstream(file) << text_ << std::flush)) {
    fail("cannot write ", file.string());
  }
}

} // namespace bench
