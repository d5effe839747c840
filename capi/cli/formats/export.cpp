#include "formats/export.hpp"

#include "matrix_market/reader.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <span>
#include <utility>

namespace formats {

using matrix_market::max_dimension;

Parts::Parts(std::string file, Request request)
    : file_(std::move(file)), request_(std::move(request)) {
  const size_t mark = request_.part.rfind('#');
  if (mark != std::string::npos && mark > 0) {
    repeat_ = std::max<int64_t>(parse_integer(request_.part.substr(mark + 1)).value_or(0), 0);
    request_.part.resize(repeat_ > 0 ? mark : request_.part.size());
  }
}

bool Parts::wants(const std::string &name) {
  names_.push_back(name);
  return request_.part.empty() || lower_case(name) == lower_case(request_.part);
}

Export Parts::start(const std::string &name, int64_t rows, int64_t columns, bool complex) const {
  Export part;
  part.part = name;
  part.matrix.name = name.empty() ? file_ : join(file_, ": ", quote(name));
  part.matrix.rows = rows;
  part.matrix.columns = columns;
  part.matrix.complex = complex;
  if (std::min(rows, columns) < 0 || std::max(rows, columns) > max_dimension) {
    part.matrix.refuse(join("the size ", part.matrix.shape(), " is negative or past the limit of ",
                            max_dimension));
  }
  return part;
}

bool Parts::suits(const Export &part) const {
  const Matrix &matrix = part.matrix;
  switch (request_.role) {
  case Request::Role::term:
  case Request::Role::any:
    return matrix.rows == matrix.columns && matrix.rows > 1 &&
           (part.labels.empty() || part.labelled_columns);
  case Request::Role::vectors:
  case Request::Role::outputs: {
    const bool by_rows = matrix.rows == 1 || request_.role == Request::Role::outputs;
    return part.labels.empty()
               ? matrix.rows != matrix.columns &&
                     (matrix.rows == request_.rows || (by_rows && matrix.columns == request_.rows))
               : !part.labelled_columns;
  }
  case Request::Role::list:
    break;
  }
  return false; // a load and a list of mu look alike
}

std::string Parts::listed_names() const {
  constexpr size_t most_shown = 20;
  std::string list;
  for (size_t k = 0; k < std::min(names_.size(), most_shown); ++k) {
    const auto earlier = std::ranges::count(std::span(names_).first(k), names_[k]);
    const bool repeats = std::ranges::count(names_, names_[k]) > 1;
    list += join(k == 0 ? "" : ", ", quote(join(names_[k], repeats ? join("#", earlier + 1) : "")));
  }
  return names_.size() > most_shown ? list + ", ..." : list;
}

Export Parts::choose() {
  if (repeat_ > 0 && repeat_ <= std::ssize(found_)) {
    return std::move(found_[repeat_ - 1]);
  }
  if (found_.size() > 1) {
    std::erase_if(found_, [&](const Export &part) {
      return request_.part.empty() ? !suits(part) : part.part != request_.part;
    });
  }
  if (found_.size() == 1 && repeat_ == 0) {
    return std::move(found_[0]);
  }
  if (names_.empty()) {
    fail("the file holds no matrix");
  }
  fail(request_.part.empty()
           ? "it is not clear which matrix is meant"
           : join("there is no single matrix ",
                  quote(join(request_.part, repeat_ > 0 ? join("#", repeat_) : ""))),
       "; write ", file_, "/NAME with one of ", listed_names());
}

void add_entry(Matrix &matrix, int64_t row, int64_t column, Complex value) {
  if (row < 0 || row >= matrix.rows || column < 0 || column >= matrix.columns) {
    matrix.refuse(join("an entry lies outside the ", matrix.shape(), " matrix"));
  }
  if (!std::isfinite(value.real()) || !std::isfinite(value.imag())) {
    matrix.refuse(join("the entry in row ", row + 1, ", column ", column + 1, " is not finite"));
  }
  matrix.append(row, column, value);
}

int64_t Labeller::index(Dof dof) {
  const int64_t key = dof.node * (int64_t{1} << 32) + static_cast<std::uint32_t>(dof.direction);
  const auto [place, added] = indices_.try_emplace(key, static_cast<std::int32_t>(labels_.size()));
  if (added) {
    labels_.push_back(dof);
  }
  return place->second;
}

void Labeller::finish(Export &part) const {
  part.labels = labels_;
  std::ranges::sort(part.labels);
  std::vector<std::int32_t> places;
  places.reserve(labels_.size());
  for (const Dof dof : labels_) {
    places.push_back(std::ranges::lower_bound(part.labels, dof) - part.labels.begin());
  }
  const auto renumber = [&](std::vector<std::int32_t> &indices, int64_t &count) {
    count = std::ssize(labels_);
    for (std::int32_t &k : indices) {
      k = places[k];
    }
  };
  renumber(part.matrix.row_indices, part.matrix.rows);
  if (part.labelled_columns) {
    renumber(part.matrix.column_indices, part.matrix.columns);
  }
  part.sized = false;
}

double number(const LineReader &lines, std::string_view word) {
  const std::optional<double> value = parse_number(word);
  if (!value) {
    lines.fail(quote(word), " is not a finite number");
  }
  return *value;
}

std::int32_t whole_number(const LineReader &lines, std::string_view word) {
  const std::optional<int64_t> value = parse_integer(word);
  if (!value || *value < -max_dimension || *value > max_dimension) {
    lines.fail(quote(word), " is not a whole number within the limit of ", max_dimension);
  }
  return static_cast<std::int32_t>(*value);
}

std::optional<int64_t> parse_integer(std::string_view word) {
  if (word.starts_with('+') && !word.starts_with("+-")) {
    word.remove_prefix(1);
  }
  int64_t value = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  const bool whole = error == std::errc() && end == word.data() + word.size();
  return whole ? std::optional(value) : std::nullopt;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (size_t end = 0; (end = text.find(separator)) != std::string_view::npos;) {
    parts.push_back(trim(text.substr(0, end)));
    text.remove_prefix(end + 1);
  }
  parts.push_back(trim(text));
  return parts;
}

} // namespace formats
