#include "storage/file_format.hpp"

#include "adjoint/adjoint.hpp"
#include "base/limits.hpp"
#include "linalg/blas_threads.hpp"
#include "solution/view.hpp"
#include "storage/formula_file.hpp"
#include "storage/join.hpp"
#include "storage/span_file.hpp"

#include <array>

namespace infgmres {
namespace {

void write_flags(FileWriter &file, const std::vector<char> &flags) {
  file.integer(std::ssize(flags));
  for (const char flag : flags) {
    file.flag(flag != 0);
  }
}

// None, or `count`.
std::vector<char> read_flags(FileReader &file, Index count) {
  std::vector<char> flags(file.count("number of flags", 0, count, 8));
  file.require(flags.empty() || std::ssize(flags) == count, "number of flags");
  for (char &flag : flags) {
    flag = static_cast<char>(file.flag("flag"));
  }
  return flags;
}

void write_sizes(FileWriter &file, std::span<const double> sizes) {
  for (const double size : sizes) {
    file.real(std::isnan(size) ? infinity : size);
  }
}

std::vector<double> read_sizes(FileReader &file, Index count) {
  file.require(count <= file.remaining() / 8, "number of norms");
  std::vector<double> sizes(count);
  for (double &size : sizes) {
    size = file.size("norm");
  }
  return sizes;
}

void write_estimates(FileWriter &file, std::span<const Estimate> estimates) {
  for (const Estimate &estimate : estimates) {
    write_sizes(file, std::array{estimate.misfit, estimate.floor});
  }
}

std::vector<Estimate> read_estimates(FileReader &file, Index count) {
  const std::vector<double> sizes = read_sizes(file, 2 * count);
  std::vector<Estimate> estimates(count);
  for (Index i = 0; i < count; ++i) {
    estimates[i] = {sizes[2 * i], sizes[2 * i + 1]};
  }
  return estimates;
}

void write_piece(FileWriter &file, const Piece &piece) {
  file.integer(piece.basis);
  file.integer(piece.rank);
  file.integer(piece.extent);
  write_sizes(file, {&piece.doubt, 1});
  file.real(piece.caution);
  file.flag(piece.pencil != nullptr);
  if (piece.pencil) {
    write_numbers(file, piece.pencil->at);
  }
  write_sizes(file, {&piece.center_response, 1});
  file.flag(piece.guarded);
}

Piece read_piece(FileReader &file, std::span<const Span> spans) {
  Piece piece;
  piece.basis = file.integer("span of a piece", 0, std::ssize(spans) - 1);
  const Model &model = *spans[piece.basis].model;
  piece.rank = file.integer("rank of a piece", 0, model.rank());
  piece.extent = file.integer("extent of a piece", 0, model.rank());
  file.require(piece.extent == 0 || piece.extent >= piece.rank, "extent of a piece");
  // Before format 4, this field served another estimate.
  const double doubt = file.size("factor on the errors");
  piece.doubt = file.version() > 3 ? doubt : 1;
  file.require(piece.doubt >= 1, "factor on the errors");
  piece.caution = read_caution(file);
  if (file.flag("pencil flag")) {
    file.require(model.projection.terms.size() == 2 && piece.extent > 0 && piece.rank > 0,
                 "pencil flag");
    const SmallVector at = read_numbers(file, "coefficient", 2);
    const BlasThreads serial;
    piece.pencil = diagonalize(model, piece.rank, piece.extent, at, false);
  }
  if (file.version() > 3 || (file.version() == 3 && file.flag("center flag"))) {
    piece.center_response = file.size("response at the center");
    read_sizes(file, file.version() == 3 ? model.residual.terms : 0);
  }
  piece.guarded = file.version() > 3 && file.flag("guard flag");
  return piece;
}

void write_direct(FileWriter &file, const PointValue &point, bool outputs) {
  const Accuracy &accuracy = point.accuracy;
  write_estimates(file, accuracy.residuals);
  write_estimates(file, accuracy.errors);
  write_sizes(file, accuracy.norms);
  write_matrix(file, accuracy.outputs);
  write_estimates(file, accuracy.output_errors);
  write_flags(file, accuracy.vanishing);
  if (!outputs) {
    write_vectors(file, point.x);
  }
}

void write_point(FileWriter &file, const PointValue &point, bool outputs) {
  write_direct(file, point, outputs);
  file.flag(point.slope != nullptr);
  if (point.slope) {
    write_direct(file, *point.slope, outputs);
  }
}

// Where A is singular or x overflows, the values are NaN or Inf.
PointValue read_direct(FileReader &file, const Solution &solution) {
  const Index columns = solution.columns;
  PointValue point{true, {}, {}};
  Accuracy &accuracy = point.accuracy;
  accuracy.residuals = read_estimates(file, columns);
  accuracy.blanks.assign(columns, 1);
  accuracy.errors = read_estimates(file, columns);
  accuracy.norms = read_sizes(file, columns);
  accuracy.outputs = read_matrix(file, "output", solution.output_count(), columns, Finite::no);
  accuracy.output_errors = read_estimates(file, solution.output_count() * columns);
  accuracy.vanishing = read_flags(file, solution.output_count() * columns);
  if (!solution.outputs) {
    point.x = read_vectors(file, columns, Finite::no);
    file.require(point.x.rows() == solution.distribution.rows, "number of rows");
  }
  return point;
}

// What formats from 2 on have between the coefficients and the spans.
void write_goal(FileWriter &file, const Solution &solution) {
  const Goal &goal = solution.goal;
  file.flag(goal.bounds_residual);
  file.flag(goal.bounds_x);
  file.real(goal.sharp_loss);
  file.real(goal.error_tolerance);
  file.real(goal.output_floor);
  file.flag(solution.declared);
  file.flag(solution.complex_outputs);
  file.integer(solution.output_count());
  write_sizes(file, goal.output_norms);
}

void read_goal(FileReader &file, Solution &solution) {
  Goal &goal = solution.goal;
  goal.bounds_residual = file.flag("residual flag");
  goal.bounds_x = file.version() < 4 || file.flag("goal flag");
  goal.sharp_loss = file.version() < 4 ? infinity : file.size("loss factor");
  goal.error_tolerance = file.size("error tolerance");
  goal.output_floor = file.size("floor of the outputs");
  solution.declared = file.flag("declared flag");
  solution.complex_outputs = file.flag("complex flag");
  goal.output_norms = read_sizes(file, file.count("number of outputs", 0, limits::outputs, 8));
}

void write_pieces(FileWriter &file, const Solution &solution) {
  write_flags(file, solution.goal.vanishing);
  file.integer(std::ssize(solution.pieces));
  for (const Piece &piece : solution.pieces) {
    write_piece(file, piece);
  }
  file.integer(std::ssize(solution.anchors));
  for (const auto &[mu, piece] : solution.anchors) {
    write_numbers(file, {&mu, 1});
    file.integer(piece);
  }
  const auto is_direct = [](const auto &point) { return point.second->direct; };
  file.integer(std::ranges::count_if(solution.points, is_direct));
  for (const auto &point : solution.points) {
    if (is_direct(point)) {
      write_numbers(file, {&point.first, 1});
      write_point(file, *point.second, solution.outputs);
    }
  }
}

void read_pieces(FileReader &file, Solution &solution) {
  solution.goal.vanishing = read_flags(file, solution.output_count() * solution.columns);
  for (Index left = file.count("number of pieces", 1, limits::values_of_mu, 48); left > 0; --left) {
    solution.pieces.push_back(read_piece(file, solution.spans));
  }
  for (Index left = file.count("number of targets", 0, limits::values_of_mu, 24); left > 0;
       --left) {
    const Complex mu = read_numbers(file, "target", 1)[0];
    solution.anchors[mu] = file.integer("piece of a target", 0, std::ssize(solution.pieces) - 1);
  }
  for (Index left = file.count("number of direct values", 0, limits::values_of_mu, 64); left > 0;
       --left) {
    const Complex mu = read_numbers(file, "target", 1)[0];
    PointValue point = read_direct(file, solution);
    if (file.version() > 3 && file.flag("derivative flag")) {
      point.set_slope(read_direct(file, solution));
    }
    solution.points[mu] = std::make_shared<PointValue>(std::move(point));
  }
}

void write_columns(FileWriter &file, std::span<const Index> columns) {
  file.integer(std::ssize(columns));
  for (const Index column : columns) {
    file.integer(column);
  }
}

std::vector<Index> read_columns(FileReader &file, const Solution &solution) {
  std::vector<Index> columns(file.count("number of columns", 0, limits::rhs_vectors, 8));
  for (Index &column : columns) {
    column = file.integer("column", 0, solution.columns - 1);
  }
  return columns;
}

std::uint64_t read_hash(FileReader &file) {
  using Limits = std::numeric_limits<Index>;
  return static_cast<std::uint64_t>(file.integer("hash", Limits::min(), Limits::max()));
}

PartHeader read_header(FileReader &file) {
  PartHeader header;
  if (file.version() > 3) {
    header.global_rows = file.integer("number of rows", 0, std::numeric_limits<Index>::max());
    header.first_row = file.integer("first row", 0, header.global_rows);
    header.run_id = read_hash(file);
  }
  return header;
}

void place_rows(const FileReader &file, const PartHeader &header, Solution &solution) {
  const Index rows = solution.distribution.rows;
  file.require(rows <= header.global_rows - header.first_row &&
                   (rows > 0 || header.first_row == header.global_rows) &&
                   (!solution.outputs || rows == header.global_rows),
               "number of rows");
  solution.distribution = {rows, header.first_row, header.global_rows};
}

void write_sweep(FileWriter &file, const Solution &solution) {
  file.real(solution.goal.tolerance);
  file.flag(solution.complex_data);
  file.flag(solution.outputs);
  file.integer(static_cast<Index>(solution.extraction));
  write_formulas(file, *solution.formulas);
  file.integer(solution.threads);
  write_goal(file, solution);
  file.integer(std::ssize(solution.spans));
  for (const Span &span : solution.spans) {
    write_span(file, span, solution);
  }
  write_pieces(file, solution);
  file.integer(static_cast<Index>(solution.problem_id));
}

// Format 1 has one span, which is one piece with an orthonormal basis and no error estimate.
Solution read_sweep(FileReader &file, const Definitions &functions) {
  const bool first_format = file.version() == 1;
  Solution solution;
  Goal &goal = solution.goal;
  goal.tolerance = file.real("tolerance");
  file.require(goal.tolerance > 0, "tolerance");
  goal.error_tolerance = std::sqrt(goal.tolerance);
  solution.complex_data = file.flag("complex flag");
  solution.outputs = file.flag("outputs flag");
  solution.extraction =
      static_cast<Extraction>(file.integer("extraction", 0, first_format ? 1 : 2));

  solution.formulas = std::make_shared<Formulas>(
      first_format ? read_formulas_of_format_1(file, functions) : read_formulas(file, functions));
  if (!first_format) {
    const auto threads = static_cast<int>(file.integer("number of threads", 0, limits::threads));
    solution.threads = std::min(threads, available_threads());
    read_goal(file, solution);
  }

  double caution = 1;
  for (Index left = first_format ? 1 : file.count("number of spans", 1, limits::values_of_mu, 64);
       left > 0; --left) {
    const Span &span = solution.spans.emplace_back(read_span(file, solution, caution));
    const Span &first = solution.spans.front();
    file.require(span.vectors.rows() == first.vectors.rows() &&
                     span.model->residual.columns == first.model->residual.columns,
                 "shape of a span");
  }
  const Index rows = solution.spans.front().vectors.rows();
  solution.distribution = {rows, 0, rows};
  solution.columns = solution.spans.front().model->residual.columns;
  if (first_format) {
    file.require(!solution.outputs || rows <= limits::outputs, "number of outputs");
    goal.output_norms.assign(solution.outputs ? rows : 0, 1);
    solution.pieces.push_back({0, solution.rank(), 0, caution});
  } else {
    file.require(!solution.outputs || rows == solution.output_count(), "number of outputs");
    read_pieces(file, solution);
  }
  solution.problem_id = file.version() > 3 ? read_hash(file) : 0;
  return solution;
}

enum class SavedAdjoint { none, own_columns, sweep };

void write_view_and_adjoint(FileWriter &file, const Solution &solution) {
  file.flag(solution.view.transposed);
  write_columns(file, solution.view.columns);
  if (!solution.adjoint || solution.outputs) {
    file.integer(static_cast<Index>(SavedAdjoint::none));
  } else if (solution.adjoint->own_columns.empty()) {
    file.integer(static_cast<Index>(SavedAdjoint::sweep));
    write_sweep(file, solution.adjoint->w.whole());
  } else {
    file.integer(static_cast<Index>(SavedAdjoint::own_columns));
    write_columns(file, solution.adjoint->own_columns);
  }
}

void read_view_and_adjoint(FileReader &file, const Definitions &functions, Solution &x) {
  x.view.transposed = file.flag("transposed flag");
  x.view.columns = read_columns(file, x);
  file.require(!x.view.transposed || (x.outputs && x.view.columns.empty()), "transposed flag");
  const auto kind = static_cast<SavedAdjoint>(file.integer("kind of adjoint", 0, 2));
  file.require(kind == SavedAdjoint::none || (!x.outputs && x.view.plain() && x.declared),
               "kind of adjoint");
  if (kind == SavedAdjoint::own_columns) {
    std::vector<Index> columns = read_columns(file, x);
    file.require(!columns.empty() && std::ssize(columns) == x.output_count(), "number of columns");
    attach_adjoint(x, std::move(columns), std::nullopt);
  } else if (kind == SavedAdjoint::sweep) {
    Solution w = read_sweep(file, functions);
    file.require(!w.outputs && w.distribution.rows == x.distribution.rows &&
                     w.columns == x.output_count() && w.formulas->loads.size() == 1 &&
                     w.formulas->terms.size() == x.formulas->terms.size(),
                 "shape of the adjoint");
    w.distribution = x.distribution;
    attach_adjoint(x, std::move(w), std::nullopt);
  }
}

} // namespace

void write_labels(FileWriter &file, const Solution &solution) {
  file.integer(std::ssize(solution.output_labels));
  for (const std::string &label : solution.output_labels) {
    file.text(label);
  }
}

void read_labels(FileReader &file, Solution &solution) {
  const Index outputs = shape_in_view(solution).outputs;
  std::vector<std::string> &labels = solution.output_labels;
  labels.resize(file.count("number of labels", 0, outputs, 8));
  file.require(labels.empty() || std::ssize(labels) == outputs, "number of labels");
  for (std::string &label : labels) {
    label = file.text("label");
  }
}

void write_solution(const Solution &solution, const ByteSink &sink) {
  FileWriter::write(sink, [&](FileWriter &file) {
    file.integer(solution.distribution.global_rows);
    file.integer(saved_first_row(solution.distribution));
    file.integer(static_cast<Index>(run_id(solution)));
    write_sweep(file, solution);
    write_view_and_adjoint(file, solution);
    write_labels(file, solution);
  });
}

PartHeader read_part_header(std::istream &stream, const std::string &name) {
  FileReader file(stream, name);
  return read_header(file);
}

Solution read_solution(std::istream &stream, const std::string &name,
                       const Definitions &functions) {
  FileReader file(stream, name);
  const PartHeader header = read_header(file);
  Solution solution = read_sweep(file, functions);
  if (file.version() > 3) {
    place_rows(file, header, solution);
    read_view_and_adjoint(file, functions, solution);
    read_labels(file, solution);
  }
  file.require(file.remaining() == 0, "length of the contents");
  return solution;
}

} // namespace infgmres
