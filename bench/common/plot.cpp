#include "common/plot.hpp"

#include "common/process.hpp"
#include "library.hpp"

#include <fstream>
#include <sstream>

namespace bench {

Plot::Plot(int width, int height) {
  command(cli::join("set terminal pngcairo size ", width, ",", height, " font 'sans,10'"));
  command("set encoding utf8; set grid lt 1 lw 0.5 lc rgb '#e0e0e0'");
  command("set palette defined (0 '#30205c', 1 '#2c6f8e', 2 '#3fb374', 3 '#f8e84a')");
  // The colors of Okabe and Ito, which color-blind readers can tell apart.
  int type = 0;
  for (const char *color : {"0072b2", "d55e00", "009e73", "cc79a7", "e69f00", "555555"}) {
    command(cli::join("set linetype ", ++type, " lc rgb '#", color, "' lw 1.6 ps 0.7"));
  }
}

std::string Plot::data(const Columns &columns) {
  std::string name = cli::join("$data", ++blocks_);
  std::ostringstream block;
  block << name << " << END\n";
  for (std::size_t row = 0; row < columns.front().size(); ++row) {
    for (const std::vector<double> &column : columns) {
      block << column[row] << ' ';
    }
    block << '\n';
  }
  command(block.str() + "END");
  return name;
}

void Plot::curves(const std::vector<std::string> &clauses) {
  std::string line;
  for (const std::string &clause : clauses) {
    line += (line.empty() ? "plot " : ", ") + clause;
  }
  command(line);
}

void Plot::draw(const std::filesystem::path &stem) const {
  const std::string script = stem.string() + ".gp";
  const auto write = [](const std::string &path, const std::string &contents) {
    if (!(std::ofstream(path, std::ios::binary) << contents << std::flush)) {
      cli::fail("cannot write ", path);
    }
  };
  write(script, script_);
  write(stem.string() + ".png", output_of({"gnuplot", std::filesystem::absolute(script)}));
}

} // namespace bench
