#pragma once

#include "formats/export.hpp"

#include <functional>
#include <span>

namespace formats {

// The rows that all files of a model share, with their nodes and directions if these are known.
// Several rows may have one label, as those of the solids into which CalculiX expands a shell.
class Numbering {
public:
  using Note = std::function<void(const std::string &)>;

  // The labels are those of the file `dofs`, or else all that the terms have, in ascending order.
  Numbering(const std::string &dofs, std::span<const Export> terms, Note note);

  // Of that many rows, which `source` has, with those labels or none.
  Numbering(int64_t rows, std::string source, std::vector<Dof> labels, Note note);

  void read_labels(const std::string &path);

  [[nodiscard]] int64_t rows() const { return rows_; }
  [[nodiscard]] const std::vector<Dof> &labels() const { return labels_; }

  // Each puts the file's entries in these rows, after a check of its size.
  [[nodiscard]] Matrix place_term(Export term) const;
  Matrix place_vectors(Export vectors, Request::Role role);

  // A unit vector for each item of a list such as 12,7.3. The context is for messages.
  [[nodiscard]] Matrix unit_vectors(std::string_view list, const std::string &context) const;

  void save(const std::string &path) const;

private:
  using LabelledRow = std::pair<Dof, std::int32_t>;

  void set_labels(std::vector<Dof> labels, std::string source);
  void check_label_count() const;
  [[nodiscard]] std::span<const LabelledRow> rows_of(Dof dof, const std::string &context) const;
  void spread(Matrix &vectors, std::span<const LabelledRow> rows, int64_t column,
              Complex value) const;
  void renumber(Export &part) const;

  Note note_;
  int64_t rows_ = 0;
  std::string rows_source_; // the file that settled their number
  std::vector<Dof> labels_;
  std::vector<LabelledRow> rows_by_label_;
  std::string labels_source_;
};

} // namespace formats
