#include "numbering.hpp"

#include "diagnostics.hpp"
#include "formats/dofs.hpp"
#include "formats/read.hpp"
#include "library.hpp"
#include "matrix_market/text_output.hpp"

#include <algorithm>
#include <filesystem>
#include <iterator>

namespace cli {
namespace {

using formats::Dof;
using formats::Export;
using formats::Matrix;

constexpr std::string_view no_labels = "no file of the model says which node and direction each "
                                       "row has; give that list as --dofs FILE";

// CalculiX writes job.dof beside job.sti and job.mas.
std::string file_of_labels(const Arguments &arguments, std::span<const Export> terms) {
  if (const Argument *dofs = arguments.find("--dofs")) {
    return dofs->value;
  }
  for (const Export &term : terms) {
    std::filesystem::path path = term.matrix.name;
    if (path.extension() == ".gz") {
      path.replace_extension();
    }
    if ((path.extension() == ".sti" || path.extension() == ".mas") &&
        formats::Location(path.replace_extension(".dof").string()).exists()) {
      return path.string();
    }
  }
  return "";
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

Numbering::Numbering(const Arguments &arguments, std::span<const Export> terms) {
  if (const std::string path = file_of_labels(arguments, terms); !path.empty()) {
    read_labels(path);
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

Numbering::Numbering(const Arguments &arguments, int64_t rows)
    : rows_(rows), rows_source_(arguments.solution_file) {
  if (const Argument *dofs = arguments.find("--dofs")) {
    read_labels(dofs->value);
    check_label_count();
  }
}

void Numbering::read_labels(const std::string &path) {
  formats::File file(path);
  formats::LineReader lines(file.input().stream(), path);
  set_labels(formats::read_dofs(lines), path);
}

void Numbering::set_labels(std::vector<Dof> labels, std::string source) {
  labels_ = std::move(labels);
  labels_source_ = std::move(source);
  for (const Dof dof : labels_) {
    rows_by_label_.emplace_back(dof, std::ssize(rows_by_label_));
  }
  std::ranges::sort(rows_by_label_);
  const auto twice = std::ranges::adjacent_find(
      rows_by_label_, [](const auto &a, const auto &b) { return a.first == b.first; });
  if (twice != rows_by_label_.end()) {
    fail(labels_source_, ": two rows have the node and direction ", twice->first.text());
  }
}

void Numbering::check_label_count() const {
  if (!labels_.empty() && std::ssize(labels_) != rows_) {
    fail("there are ", labels_.size(), " rows in ", labels_source_, ", but ", rows_, " in ",
         rows_source_);
  }
}

std::int32_t Numbering::row_of(Dof dof, const std::string &context) const {
  if (labels_.empty()) {
    fail(context, ": ", no_labels);
  }
  const auto found = std::ranges::lower_bound(rows_by_label_, std::pair(dof, 0));
  if (found == rows_by_label_.end() || found->first != dof) {
    fail(context, ": node ", dof.node, " in direction ", dof.direction, " is no row of ",
         labels_source_, "; it may be fixed, or depend on other nodes");
  }
  return found->second;
}

void Numbering::renumber(Export &part) const {
  if (part.labels.empty()) {
    // Abaqus's own numbering puts these nodes elsewhere.
    if (!labels_.empty() && labels_[0].node < 0) {
      note(join("the rows of ", part.matrix.name, " are taken in the order of node and direction, ",
                "with the negative nodes first"));
    }
    return;
  }
  std::vector<std::int32_t> places;
  places.reserve(part.labels.size());
  for (const Dof dof : part.labels) {
    places.push_back(row_of(dof, part.matrix.name));
  }
  const auto move_to_places = [&](std::vector<std::int32_t> &indices, int64_t &count) {
    count = rows_;
    for (std::int32_t &k : indices) {
      k = places[k];
    }
  };
  move_to_places(part.matrix.row_indices, part.matrix.rows);
  if (part.labelled_columns) {
    move_to_places(part.matrix.column_indices, part.matrix.columns);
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

Matrix Numbering::place_vectors(Export vectors) {
  Matrix &matrix = vectors.matrix;
  if (labels_.empty() && std::ssize(vectors.labels) == rows_) {
    note(join("the terms have no labels, so their rows are taken to be those of ", matrix.name,
              " in the order of node and direction; --dofs FILE gives another"));
    set_labels(vectors.labels, matrix.name);
  }
  renumber(vectors);
  if (vectors.sized && matrix.rows == 1 && matrix.columns == rows_) {
    matrix.transpose();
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
  for (const std::string_view item : formats::split(list, ',')) {
    const std::optional<Dof> dof = formats::parse_dof(item);
    const int64_t row = dof ? row_of(*dof, context) + 1 : formats::parse_integer(item).value_or(0);
    if (row < 1 || row > rows_) {
      fail(context, ": ", formats::quote(item), " is neither a row from 1 to ", rows_,
           " nor a node and direction such as 7.3");
    }
    vectors.append(row - 1, vectors.columns++, 1);
  }
  return vectors;
}

void Numbering::save(const std::string &path) const {
  if (labels_.empty()) {
    fail("--save-dofs: ", no_labels);
  }
  matrix_market::TextOutput output(path);
  output << "row,node,direction\n";
  for (std::size_t k = 0; k < labels_.size(); ++k) {
    output << join(k + 1, ",", labels_[k].node, ",", labels_[k].direction, "\n");
  }
  output.finish();
}

} // namespace cli
