#include "storage/span_file.hpp"

#include "base/limits.hpp"

namespace infgmres {
namespace {

constexpr Index most_rank = 2 * limits::steps; // a step adds at most two columns

void write_columns(FileWriter &file, const std::vector<SplitVector> &columns,
                   const std::vector<double> &sizes) {
  for (std::size_t j = 0; j < columns.size(); ++j) {
    file.real(sizes[j]);
    file.integer(columns[j].size());
    file.reals(columns[j].real(), columns[j].size());
    file.reals(columns[j].imag(), columns[j].complex() ? columns[j].size() : 0);
  }
}

void read_columns(FileReader &file, Index count, bool complex, Index height,
                  std::vector<SplitVector> &columns, std::vector<double> &sizes) {
  for (; count > 0; --count) {
    sizes.push_back(file.real("norm"));
    file.require(sizes.back() >= 0, "norm");
    height = file.count("length of a column of R", height, height + 1, 8 * width(complex));
    SplitVector &column = columns.emplace_back(height, complex);
    file.reals("entry of R", column.real(), height);
    file.reals("entry of R", column.imag(), complex ? height : 0);
  }
}

void write_residual_model(FileWriter &file, const ResidualModel &model) {
  file.integer(model.columns);
  file.integer(model.rank());
  file.integer(model.complex ? 1 : 0);
  file.integer(model.sketch_rows);
  write_columns(file, model.loads, model.load_rounding);
  write_columns(file, model.plain_loads, model.load_norms);
  write_columns(file, model.products, model.rounding);
}

ResidualModel read_residual_model(FileReader &file, const Formulas &formulas, double &caution) {
  ResidualModel model;
  model.terms = std::ssize(formulas.terms);
  model.columns =
      file.integer("number of columns", 1, limits::rhs_vectors / std::ssize(formulas.loads));
  const Index rank = file.count("rank", 0, most_rank, 16 * model.terms);
  model.complex = file.integer("scalar type of R", 0, 1) != 0;
  model.sketch_rows = file.integer("size of the sketch", 0, limits::rows);
  file.require(model.sketch_rows == 0 || model.sketch_rows > rank, "size of the sketch");
  if (file.version() == 1) {
    caution = read_caution(file);
  }
  read_columns(file, std::ssize(formulas.loads) * model.columns, model.complex, 0, model.loads,
               model.load_rounding);
  for (Index column = 0; column < model.columns; ++column) {
    read_columns(file, std::ssize(formulas.loads), model.complex, 0, model.plain_loads,
                 model.load_norms);
  }
  read_columns(file, rank * model.terms, model.complex, model.height(0), model.products,
               model.rounding);
  return model;
}

void write_run(FileWriter &file, const ArnoldiFactors &run) {
  write_numbers(file, {&run.center, 1});
  file.real(run.scale);
  file.real(run.rhs_norm);
  file.integer(run.balanced ? 1 : 0);
  file.integer(run.steps());
  for (Index j = 0; j < run.steps(); ++j) {
    write_numbers(file, run.hessenberg[j]);
    file.integer(std::ssize(run.results[j]));
    write_numbers(file, run.results[j]);
  }
}

ArnoldiFactors read_run(FileReader &file) {
  ArnoldiFactors run;
  run.center = read_numbers(file, "center", 1)[0];
  run.scale = file.real("scale");
  file.require(run.scale > 0, "scale");
  run.rhs_norm = file.real("norm of b");
  run.balanced = file.integer("balance flag", 0, 1) != 0;
  const Index steps = file.count("number of steps", 0, limits::arnoldi_steps, 40);
  for (Index j = 0; j < steps; ++j) {
    run.hessenberg.push_back(read_numbers(file, "entry of H", j + 2));
    const Index length = file.count("length of a column of Z", 0, most_rank, 16);
    run.results.push_back(read_numbers(file, "entry of Z", length));
  }
  return run;
}

void write_projection(FileWriter &file, const Projection &projection) {
  for (const SmallMatrix &term : projection.terms) {
    write_matrix(file, term);
  }
  write_matrix(file, projection.loads);
}

Projection read_projection(FileReader &file, const ResidualModel &model, Index rows) {
  Projection projection;
  for (Index k = 0; k < model.terms; ++k) {
    projection.terms.push_back(read_matrix(file, "entry of a projected term", rows, model.rank()));
  }
  projection.loads = read_matrix(file, "entry of a projected load", rows, std::ssize(model.loads));
  return projection;
}

bool is_symmetric(const SmallMatrix &term) {
  for (Index j = 0; j < term.columns(); ++j) {
    for (Index i = 0; i < j; ++i) {
      if (term(i, j) != term(j, i)) {
        return false;
      }
    }
  }
  return true;
}

void write_model(FileWriter &file, const Model &model) {
  file.real(model.noise_share);
  file.flag(model.scaled);
  file.flag(model.gram.rows() > 0);
  if (model.gram.rows() > 0) {
    write_matrix(file, model.gram);
  }
  file.flag(model.has_projection());
  if (model.has_projection()) {
    write_projection(file, model.projection);
  }
  file.flag(!model.balanced_rounding.empty());
  file.reals(model.balanced_rounding.data(), std::ssize(model.balanced_rounding));
  if (!model.balanced_rounding.empty()) {
    write_projection(file, model.witness);
  }
  file.flag(model.serves_random_load(model.rank()));
  if (model.serves_random_load(model.rank())) {
    write_numbers(file, model.random_load->f);
    file.integer(model.random_load->y.rows());
    write_matrix(file, model.random_load->y);
  }
  file.flag(model.products == Precision::extended);
}

void read_model(FileReader &file, Model &model) {
  const Index rank = model.rank();
  model.noise_share = file.size("share of the noise");
  model.scaled = file.flag("units flag");
  if (file.flag("Gram flag")) {
    model.gram = read_matrix(file, "entry of the Gram matrix", rank, rank);
  }
  if (file.flag("projection flag")) {
    model.projection = read_projection(file, model.residual, rank);
    model.projection.symmetric = std::ranges::all_of(model.projection.terms, is_symmetric);
  }
  if (file.flag("rounding flag")) {
    model.balanced_rounding.resize(model.residual.rounding.size());
    file.reals("norm", model.balanced_rounding.data(), std::ssize(model.balanced_rounding));
    model.witness = read_projection(file, model.residual, Model::witness_rows);
  }
  if (file.version() > 3 && file.flag("random load flag")) {
    SmallVector f = read_numbers(file, "coefficient", model.residual.terms);
    const Index rows = file.integer("length of the random load", 0, rank);
    model.random_load = {std::move(f), read_matrix(file, "entry of the random load", rows, 1)};
  }
  if (file.version() > 3 && file.flag("precision flag")) {
    model.products = Precision::extended;
  }
}

} // namespace

void write_numbers(FileWriter &file, std::span<const Complex> numbers) {
  file.reals(reinterpret_cast<const double *>(numbers.data()), 2 * std::ssize(numbers));
}

SmallVector read_numbers(FileReader &file, const char *what, Index count) {
  SmallVector numbers(count);
  file.reals(what, reinterpret_cast<double *>(numbers.data()), 2 * count);
  return numbers;
}

void write_matrix(FileWriter &file, const SmallMatrix &matrix) {
  const bool complex = has_imaginary_part(matrix.all());
  file.flag(complex);
  std::vector<double> column(matrix.rows() * width(complex));
  for (Index j = 0; j < matrix.columns(); ++j) {
    convert(reinterpret_cast<const double *>(matrix.column(j).data()), true, matrix.rows(),
            column.data(), complex);
    file.reals(column.data(), std::ssize(column));
  }
}

SmallMatrix read_matrix(FileReader &file, const char *what, Index rows, Index columns,
                        Finite finite) {
  const bool complex = file.flag(what);
  file.require(rows * columns * width(complex) <= file.remaining() / 8, what);
  std::vector<double> entries(rows * columns * width(complex));
  file.reals(what, entries.data(), std::ssize(entries), finite);
  SmallMatrix matrix(rows, columns);
  convert(entries.data(), complex, rows * columns, reinterpret_cast<double *>(matrix.all().data()),
          true);
  return matrix;
}

void write_vectors(FileWriter &file, const TallMatrix &vectors) {
  file.flag(vectors.complex());
  file.integer(vectors.rows());
  for (Index j = 0; j < vectors.columns(); ++j) {
    file.reals(vectors.column(j).data, vectors.column(j).doubles());
  }
}

TallMatrix read_vectors(FileReader &file, Index count, Finite finite) {
  const bool complex = file.flag("scalar type of the basis");
  TallMatrix vectors(file.count("number of rows", 0, limits::rows, 8 * count * width(complex)),
                     complex);
  for (Index j = 0; j < count; ++j) {
    file.reals("entry of the basis", vectors.next_column(), vectors.rows() * width(complex),
               finite);
    vectors.keep_next_column();
  }
  return vectors;
}

double read_caution(FileReader &file) {
  const double caution = file.real("factor on the estimates");
  file.require(caution >= 1, "factor on the estimates");
  return caution;
}

void write_span(FileWriter &file, const Span &span, const Solution &solution) {
  const Model &model = *span.model;
  write_residual_model(file, model.residual);
  write_model(file, model);
  const bool with_runs = solution.extraction == Extraction::gmres && model.has_run_for_each_load();
  file.flag(with_runs);
  for (std::size_t i = 0; with_runs && i < model.runs.size(); ++i) {
    write_run(file, model.runs[i]);
  }
  write_vectors(file, span.vectors);
  if (!solution.outputs) {
    write_matrix(file, span.outputs);
  }
}

Span read_span(FileReader &file, const Solution &solution, double &caution) {
  auto model = std::make_shared<Model>();
  model->residual = read_residual_model(file, *solution.formulas, caution);
  bool with_runs = solution.extraction == Extraction::gmres;
  if (file.version() > 1) {
    read_model(file, *model);
    with_runs = file.flag("runs flag");
  }
  if (model->balanced_rounding.empty()) {
    model->witness = witness_of_even_rows({}, model->residual);
  }
  while (with_runs && model->runs.size() < model->residual.loads.size()) {
    model->runs.push_back(read_run(file));
  }
  Span span{model, read_vectors(file, model->rank()), {}};
  if (solution.outputs) {
    span.outputs = span.vectors.entries();
  } else if (file.version() > 1) {
    span.outputs = read_matrix(file, "entry of an output", solution.output_count(), model->rank());
  }
  return span;
}

} // namespace infgmres
