#pragma once

#include <span>
#include <string>
#include <vector>

namespace cli {

struct Tick {
  double value;
  std::string text; // empty for a minor one
};

class Axis {
public:
  // Each covers the values that it can show.
  static Axis linear(std::span<const double> values);
  static Axis logarithmic(std::span<const double> values, bool whole_decades);
  static Axis degrees();

  // From 0 at one end to 1 at the other, or NaN.
  [[nodiscard]] double fraction(double value) const;
  [[nodiscard]] const std::vector<Tick> &ticks() const { return ticks_; }

private:
  Axis(double low, double high, bool in_decades)
      : low_(low), high_(high), in_decades_(in_decades) {}

  void add_even_ticks(double low, double high);
  void add_decade_ticks();

  double low_;
  double high_;
  bool in_decades_; // the ends are logarithms
  std::vector<Tick> ticks_;
};

} // namespace cli
