#include "solution/file_format.hpp"

#include "base/limits.hpp"
#include "solution/file_frame.hpp"

namespace infgmres {
namespace {

constexpr Index most_rank = 2 * limits::steps; // a step adds at most two columns

void write_formulas(FileWriter &file, const std::vector<Expression> &formulas) {
  file.integer(std::ssize(formulas));
  for (const Expression &formula : formulas) {
    if (!std::ranges::all_of(formula.definitions(), &Definition::is_callback)) {
      fail(INFGMRES_ERROR_STATE, "the file format cannot hold the constants and tables of \"",
           formula.text(), "\"");
    }
    file.text(formula.text());
  }
}

std::vector<Expression> read_formulas(FileReader &file, const UserFunctions &functions) {
  std::vector<Expression> formulas;
  for (Index left = file.count("number of coefficients", 1, limits::terms, 8); left > 0; --left) {
    const std::string text = file.text("coefficient");
    try {
      formulas.emplace_back(text, functions);
    } catch (const Error &error) {
      fail(error.status(), file.name(),
           " has a coefficient that cannot be read (functions of your ",
           "own need infgmres_solution_load_with_functions): ", error.what());
    }
  }
  return formulas;
}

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

void write_model(FileWriter &file, const ResidualModel &model) {
  file.integer(model.columns);
  file.integer(model.rank());
  file.integer(model.complex ? 1 : 0);
  file.integer(model.sketch_rows);
  file.real(model.caution);
  write_columns(file, model.loads, model.load_rounding);
  write_columns(file, model.plain_loads, model.load_norms);
  write_columns(file, model.products, model.rounding);
}

ResidualModel read_model(FileReader &file, const Formulas &formulas) {
  ResidualModel model;
  model.terms = std::ssize(formulas.terms);
  model.columns =
      file.integer("number of columns", 1, limits::rhs_vectors / std::ssize(formulas.loads));
  const Index rank = file.count("rank", 0, most_rank, 16 * model.terms);
  model.complex = file.integer("scalar type of R", 0, 1) != 0;
  model.sketch_rows = file.integer("size of the sketch", 0, limits::rows);
  file.require(model.sketch_rows == 0 || model.sketch_rows > rank, "size of the sketch");
  model.caution = file.real("factor on the estimates");
  file.require(model.caution >= 1, "factor on the estimates");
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

void write_numbers(FileWriter &file, std::span<const Complex> numbers) {
  file.reals(reinterpret_cast<const double *>(numbers.data()), 2 * std::ssize(numbers));
}

SmallVector read_numbers(FileReader &file, const char *what, Index count) {
  SmallVector numbers(count);
  file.reals(what, reinterpret_cast<double *>(numbers.data()), 2 * count);
  return numbers;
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

void write_basis(FileWriter &file, const TallMatrix &basis) {
  file.integer(basis.complex() ? 1 : 0);
  file.integer(basis.rows());
  for (Index j = 0; j < basis.columns(); ++j) {
    file.reals(basis.column(j).data, basis.column(j).doubles());
  }
}

TallMatrix read_basis(FileReader &file, Index rank) {
  const bool complex = file.integer("scalar type of the basis", 0, 1) != 0;
  TallMatrix basis(file.count("number of rows", 0, limits::rows, 8 * rank * width(complex)),
                   complex);
  for (Index j = 0; j < rank; ++j) {
    file.reals("entry of the basis", basis.next_column(), basis.rows() * width(complex));
    basis.keep_next_column();
  }
  return basis;
}

} // namespace

void write_solution(const Solution &solution, const ByteSink &sink) {
  const Approximation &approximation = *solution.approximation;
  FileWriter::write(sink, [&](FileWriter &file) {
    file.real(solution.tolerance);
    file.integer(solution.complex_data ? 1 : 0);
    file.integer(solution.outputs ? 1 : 0);
    file.integer(approximation.extraction == Extraction::gmres ? 1 : 0);
    write_formulas(file, approximation.formulas.terms);
    write_formulas(file, approximation.formulas.loads);
    write_model(file, approximation.model);
    if (approximation.extraction == Extraction::gmres) {
      for (const ArnoldiFactors &run : approximation.runs) {
        write_run(file, run);
      }
    }
    write_basis(file, solution.basis);
  });
}

Solution read_solution(std::istream &stream, const std::string &name,
                       const UserFunctions &functions) {
  FileReader file(stream, name);
  Solution solution;
  solution.tolerance = file.real("tolerance");
  file.require(solution.tolerance > 0, "tolerance");
  solution.complex_data = file.integer("complex flag", 0, 1) != 0;
  solution.outputs = file.integer("outputs flag", 0, 1) != 0;
  const bool gmres = file.integer("extraction", 0, 1) != 0;

  auto approximation = std::make_shared<Approximation>();
  approximation->extraction = gmres ? Extraction::gmres : Extraction::minres;
  approximation->formulas.terms = read_formulas(file, functions);
  approximation->formulas.loads = read_formulas(file, functions);
  approximation->model = read_model(file, approximation->formulas);
  while (gmres && approximation->runs.size() < approximation->model.loads.size()) {
    approximation->runs.push_back(read_run(file));
  }
  solution.basis = read_basis(file, approximation->model.rank());
  file.require(file.remaining() == 0, "length of the contents");

  solution.approximation = std::move(approximation);
  solution.distribution = {solution.basis.rows(), 0, solution.basis.rows()};
  solution.threads = available_threads();
  return solution;
}

} // namespace infgmres
