// Panels of curves above each other, over one horizontal axis.
#pragma once

#include <string>
#include <vector>

namespace cli {

struct Curve {
  std::string name; // for the legend, which lists the curves of panels that have several
  std::vector<double> y;
};

struct Panel {
  enum class Scale { logarithmic, degrees };

  std::string label;
  Scale scale = Scale::logarithmic;
  double height = 1; // its share
  std::vector<Curve> curves;
};

struct Chart {
  std::string label;
  bool logarithmic = false;
  std::vector<double> x; // rising
  std::vector<Panel> panels;
};

inline constexpr int most_curves = 8;

// Throws if this build cannot draw.
void require_drawing();

// The bytes of the file.
std::string draw_svg(const Chart &chart);
std::string draw_png(const Chart &chart);

} // namespace cli
