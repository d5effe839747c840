// libinfgmres_files: the command's readers, Touchstone writer and sampler, for the Python package.
// It is no public interface. A call returns an answer with named fields, or null without memory.
#include "curves/sampler.hpp"
#include "curves/touchstone.hpp"
#include "formats/dofs.hpp"
#include "formats/numbering.hpp"
#include "formats/read.hpp"
#include "formats/triangle.hpp"

#include <algorithm>
#include <array>
#include <memory>

#if defined(_WIN32)
#define FILES_API extern "C" __declspec(dllexport)
#else
#define FILES_API extern "C" __attribute__((visibility("default")))
#endif

namespace files {

using namespace formats;

struct Answer {
  std::string error;
  std::string notes; // one a line
  std::string labels;
  Matrix matrix;
  std::array<int64_t, 3> shape{}; // rows, columns, and whether the values are complex
  std::optional<curves::Sampler> sampler;
  std::vector<double> wanted; // as parts of the range
  std::vector<int64_t> order;

  [[nodiscard]] Numbering::Note note_taker() {
    return [this](const std::string &remark) { notes += remark + "\n"; };
  }

  void keep(Matrix found, const std::vector<Dof> &found_labels) {
    matrix = std::move(found);
    shape = {matrix.rows, matrix.columns, matrix.complex ? 1 : 0};
    for (const Dof dof : found_labels) {
      labels += std::to_string(dof.node) + "." + dof.direction_text() + "\n";
    }
  }
};

namespace {

// No exception may pass into Python.
Answer *attempt(Answer *answer, const std::function<void(Answer &)> &step) noexcept try {
  std::unique_ptr<Answer> fresh(answer == nullptr ? new Answer : nullptr);
  Answer &used = fresh ? *fresh : *answer;
  try {
    step(used);
  } catch (const std::runtime_error &error) {
    used.error = error.what();
  }
  return fresh ? fresh.release() : answer;
} catch (...) {
  return nullptr;
}

Numbering given_numbering(int64_t rows, const std::string &labels, Answer &answer) {
  const std::string source = "the model";
  LineReader lines(labels, source, 0);
  return {rows, source, labels.empty() ? std::vector<Dof>() : read_dofs(lines),
          answer.note_taker()};
}

bool is_term(const Export &part) {
  if (part.sized) {
    return part.matrix.rows == part.matrix.columns;
  }
  return part.labels.empty() ? part.storage != Storage::full : part.labelled_columns;
}

// Compressed rows take memory by the claimed size.
void check_rows_are_backed(const Matrix &matrix) {
  constexpr int64_t harmless_count = 1 << 24;
  if (matrix.rows > matrix.entries() + harmless_count) {
    matrix.refuse(
        join("the size ", matrix.shape(), " cannot be right for ", matrix.entries(), " entries"));
  }
}

void read_file(const std::string &source, const std::string &dofs, std::optional<bool> mirrored,
               bool vectors, std::optional<Numbering> numbering, Answer &answer) {
  const Numbering::Note note = answer.note_taker();
  if (!dofs.empty()) {
    numbering.emplace(dofs, std::span<const Export>(), note);
  }
  const Location location(source);
  File file(location.path);
  Notes notes;
  const Request request{vectors ? Request::Role::vectors : Request::Role::any, location.part,
                        numbering ? numbering->rows() : 0};
  Export part = read(file.input(), request, notes);
  const bool term = !vectors && is_term(part);
  if (term) {
    complete(part, mirrored, source, notes);
  } else if (mirrored.value_or(false)) {
    part.matrix.refuse("only a square matrix can be mirrored");
  }
  if (term && numbering && part.storage == Storage::unstated && !part.sized && !part.from_zero &&
      std::max(part.matrix.rows, part.matrix.columns) < numbering->rows()) {
    notes.push_back(join(source, " uses neither index 0 nor the last row, and is counted from 1"));
  }
  std::ranges::for_each(notes, note);
  if (!numbering) {
    if (!term) {
      check_rows_are_backed(part.matrix);
      return answer.keep(std::move(part.matrix), part.labels);
    }
    numbering.emplace("", std::span(&part, 1), note);
  }
  Matrix placed = term ? numbering->place_term(std::move(part))
                       : numbering->place_vectors(std::move(part), Request::Role::vectors);
  if (request.rows == 0) {
    check_rows_are_backed(placed);
  }
  answer.keep(std::move(placed), numbering->labels());
}

void ask(const curves::Sampler &sampler, Answer &answer) {
  answer.wanted = sampler.wanted();
  for (double &position : answer.wanted) {
    position /= sampler.gaps();
  }
  answer.order = sampler.order();
  answer.notes = sampler.warning();
}

template <class Range> std::span<const std::byte> bytes_of(const Range &range) {
  return std::as_bytes(std::span(range));
}

} // namespace

// `mirror` is negative to leave that to the file. `rows` is 0 unless the model is known.
FILES_API Answer *infgmres_files_read(const char *source, const char *dofs, int mirror, int vectors,
                                      int64_t rows, const char *labels) {
  return attempt(nullptr, [&](Answer &answer) {
    read_file(source, dofs, mirror < 0 ? std::nullopt : std::optional(mirror > 0), vectors != 0,
              rows > 0 ? std::optional(given_numbering(rows, labels, answer)) : std::nullopt,
              answer);
  });
}

FILES_API Answer *infgmres_files_unit_vectors(const char *list, int64_t rows, const char *labels) {
  return attempt(nullptr, [&](Answer &answer) {
    answer.keep(given_numbering(rows, labels, answer).unit_vectors(list, "at"), {});
  });
}

FILES_API Answer *infgmres_files_touchstone(const char *path, const char *version, int impedance,
                                            double ohms, int64_t ports, int64_t count,
                                            const double *hertz, const Complex *matrices) {
  return attempt(nullptr, [&](Answer & /*answer*/) {
    curves::Touchstone file(path, ports, impedance != 0, ohms);
    for (int64_t k = 0; k < count; ++k) {
      file.add(hertz[k], matrices + k * ports * ports);
    }
    file.write(version);
  });
}

FILES_API Answer *infgmres_files_sampler(int64_t count, int64_t loads, int64_t curves) {
  return attempt(
      nullptr, [&](Answer &answer) { ask(answer.sampler.emplace(count, loads, curves), answer); });
}

// Returns the sampler's own answer, renewed.
FILES_API Answer *infgmres_files_supply(Answer *sampling, int64_t value_count,
                                        const Complex *values, int64_t residual_count,
                                        const double *residuals) {
  return attempt(sampling, [&](Answer &answer) {
    if (answer.sampler) {
      answer.sampler->supply(std::span(values, value_count), std::span(residuals, residual_count));
      ask(*answer.sampler, answer);
    }
  });
}

FILES_API const void *infgmres_files_field(const Answer *answer, const char *name, int64_t *bytes) {
  using Field = std::pair<std::string_view, std::span<const std::byte>>;
  for (const Field &field :
       {Field{"error", bytes_of(answer->error)}, Field{"notes", bytes_of(answer->notes)},
        Field{"labels", bytes_of(answer->labels)}, Field{"shape", bytes_of(answer->shape)},
        Field{"rows", bytes_of(answer->matrix.row_indices)},
        Field{"columns", bytes_of(answer->matrix.column_indices)},
        Field{"values", bytes_of(answer->matrix.values)}, Field{"wanted", bytes_of(answer->wanted)},
        Field{"order", bytes_of(answer->order)}}) {
    if (field.first == name) {
      *bytes = std::ssize(field.second);
      return field.second.data();
    }
  }
  *bytes = 0;
  return nullptr;
}

FILES_API void infgmres_files_destroy(Answer *answer) { delete answer; }

} // namespace files
