#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace bench {

using Columns = std::vector<std::vector<double>>;

// A gnuplot script with its data inside.
class Plot {
public:
  Plot(int width, int height);

  // Adds the columns, all of one length, and returns the name by which commands refer to them.
  std::string data(const Columns &columns);
  void command(const std::string &line) { script_ += line + '\n'; }
  // Each curve is a clause of gnuplot's plot command.
  void curves(const std::vector<std::string> &clauses);

  // Writes STEM.gp, and has gnuplot turn it into STEM.png.
  void draw(const std::filesystem::path &stem) const;

private:
  std::string script_;
  int blocks_ = 0;
};

} // namespace bench
