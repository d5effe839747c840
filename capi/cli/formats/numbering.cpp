#include "formats/numbering.hpp"

#include "formats/dofs.hpp"
#include "formats/read.hpp"
#include "matrix_market/text_output.hpp"

#include <algorithm>
#include <filesystem>
#include <iterator>

namespace formats {
namespace {

template <class... Cause> [[noreturn]] void refuse_model(const Cause &...cause) {
  throw Error(join(cause...));
}

constexpr std::string_view no_labels = "no file of the model says which node and direction each "
                                       "row has; give that list as --dofs FILE";

// CalculiX writes job.dof beside job.sti and job.mas.
std::string labels_beside(std::span<const Export> terms) {
  for (const Export &term : terms) {
    std::filesystem::path path = term.matrix.name;
    if (path.extension() == ".gz") {
      path.replace_extension();
    }
    if ((path.extension() == ".sti" || path.extension() == ".mas") &&
        Location(path.replace_extension(".dof").string()).exists()) {
      return path.string();
    }
  }
  return "";
}

std::vector<Dof> labels_in(const std::string &path) {
  File file(path);
  LineReader lines(file.input().stream(), path);
  return read_dofs(lines);
}

int64_t extent(const Export &term) { return std::max(term.matrix.rows, term.matrix.columns); }

// A file that never uses its first or last row does not show what it counts from.
void check_index_bases(std::span<const Export> terms, int64_t rows) {
  const auto zero_based = std::ranges::find_if(terms, &Export::from_zero);
  for (const Export &term : terms) {
    if (zero_based != terms.end() && !term.sized && term.labels.empty() && !term.from_zero &&
        extent(term) < rows) {
      term.matrix.refuse(join("it is not clear whether this file counts from 0, as ",
                              zero_based->matrix.name, " does; if so, add the line '0 0 0'"));
    }
  }
}

} // namespace

Numbering::Numbering(const std::string &dofs, std::span<const Export> terms, Note note)
    : note_(std::move(note)) {
  if (const std::string path = dofs.empty() ? labels_beside(terms) : dofs; !path.empty()) {
    set_labels(labels_in(path), path);
  } else {
    std::vector<Dof> all;
    for (const Export &term : terms) {
      std::vector<Dof> merged;
      std::ranges::set_union(all, term.labels, std::back_inserter(merged));
      all = std::move(merged);
    }
    set_labels(std::move(all), "the labelled terms");
  }
  rows_ = std::ssize(labels_);
  rows_source_ = labels_source_;
  for (const Export &term : terms) {
    if (term.sized || (term.labels.empty() && extent(term) > rows_)) {
      rows_ = term.sized ? term.matrix.rows : extent(term);
      rows_source_ = term.matrix.name;
    }
    if (term.sized) {
      break;
    }
  }
  check_label_count();
  check_index_bases(terms, rows_);
}

Numbering::Numbering(int64_t rows, std::string source, std::vector<Dof> labels, Note note)
    : note_(std::move(note)), rows_(rows), rows_source_(std::move(source)) {
  set_labels(std::move(labels), rows_source_);
  check_label_count();
}

void Numbering::read_labels(const std::string &path) {
  set_labels(labels_in(path), path);
  check_label_count();
}

void Numbering::set_labels(std::vector<Dof> labels, std::string source) {
  labels_ = std::move(labels);
  labels_source_ = std::move(source);
  rows_by_label_.clear();
  for (const Dof dof : labels_) {
    rows_by_label_.emplace_back(dof, std::ssize(rows_by_label_));
  }
  std::ranges::sort(rows_by_label_);
}

void Numbering::check_label_count() const {
  if (!labels_.empty() && std::ssize(labels_) != rows_) {
    refuse_model("there are ", labels_.size(), " rows in ", labels_source_, ", but ", rows_, " in ",
                 rows_source_);
  }
}

std::span<const Numbering::LabelledRow> Numbering::rows_of(Dof dof,
                                                           const std::string &context) const {
  if (labels_.empty()) {
    refuse_model(context, ": ", no_labels);
  }
  const auto found = std::ranges::equal_range(rows_by_label_, dof, {}, &LabelledRow::first);
  if (found.empty()) {
    refuse_model(context, ": node ", dof.node, " in direction ", dof.direction_text(),
                 " is no row of ", labels_source_, "; it may be fixed, or depend on other nodes");
  }
  return {found.begin(), found.end()};
}

void Numbering::spread(Matrix &vectors, std::span<const LabelledRow> rows, int64_t column,
                       Complex value) const {
  if (rows.size() > 1) {
    note_(join(labels_source_,
               " gives several rows one node and direction, as for CalculiX's shells ",
               "and beams: a load there is spread evenly over them, and an output is their mean"));
  }
  for (const LabelledRow &row : rows) {
    vectors.append(row.second, column, value / static_cast<double>(rows.size()));
  }
}

void Numbering::renumber(Export &part) const {
  if (part.labels.empty()) {
    // Abaqus's own numbering puts these nodes elsewhere.
    if (!labels_.empty() && labels_[0].node < 0) {
      note_(join("the rows of ", part.matrix.name,
                 " are taken in the order of node and direction, ",
                 "with the negative nodes first"));
    }
    return;
  }
  Matrix &matrix = part.matrix;
  std::vector<std::span<const LabelledRow>> places;
  places.reserve(part.labels.size());
  for (const Dof dof : part.labels) {
    places.push_back(rows_of(dof, matrix.name));
    if (part.labelled_columns && places.back().size() > 1) {
      refuse_model(labels_source_, ": two rows have the node and direction ", dof.text(), ", so ",
                   matrix.name, " cannot be placed");
    }
  }
  matrix.rows = rows_;
  if (part.labelled_columns) {
    matrix.columns = rows_;
    for (int64_t k = 0; k < matrix.entries(); ++k) {
      matrix.row_indices[k] = places[matrix.row_indices[k]][0].second;
      matrix.column_indices[k] = places[matrix.column_indices[k]][0].second;
    }
    return;
  }
  const Matrix labelled = matrix;
  matrix.row_indices = matrix.column_indices = {};
  matrix.values.clear();
  for (int64_t k = 0; k < labelled.entries(); ++k) {
    spread(matrix, places[labelled.row_indices[k]], labelled.column_indices[k], labelled.value(k));
  }
}

Matrix Numbering::place_term(Export term) const {
  renumber(term);
  Matrix &matrix = term.matrix;
  if (term.sized ? matrix.rows != rows_ : extent(term) > rows_) {
    matrix.refuse(join("the size is ", matrix.shape(), ", but that of ", rows_source_, " is ",
                       rows_, " x ", rows_));
  }
  matrix.rows = matrix.columns = rows_;
  return std::move(matrix);
}

Matrix Numbering::place_vectors(Export vectors, Request::Role role) {
  Matrix &matrix = vectors.matrix;
  if (labels_.empty() && std::ssize(vectors.labels) == rows_) {
    note_(join("the terms have no labels, so their rows are taken to be those of ", matrix.name,
               " in the order of node and direction; --dofs FILE gives another"));
    set_labels(vectors.labels, matrix.name);
  }
  renumber(vectors);
  const bool outputs = role == Request::Role::outputs;
  if (vectors.sized && matrix.columns == rows_ && matrix.rows != rows_ &&
      (matrix.rows == 1 || outputs)) {
    matrix.transpose();
  } else if (vectors.sized && outputs && matrix.columns == rows_ &&
             matrix.row_indices != matrix.column_indices) {
    note_(join(matrix.name, " is square, and each of its columns is read as an output. For the ",
               "rows of C in y = C x, save the transpose"));
  }
  if ((vectors.sized ? matrix.rows != rows_ : matrix.rows > rows_) || matrix.columns == 0) {
    matrix.refuse(join("the size is ", matrix.shape(), ", but vectors of length ", rows_,
                       " are needed, one a column"));
  }
  matrix.rows = rows_;
  return std::move(matrix);
}

Matrix Numbering::unit_vectors(std::string_view list, const std::string &context) const {
  Matrix vectors;
  vectors.name = context;
  vectors.rows = rows_;
  for (const std::string_view item : split(list, ',')) {
    if (const std::optional<Dof> dof = parse_dof(item)) {
      spread(vectors, rows_of(*dof, context), vectors.columns++, 1);
      continue;
    }
    const int64_t row = parse_integer(item).value_or(0);
    if (row < 1 || row > rows_) {
      refuse_model(context, ": ", quote(item), " is neither a row from 1 to ", rows_,
                   " nor a node and direction such as 7.3");
    }
    vectors.append(row - 1, vectors.columns++, 1);
  }
  return vectors;
}

void Numbering::save(const std::string &path) const {
  if (labels_.empty()) {
    refuse_model("--save-dofs: ", no_labels);
  }
  matrix_market::TextOutput output(path);
  output << "row,node,direction\n";
  for (std::size_t k = 0; k < labels_.size(); ++k) {
    output << join(k + 1, ",", labels_[k].node, ",", labels_[k].direction_text(), "\n");
  }
  output.finish();
}

} // namespace formats
