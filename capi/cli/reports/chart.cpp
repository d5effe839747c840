#include "reports/chart.hpp"

#include "library.hpp"

#ifdef HAVE_CAIRO
#include "reports/axis.hpp"

#include <cairo-svg.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace cli {
namespace {

// In points.
constexpr double page_width = 720;
constexpr double page_height = 560;
constexpr double left = 64;
constexpr double right = page_width - 24;
constexpr double top = 14;
constexpr double bottom = page_height - 42;
constexpr double legend_height = 18;
constexpr double panel_gap = 16;

// The colors of Okabe and Ito, which color-blind readers can tell apart.
constexpr std::array<unsigned, most_curves> colors{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7,
                                                   0xe69f00, 0x56b4e9, 0x000000, 0x999999};
constexpr unsigned ink = 0x222222;

using Surface = std::unique_ptr<cairo_surface_t, void (*)(cairo_surface_t *)>;

void require_success(cairo_status_t status) {
  if (status != CAIRO_STATUS_SUCCESS) {
    fail("cannot draw the plot: ", cairo_status_to_string(status));
  }
}

cairo_status_t append_bytes(void *text, const unsigned char *bytes, unsigned length) noexcept {
  try {
    static_cast<std::string *>(text)->append(bytes, bytes + length);
    return CAIRO_STATUS_SUCCESS;
  } catch (const std::bad_alloc &) {
    return CAIRO_STATUS_NO_MEMORY;
  }
}

Axis vertical_axis(const Panel &panel) {
  if (panel.scale == Panel::Scale::degrees) {
    return Axis::degrees();
  }
  std::vector<double> all;
  for (const Curve &curve : panel.curves) {
    all.insert(all.end(), curve.y.begin(), curve.y.end());
  }
  return Axis::logarithmic(all, true);
}

class Painter {
public:
  Painter(const Surface &surface, const Chart &chart, double magnification)
      : context_(cairo_create(surface.get()), cairo_destroy), pen_(context_.get()), chart_(chart),
        across_(chart.logarithmic ? Axis::logarithmic(chart.x, false) : Axis::linear(chart.x)) {
    cairo_scale(pen_, magnification, magnification);
  }

  void paint() {
    set_color(0xffffff);
    cairo_paint(pen_);
    cairo_select_font_face(pen_, "sans-serif", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(pen_, 11);
    cairo_set_line_join(pen_, CAIRO_LINE_JOIN_ROUND);
    double shares = 0;
    for (const Panel &panel : chart_.panels) {
      shares += panel.height;
    }
    double y = top;
    const double room = bottom - top + panel_gap;
    for (const Panel &panel : chart_.panels) {
      const double end = y + room * panel.height / shares - panel_gap;
      paint_panel(panel, paint_legend(panel, y), end);
      y = end + panel_gap;
    }
    for (const Tick &tick : across_.ticks()) {
      write(tick.text, x_of(tick.value), bottom + 12, 0.5);
    }
    write(chart_.label, (left + right) / 2, bottom + 30, 0.5);
    require_success(cairo_status(pen_));
  }

private:
  [[nodiscard]] double x_of(double value) const {
    return left + (right - left) * across_.fraction(value);
  }

  void set_color(unsigned rgb) {
    const auto part = [&](unsigned shift) { return (rgb >> shift & 0xFFU) / 255.0; };
    cairo_set_source_rgb(pen_, part(16), part(8), part(0));
  }

  void stroke(unsigned color, double width) {
    set_color(color);
    cairo_set_line_width(pen_, width);
    cairo_stroke(pen_);
  }

  void line(double x0, double y0, double x1, double y1, unsigned color, double width) {
    cairo_move_to(pen_, x0, y0);
    cairo_line_to(pen_, x1, y1);
    stroke(color, width);
  }

  double width_of(const std::string &text) {
    cairo_text_extents_t extents{};
    cairo_text_extents(pen_, text.c_str(), &extents);
    return extents.x_advance;
  }

  // That fraction of the text's width lies before x, and its middle is at y.
  void write(const std::string &text, double x, double y, double before) {
    set_color(ink);
    cairo_move_to(pen_, x - before * width_of(text), y + 4);
    cairo_show_text(pen_, text.c_str());
    cairo_new_path(pen_);
  }

  // Returns where the panel starts.
  double paint_legend(const Panel &panel, double y) {
    if (panel.curves[0].name.empty()) {
      return y;
    }
    double x = left;
    for (std::size_t k = 0; k < panel.curves.size(); ++k) {
      const double width = 36 + width_of(panel.curves[k].name);
      if (x + width > right) {
        x = left;
        y += legend_height;
      }
      line(x, y + 3, x + 16, y + 3, colors[k], 2);
      write(panel.curves[k].name, x + 20, y + 3, 0);
      x += width;
    }
    return y + legend_height;
  }

  void paint_panel(const Panel &panel, double upper, double lower) {
    const Axis up = vertical_axis(panel);
    const auto grid_color = [](const Tick &tick) {
      return tick.text.empty() ? 0xf0f0f0 : 0xd4d4d4;
    };
    for (const Tick &tick : across_.ticks()) {
      line(x_of(tick.value), upper, x_of(tick.value), lower, grid_color(tick), 0.5);
    }
    for (const Tick &tick : up.ticks()) {
      const double y = lower + (upper - lower) * up.fraction(tick.value);
      line(left, y, right, y, grid_color(tick), 0.5);
      write(tick.text, left - 5, y, 1);
    }
    cairo_save(pen_);
    cairo_translate(pen_, 13, (upper + lower) / 2);
    cairo_rotate(pen_, -std::numbers::pi / 2);
    write(panel.label, 0, 0, 0.5);
    cairo_restore(pen_);

    cairo_rectangle(pen_, left, upper, right - left, lower - upper);
    stroke(ink, 0.7);
    for (std::size_t k = 0; k < panel.curves.size(); ++k) {
      trace(panel, panel.curves[k].y, up, upper, lower);
      stroke(colors[k], 1.1);
    }
  }

  // The line breaks at NaN, and where a phase wraps around. Few points are marked too.
  void trace(const Panel &panel, const std::vector<double> &values, const Axis &up, double upper,
             double lower) {
    constexpr std::size_t most_marked = 40;
    for (std::size_t k = 0; k < values.size(); ++k) {
      const double x = x_of(chart_.x[k]);
      const double y = lower + (upper - lower) * std::clamp(up.fraction(values[k]), 0.0, 1.0);
      const bool wraps = panel.scale == Panel::Scale::degrees && k > 0 &&
                         std::abs(values[k] - values[k - 1]) > 270;
      if (std::isnan(y) || wraps) {
        cairo_new_sub_path(pen_);
      }
      if (std::isnan(y)) {
        continue;
      }
      cairo_line_to(pen_, x, y);
      if (values.size() <= most_marked) {
        cairo_arc(pen_, x, y, 1, 0, 2 * std::numbers::pi);
        cairo_move_to(pen_, x, y);
      }
    }
  }

  std::unique_ptr<cairo_t, void (*)(cairo_t *)> context_;
  cairo_t *pen_;
  const Chart &chart_;
  Axis across_;
};

} // namespace

void require_drawing() {}

std::string draw_svg(const Chart &chart) {
  std::string bytes;
  {
    const Surface surface(
        cairo_svg_surface_create_for_stream(append_bytes, &bytes, page_width, page_height),
        cairo_surface_destroy);
    Painter(surface, chart, 1).paint();
    cairo_surface_finish(surface.get());
    require_success(cairo_surface_status(surface.get()));
  }
  return bytes;
}

std::string draw_png(const Chart &chart) {
  constexpr int pixels_per_point = 2;
  const Surface surface(cairo_image_surface_create(
                            CAIRO_FORMAT_RGB24, pixels_per_point * static_cast<int>(page_width),
                            pixels_per_point * static_cast<int>(page_height)),
                        cairo_surface_destroy);
  Painter(surface, chart, pixels_per_point).paint();
  std::string bytes;
  require_success(cairo_surface_write_to_png_stream(surface.get(), append_bytes, &bytes));
  return bytes;
}

} // namespace cli

#else

void cli::require_drawing() { fail("this command was built without cairo, which --plot needs"); }

std::string cli::draw_svg(const Chart &chart) { return draw_png(chart); }

std::string cli::draw_png(const Chart & /*chart*/) {
  require_drawing();
  return "";
}

#endif
