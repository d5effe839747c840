#include "mu_values.hpp"

#include "diagnostics.hpp"
#include "formats/export.hpp"
#include "mu_file.hpp"

#include <algorithm>
#include <cmath>

namespace cli {
namespace {

using formats::parse_number;

void check_room(const MuValues &mu, double count, const std::string &context) {
  if (static_cast<double>(mu.values.size()) + count > max_mu_values) {
    fail(context, ": past the limit of ", max_mu_values, " values of mu");
  }
}

// A comma between the arguments of a function does not end an item.
std::vector<std::string_view> list_items(std::string_view text) {
  std::vector<std::string_view> items;
  int depth = 0;
  std::size_t start = 0;
  for (std::size_t k = 0; k <= text.size(); ++k) {
    if (k == text.size() || (text[k] == ',' && depth == 0)) {
      items.push_back(formats::trim(text.substr(start, k - start)));
      start = k + 1;
    } else {
      depth += text[k] == '(' ? 1 : (text[k] == ')' ? -1 : 0);
    }
  }
  return items;
}

bool is_difference(std::string_view text) {
  for (std::size_t dash = 0; (dash = text.find('-', dash + 1)) != std::string_view::npos;) {
    if (parse_number(formats::trim(text.substr(0, dash))) &&
        parse_number(formats::trim(text.substr(dash + 1)))) {
      return true;
    }
  }
  return false;
}

void add_list(const Argument &argument, const Formulas &formulas, MuValues &mu) {
  const std::vector<std::string_view> items = list_items(argument.value);
  for (const std::string_view item : items) {
    mu.values.push_back(formulas.constant(item, argument.text()));
    if (is_difference(item)) {
      note(join(argument.text(), ": ", item, " is read as the one value ", mu.values.back().real(),
                "; a range is LO:HI:COUNT, such as 1:100:200"));
    }
  }
  const bool could_be_one_number =
      items.size() == 2 && argument.value.find_first_not_of("0123456789,", 1) == std::string::npos;
  if (could_be_one_number) {
    note(join(argument.text(), " is read as two values; one number needs a decimal point, and no ",
              "comma"));
  }
}

void add_range(const Argument &argument, const Formulas &formulas, MuValues &mu) {
  const std::string context = argument.text();
  const std::vector<std::string_view> parts = formats::split(argument.value, ':');
  if (parts.size() != 3) {
    fail(context, ": expected LO:HI:COUNT, such as 1:10:100");
  }
  const Complex low = formulas.constant(parts[0], context);
  const Complex high = formulas.constant(parts[1], context);
  const double count = parse_number(parts[2]).value_or(0);
  if (count < 1 || count != std::trunc(count)) {
    fail(context, ": the COUNT in LO:HI:COUNT must be a whole number, at least 1");
  }
  check_room(mu, count, context);
  const MuRange range{low, high, argument.flag == "--mu-log", std::ssize(mu.values),
                      static_cast<int64_t>(count)};
  if (range.logarithmic && !(std::abs(low / std::abs(low) - high / std::abs(high)) < 1e-12)) {
    fail(context, ": LO and HI must be nonzero, and have the same sign or complex phase");
  }
  // MATLAB writes start:step:stop.
  if (!range.logarithmic && low.imag() == 0 && high.imag() == 0 && 0 < high.real() &&
      high.real() <= low.real() && low.real() < count) {
    note(join(context, " is read as ", range.count, " values from ", low.real(), " to ",
              high.real(), ". For steps of ", high.real(), " up to ", range.count, ", write --mu ",
              parts[0], ":", parts[2], ":", std::round((count - low.real()) / high.real()) + 1));
  }
  mu.values.push_back(low);
  for (int64_t k = 1; k < range.count; ++k) {
    mu.values.push_back(range.point(static_cast<double>(k), count - 1));
  }
  mu.ranges.push_back(range);
}

} // namespace

// Dividing last keeps 0:1:11 on the doubles nearest to 0.1 k, and base 10 keeps decades round.
Complex MuRange::point(double k, double gaps) const {
  if (k == 0 || k == gaps) {
    return k == 0 ? low : high;
  }
  if (!logarithmic) {
    return low + (high - low) * k / gaps;
  }
  const double from = std::log10(std::abs(low));
  const double to = std::log10(std::abs(high));
  return low / std::abs(low) * std::pow(10.0, from + (to - from) * k / gaps);
}

MuValues read_mu_values(const Arguments &arguments, const Formulas &formulas) {
  MuValues mu;
  for (const Argument &argument : arguments.given) {
    if (argument.flag == "--mu" && argument.value.find(':') == std::string::npos) {
      add_list(argument, formulas, mu);
    } else if (argument.flag == "--mu" || argument.flag == "--mu-log") {
      add_range(argument, formulas, mu);
    } else if (argument.flag == "--mu-file") {
      const std::vector<Complex> values = read_mu_file(argument.value, formulas);
      check_room(mu, static_cast<double>(values.size()), argument.value);
      mu.values.insert(mu.values.end(), values.begin(), values.end());
    }
  }
  const bool modes_alone = arguments.command == Command::eval && arguments.has("--modes") &&
                           !arguments.has("--plot") && !arguments.has("--touchstone") &&
                           !arguments.has("--solutions");
  if (mu.values.empty() && !modes_alone) {
    fail("no values of mu; give --mu LO:HI:COUNT, --mu-log or --mu-file");
  }
  for (const char *flag : {"--interval", "--adaptive"}) {
    if (arguments.has(flag) && mu.ranges.empty()) {
      fail(flag, " needs a range LO:HI:COUNT, from --mu or --mu-log");
    }
  }
  return mu;
}

} // namespace cli
