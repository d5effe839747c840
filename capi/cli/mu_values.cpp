#include "mu_values.hpp"

#include "matrix_market/reader.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

namespace cli {
namespace {

using matrix_market::parse_number;

constexpr int64_t max_values = 100'000'000;

void check_room(const MuValues &mu, double count, const std::string &context) {
  if (static_cast<double>(mu.values.size()) + count > max_values) {
    fail(context, ": past the limit of ", max_values, " values of mu");
  }
}

// A number, or an expression such as 1+2i or 2*pi*50, which the library evaluates as a coefficient.
Complex parse_constant(std::string_view text, const std::string &context) {
  if (const std::optional<double> number = parse_number(text)) {
    return *number;
  }
  if (text.find('\0') != std::string_view::npos) {
    fail(context, ": ", matrix_market::quote(text), " is not a number");
  }
  const Problem problem = create<infgmres_problem>(infgmres_problem_create, 1);
  const std::array<int64_t, 2> offsets{0, 1};
  const int64_t index = 0;
  const double one = 1;
  check(infgmres_problem_add_term(problem.get(), std::string(text).c_str(), offsets.data(), &index,
                                  &one, 0),
        context);
  const std::array<Complex, 2> probes{Complex(0.3, 0.7), Complex(-1.9, 0.2)};
  std::array<Complex, 2> values;
  check(infgmres_problem_coefficients(problem.get(), 2, doubles(probes.data()),
                                      doubles(values.data()), INFGMRES_COMPLEX),
        context);
  if (!std::isfinite(std::abs(values[0])) || values[0] != values[1]) {
    fail(context, ": ", matrix_market::quote(text), " is not a finite constant");
  }
  return values[0];
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t end = 0; (end = text.find(separator)) != std::string_view::npos;) {
    parts.push_back(text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  parts.push_back(text);
  return parts;
}

// Point k of a range with that many gaps. Dividing last keeps 0:1:11 on the doubles nearest to 0.1
// k.
Complex linear_point(Complex low, Complex high, double k, double gaps) {
  return low + (high - low) * k / gaps;
}

// In base 10, so that whole decades come out as round numbers.
Complex logarithmic_point(Complex low, Complex high, double k, double gaps) {
  const double from = std::log10(std::abs(low));
  const double to = std::log10(std::abs(high));
  return low / std::abs(low) * std::pow(10.0, from + (to - from) * k / gaps);
}

void add_range(const Argument &argument, MuValues &mu) {
  const std::string context = argument.text();
  const bool logarithmic = argument.flag == "--mu-log";
  const std::vector<std::string_view> parts = split(argument.value, ':');
  if (parts.size() == 1 && !logarithmic) {
    mu.values.push_back(parse_constant(parts[0], context));
    return;
  }
  if (parts.size() != 3) {
    fail(context, ": expected LO:HI:COUNT, such as 1:10:100");
  }
  const Complex low = parse_constant(parts[0], context);
  const Complex high = parse_constant(parts[1], context);
  const double count = parse_number(parts[2]).value_or(0);
  if (count < 1 || count != std::trunc(count)) {
    fail(context, ": the COUNT in LO:HI:COUNT must be a whole number, at least 1");
  }
  check_room(mu, count, context);
  if (logarithmic && !(std::abs(low / std::abs(low) - high / std::abs(high)) < 1e-12)) {
    fail(context, ": LO and HI must be nonzero, and have the same sign or complex phase");
  }
  const auto point = logarithmic ? logarithmic_point : linear_point;
  mu.values.push_back(low);
  for (int64_t k = 1; k < static_cast<int64_t>(count); ++k) {
    const auto position = static_cast<double>(k);
    mu.values.push_back(position == count - 1 ? high : point(low, high, position, count - 1));
  }
  mu.ranges.push_back({low, high});
}

void add_vector(const matrix_market::Matrix &vector, MuValues &mu) {
  if (vector.rows != 1 && vector.columns != 1) {
    vector.refuse(join("values of mu must be one row or column, but this is ", vector.shape()));
  }
  check_room(mu, static_cast<double>(vector.rows * vector.columns),
             join(vector.name, ":", vector.size_line));
  const std::vector<double> numbers = dense(vector);
  for (std::size_t k = 0; k < numbers.size(); k += vector.complex ? 2 : 1) {
    mu.values.emplace_back(numbers[k], vector.complex ? numbers[k + 1] : 0);
  }
}

// One number, a real and an imaginary part, or an expression.
Complex parse_line(const matrix_market::LineReader &lines, std::string_view line,
                   std::span<const std::string_view> words) {
  if (line.find(',') != std::string_view::npos) {
    lines.fail(matrix_market::quote(line), " has a comma; write a decimal point for a decimal ",
               "comma, and a complex value as '1.5 2' or '1.5+2i'");
  }
  if (!std::ranges::all_of(words, [](auto word) { return parse_number(word).has_value(); })) {
    return parse_constant(line, join(lines.name(), ":", lines.line_number()));
  }
  if (words.size() > 2) {
    lines.fail("expected one value of mu a line, but found ", words.size(), " numbers");
  }
  return {*parse_number(words[0]), words.size() == 2 ? *parse_number(words[1]) : 0};
}

void add_file(const std::string &path, MuValues &mu) {
  std::ifstream input = matrix_market::open_input(path);
  matrix_market::LineReader lines(input, path);
  const std::size_t before = mu.values.size();
  std::vector<std::string_view> words;
  while (lines.advance()) {
    if (lines.line().starts_with('%') && matrix_market::is_banner(lines.line())) {
      add_vector(matrix_market::read(lines), mu);
      break;
    }
    const std::string_view line = lines.line().substr(0, lines.line().find_first_of("#%"));
    matrix_market::split_words(line, words);
    if (!words.empty()) {
      check_room(mu, 1, path);
      mu.values.push_back(parse_line(lines, line, words));
    }
  }
  if (mu.values.size() == before) {
    lines.fail("the file holds no value of mu");
  }
}

} // namespace

MuValues read_mu_values(const Arguments &arguments) {
  MuValues mu;
  for (const Argument &argument : arguments.given) {
    if (argument.flag == "--mu" || argument.flag == "--mu-log") {
      add_range(argument, mu);
    } else if (argument.flag == "--mu-file") {
      add_file(argument.value, mu);
    }
  }
  if (mu.values.empty()) {
    fail("no values of mu; give --mu LO:HI:COUNT, --mu-log or --mu-file");
  }
  if (arguments.find("--interval") != nullptr && mu.ranges.empty()) {
    fail("--interval needs a range LO:HI:COUNT, from --mu or --mu-log");
  }
  return mu;
}

} // namespace cli
