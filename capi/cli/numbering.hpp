#pragma once

#include "arguments.hpp"
#include "formats/export.hpp"

#include <span>

namespace cli {

// The rows that all files of a model share, with their nodes and directions if these are known.
class Numbering {
public:
  // The labels are those of --dofs, or else all that the terms have, in ascending order.
  Numbering(const Arguments &arguments, std::span<const formats::Export> terms);

  // Of a saved solution, which has no labels but those of --dofs.
  Numbering(const Arguments &arguments, std::int64_t rows);

  [[nodiscard]] std::int64_t rows() const { return rows_; }

  // Each puts the file's entries in these rows, after a check of its size.
  [[nodiscard]] formats::Matrix place_term(formats::Export term) const;
  formats::Matrix place_vectors(formats::Export vectors);

  // A column with a one for each item of a list such as 12,7.3. The context is for messages.
  [[nodiscard]] formats::Matrix unit_vectors(std::string_view list,
                                             const std::string &context) const;

  void save(const std::string &path) const;

private:
  void read_labels(const std::string &path);
  void set_labels(std::vector<formats::Dof> labels, std::string source);
  void check_label_count() const;
  [[nodiscard]] std::int32_t row_of(formats::Dof dof, const std::string &context) const;
  void renumber(formats::Export &part) const;

  std::int64_t rows_ = 0;
  std::string rows_source_; // the file that settled their number
  std::vector<formats::Dof> labels_;
  std::vector<std::pair<formats::Dof, std::int32_t>> rows_by_label_;
  std::string labels_source_;
};

} // namespace cli
