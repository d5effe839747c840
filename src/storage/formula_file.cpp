#include "storage/formula_file.hpp"

#include "base/limits.hpp"
#include "formula/expression_lexer.hpp"
#include "formula/functions/rational.hpp"
#include "formula/functions/table.hpp"
#include "storage/span_file.hpp"

namespace infgmres {
namespace {

enum Kind : std::uint8_t { callback = 0, constant = 1, table = 2, rational = 3 };

constexpr Index any = std::numeric_limits<Index>::max();

void write_table(FileWriter &file, const Table &rows) {
  file.integer(static_cast<Index>(rows.interpolation()));
  file.integer(rows.holds_ends() ? 1 : 0);
  file.integer(std::ssize(rows.points()));
  file.reals(rows.points().data(), std::ssize(rows.points()));
  write_numbers(file, rows.values());
}

std::shared_ptr<const Table> read_table(FileReader &file, const std::string &name) {
  const auto interpolation = static_cast<Table::Interpolation>(
      file.integer("interpolation", 0, std::ssize(Table::interpolations) - 1));
  const bool holds_ends = file.integer("flag of a table", 0, 1) != 0;
  std::vector<double> points(file.count("length of a table", 2, limits::table_rows, 24));
  file.reals("point of a table", points.data(), std::ssize(points));
  const SmallVector values = read_numbers(file, "value of a table", std::ssize(points));
  try {
    return std::make_shared<const Table>(name, points, values, interpolation, holds_ends);
  } catch (const Error &error) {
    fail(INFGMRES_ERROR_FORMAT, file.name(), " is damaged: ", error.what());
  }
}

void write_rational(FileWriter &file, const PiecewiseRational &function) {
  file.integer(std::ssize(function.pieces));
  write_numbers(file, function.joints);
  for (const Barycentric &piece : function.pieces) {
    file.integer(std::ssize(piece.nodes));
    write_numbers(file, piece.nodes);
    write_numbers(file, piece.weights);
    write_numbers(file, piece.values);
  }
}

std::shared_ptr<const PiecewiseRational> read_rational(FileReader &file) {
  auto function = std::make_shared<PiecewiseRational>();
  function->pieces.resize(file.count("number of pieces of a fit", 1, any, 56));
  function->joints = read_numbers(file, "joint of a fit", std::ssize(function->pieces) - 1);
  file.require(std::ranges::is_sorted(function->joints, comes_before), "joint of a fit");
  for (Barycentric &piece : function->pieces) {
    const Index nodes = file.count("number of nodes of a fit", 1, any, 48);
    piece.nodes = read_numbers(file, "node of a fit", nodes);
    piece.weights = read_numbers(file, "weight of a fit", nodes);
    piece.values = read_numbers(file, "value of a fit", nodes);
  }
  return function;
}

void write_definition(FileWriter &file, const Definition &definition) {
  file.text(definition.name);
  if (const auto *number = std::get_if<Complex>(&definition.meaning)) {
    file.integer(constant);
    write_numbers(file, {number, 1});
  } else if (const auto *rows = std::get_if<SharedTable>(&definition.meaning)) {
    file.integer(table);
    write_table(file, **rows);
  } else if (const auto *fit = std::get_if<SharedRational>(&definition.meaning)) {
    file.integer(rational);
    write_rational(file, **fit);
  } else {
    file.integer(callback);
  }
}

[[noreturn]] void refuse_callback(const FileReader &file, std::string_view name) {
  fail(INFGMRES_ERROR_EXPRESSION, file.name(), " calls the unknown function '", name.substr(0, 64),
       "' (functions of your own need infgmres_solution_load_with_functions)");
}

Definition read_definition(FileReader &file, const Definitions &given) {
  const std::string name = file.text("name");
  file.require(is_identifier(name), "name");
  switch (file.integer("kind of a name", callback, rational)) {
  case constant:
    return {name, read_numbers(file, "constant", 1)[0]};
  case table:
    return {name, read_table(file, name)};
  case rational:
    return {name, read_rational(file)};
  default:
    const auto found = std::ranges::find(given, name, &Definition::name);
    if (found == given.end() || found->is_constant()) {
      refuse_callback(file, name);
    }
    return *found;
  }
}

Expression parsed(const FileReader &file, const std::string &text, const Definitions &definitions) {
  try {
    return {text, definitions};
  } catch (const Error &error) {
    fail(error.status(), file.name(), " has a coefficient that cannot be read (functions of your ",
         "own need infgmres_solution_load_with_functions): ", error.what());
  }
}

void write_misfit(FileWriter &file, const std::optional<Misfit> &misfit) {
  file.integer(misfit ? std::ssize(misfit->checked) : 0);
  if (!misfit) {
    return;
  }
  for (const Misfit::Segment &segment : misfit->checked) {
    write_numbers(file, std::array{segment.from, segment.to});
  }
  file.real(misfit->residual);
  file.real(misfit->error);
  file.real(misfit->largest_x);
}

std::optional<Misfit> read_misfit(FileReader &file) {
  Misfit misfit;
  for (Index left = file.count("number of checked segments", 0, any, 32); left > 0; --left) {
    const SmallVector ends = read_numbers(file, "checked segment", 2);
    misfit.checked.push_back({ends[0], ends[1]});
  }
  if (misfit.checked.empty()) {
    return std::nullopt;
  }
  file.require(std::ranges::is_sorted(misfit.checked, comes_before, &Misfit::Segment::from),
               "checked segment");
  misfit.residual = file.size("misfit");
  misfit.error = file.size("misfit");
  misfit.largest_x = file.size("norm");
  return misfit;
}

template <class ReadOne> Formulas read_lists(FileReader &file, const ReadOne &read_one) {
  Formulas formulas;
  for (std::vector<Expression> *list : {&formulas.terms, &formulas.loads}) {
    for (Index left = file.count("number of coefficients", 1, limits::terms, 8); left > 0; --left) {
      list->push_back(read_one(file.text("coefficient")));
    }
  }
  return formulas;
}

} // namespace

// Each coefficient lists its own names: an earlier one may use a built-in that a later name hides.
void write_formulas(FileWriter &file, const Formulas &formulas) {
  Definitions all;
  const auto place_of = [&](const Definition &used) {
    return std::ranges::find(all, used) - all.begin();
  };
  for (const auto *list : {&formulas.terms, &formulas.loads}) {
    for (const Expression &formula : *list) {
      for (const Definition &used : formula.definitions()) {
        if (place_of(used) == std::ssize(all)) {
          all.push_back(used);
        }
      }
    }
  }
  file.integer(std::ssize(all));
  for (const Definition &definition : all) {
    write_definition(file, definition);
  }
  for (const auto *list : {&formulas.terms, &formulas.loads}) {
    file.integer(std::ssize(*list));
    for (const Expression &formula : *list) {
      file.text(formula.text());
      file.integer(std::ssize(formula.definitions()));
      for (const Definition &used : formula.definitions()) {
        file.integer(place_of(used));
      }
    }
  }
  write_misfit(file, formulas.misfit);
}

Formulas read_formulas(FileReader &file, const Definitions &given) {
  Definitions all;
  for (Index left = file.count("number of names", 0, any, 16); left > 0; --left) {
    all.push_back(read_definition(file, given));
  }
  Formulas formulas = read_lists(file, [&](const std::string &text) {
    Definitions used;
    const Index most = std::min(std::ssize(all), std::ssize(text));
    for (Index left = file.count("number of names", 0, most, 8); left > 0; --left) {
      used.push_back(all[file.integer("number of a name", 0, std::ssize(all) - 1)]);
    }
    return parsed(file, text, used);
  });
  formulas.misfit = read_misfit(file);
  return formulas;
}

Formulas read_formulas_of_format_1(FileReader &file, const Definitions &given) {
  return read_lists(file, [&](const std::string &text) {
    Expression formula = parsed(file, text, given);
    if (!formula.unreserved_built_in().empty()) {
      refuse_callback(file, formula.unreserved_built_in());
    }
    return formula;
  });
}

} // namespace infgmres
