#include "family/family_file.hpp"

#include "base/limits.hpp"
#include "storage/formula_file.hpp"
#include "storage/span_file.hpp"
#include "storage/storage.hpp"

#include <array>
#include <filesystem>
#include <fstream>

namespace infgmres {
namespace {

constexpr Index family_mark = -1; // where a solution has its number of rows
constexpr Index family_version = 1;

void write_settings(FileWriter &file, const Solution &common) {
  const Goal &goal = common.goal;
  for (const double bound :
       {goal.tolerance, goal.error_tolerance, goal.output_floor, goal.sharp_loss}) {
    file.real(bound);
  }
  for (const bool flag :
       {goal.bounds_residual, common.complex_data, common.complex_outputs, common.outputs}) {
    file.flag(flag);
  }
  file.integer(common.threads);
  file.integer(common.output_count());
  file.reals(goal.output_norms.data(), common.output_count());
}

void read_settings(FileReader &file, Solution &common) {
  Goal &goal = common.goal;
  for (double *bound :
       {&goal.tolerance, &goal.error_tolerance, &goal.output_floor, &goal.sharp_loss}) {
    *bound = file.size("tolerance");
  }
  for (bool *flag :
       {&goal.bounds_residual, &common.complex_data, &common.complex_outputs, &common.outputs}) {
    *flag = file.flag("flag");
  }
  const auto threads = static_cast<int>(file.integer("number of threads", 0, limits::threads));
  common.threads = std::min(threads, available_threads());
  goal.output_norms.resize(file.count("number of outputs", 0, limits::outputs, 8));
  file.reals("norm", goal.output_norms.data(), common.output_count());
  goal.bounds_x = false;
  common.declared = true;
}

void write_family(FileWriter &file, const Family &family) {
  const Solution &common = family.common;
  file.integer(family_mark);
  file.integer(family_version);
  write_formulas(file, *common.formulas);
  file.integer(std::ssize(family.parameters.list()));
  for (const auto &[name, low, high] : family.parameters.list()) {
    file.text(name);
    file.real(low);
    file.real(high);
  }
  write_settings(file, common);
  write_span(file, common.spans.front(), common);
  file.integer(common.pieces.front().rank);
  file.real(common.pieces.front().doubt);
  file.integer(std::ssize(common.anchors));
  for (const auto &[mu, piece] : common.anchors) {
    write_numbers(file, {&mu, 1});
  }
  write_matrix(file, family.gauges.lengths);
  file.flag(family.bounds_x);
  file.integer(family.designs);
  write_labels(file, common);
}

Parameters read_parameters(FileReader &file, const Formulas &formulas) {
  std::vector<Parameter> list(file.count("number of parameters", 1, Parameters::most, 24));
  for (Parameter &parameter : list) {
    parameter = {file.text("name of a parameter"), file.real("range"), file.real("range")};
  }
  try {
    return {std::move(list), formulas};
  } catch (const Error &error) {
    fail(INFGMRES_ERROR_FORMAT, file.name(), " is damaged: ", error.what());
  }
}

Family read_family(FileReader &file, const Definitions &functions) {
  constexpr Index any = std::numeric_limits<Index>::max();
  if (file.integer("kind of file", -any - 1, any) != family_mark) {
    fail(INFGMRES_ERROR_FORMAT, file.name(), " holds one solution, and no family");
  }
  if (file.integer("version of the family", 1, any) > family_version) {
    fail(INFGMRES_ERROR_FORMAT, file.name(), " is newer than this library: upgrade infgmres");
  }
  Solution common;
  common.formulas = std::make_shared<Formulas>(read_formulas(file, functions));
  Parameters parameters = read_parameters(file, *common.formulas);
  read_settings(file, common);
  double caution = 1;
  const Span &span = common.spans.emplace_back(read_span(file, common, caution));
  const Model &model = *span.model;
  const Index rows = span.vectors.rows();
  file.require(model.has_projection() && !common.formulas->misfit &&
                   (!common.outputs || rows == common.output_count()),
               "model of the family");
  common.distribution = {rows, 0, rows};
  common.columns = model.residual.columns;
  common.pieces.push_back(
      {0, file.integer("rank of a piece", 0, model.rank()), model.rank(), 1, read_caution(file)});
  for (Index left = file.count("number of targets", 1, limits::values_of_mu, 16); left > 0;
       --left) {
    common.anchors[read_numbers(file, "target", 1)[0]] = 0;
  }
  Gauges gauges{witness_of_even_rows({}, model.residual),
                read_matrix(file, "entry of a gauge", Model::witness_rows, model.rank())};
  const bool bounds_x = file.flag("goal flag");
  const Index designs = file.integer("number of designs", 0, any);
  read_labels(file, common);
  file.require(file.remaining() == 0, "length of the contents");
  return {std::move(parameters), std::move(common), bounds_x, std::move(gauges), designs};
}

bool is_regular(const std::string &path) {
  std::error_code ignored;
  return std::filesystem::is_regular_file(path, ignored);
}

} // namespace

void save_family(const Family &family, const std::string &path) {
  const auto contents = [&](FileWriter &file) { write_family(file, family); };
  std::string bytes;
  FileWriter::write([&](const char *data, std::size_t count) { bytes.append(data, count); },
                    contents);
  save_text(bytes, path);
}

Family load_family(const std::string &path, const Definitions &functions) {
  std::ifstream stream;
  if (is_regular(path)) {
    stream.open(path, std::ios::binary);
  }
  if (!stream.is_open()) {
    fail(INFGMRES_ERROR_FILE, "cannot read \"", path, "\": it is missing, or no readable file");
  }
  FileReader file(stream, join("\"", path, "\""));
  return read_family(file, functions);
}

bool holds_family(const std::string &path) {
  std::array<char, 32> start{};
  return is_regular(path) &&
         std::ifstream(path, std::ios::binary).read(start.data(), start.size()) &&
         std::string_view(start.data(), 8) == "INFGMRES" &&
         std::ranges::all_of(std::span(start).last(8), [](char byte) { return byte == '\xff'; });
}

} // namespace infgmres
