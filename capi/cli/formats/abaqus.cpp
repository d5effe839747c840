// Abaqus files with keywords: the loads of *MATRIX OUTPUT, and a *MATRIX INPUT block. The matrices
// that Abaqus writes have none, and are read as tables.
#include "formats/readers.hpp"

#include <algorithm>

namespace formats {
namespace {

class AbaqusReader {
public:
  explicit AbaqusReader(LineReader &lines) : lines_(lines) {
    part_.matrix.name = lines.name();
    part_.matrix.complex = true;
    part_.sized = false;
  }

  Export read() {
    while (lines_.advance()) {
      if (lines_.line().starts_with("**")) {
        continue;
      }
      lines_.line().starts_with('*') ? read_keyword() : read_data();
    }
    Matrix &matrix = part_.matrix;
    if (matrix.entries() == 0) {
      lines_.fail("the file holds no load and no matrix");
    }
    if (fields_ > 2) {
      labeller_.finish(part_);
    }
    if (!has_imaginary_parts_) {
      for (int64_t k = 0; k < matrix.entries(); ++k) {
        matrix.values[k] = matrix.values[2 * k];
      }
      matrix.values.resize(matrix.entries());
      matrix.complex = false;
    }
    return std::move(part_);
  }

private:
  void read_keyword() {
    std::string line = lower_case(lines_.line());
    std::erase_if(line, [](char c) { return c == ' ' || c == '\t'; });
    const std::vector<std::string_view> words = split(line, ',');
    const auto has = [&](std::string_view word) { return std::ranges::count(words, word) > 0; };
    const bool first = part_.matrix.columns == 0;
    if (words[0] == "*cload" && !part_.labelled_columns) {
      // An imaginary block belongs to the real one before it. Every other block is a new load.
      const bool imaginary = has("imaginary") || has("loadcase=2");
      part_.matrix.columns += imaginary && !first && factor_ == 1.0 ? 0 : 1;
      factor_ = imaginary ? Complex(0, 1) : 1;
      has_imaginary_parts_ |= imaginary;
    } else if (words[0] == "*matrixinput" && first) {
      part_.matrix.columns = 1;
      part_.labelled_columns = true;
      part_.storage = has("type=unsymmetric") ? Storage::full : Storage::half;
      constexpr std::string_view scale = "scalefactor=";
      for (const std::string_view word : words) {
        factor_ *= word.starts_with(scale) ? number(lines_, word.substr(scale.size())) : 1;
      }
    } else if (words[0] != "*loadcase" && words[0] != "*endloadcase") {
      lines_.fail(quote(lines_.line()), " is not read. Of Abaqus, give the files that *MATRIX ",
                  "GENERATE and *MATRIX OUTPUT write: one global matrix or the loads in each");
    }
  }

  void read_data() {
    std::vector<std::string_view> words = split(lines_.line(), ',');
    if (words.size() == 1) {
      split_words(lines_.line(), words);
    }
    while (!words.empty() && words.back().empty()) {
      words.pop_back();
    }
    fields_ = fields_ == 0 ? words.size() : fields_;
    const bool fits = part_.labelled_columns ? fields_ == 5 : fields_ == 2 || fields_ == 3;
    if (part_.matrix.columns == 0 || words.size() != fields_ || !fits) {
      lines_.fail("expected ",
                  part_.labelled_columns ? "node, direction, node, direction, value"
                                         : "*CLOAD and then node, direction, value or row, value",
                  ", but found ", quote(lines_.line()));
    }
    const auto labelled = [&](size_t k) {
      return labeller_.index({whole_number(lines_, words[k]), whole_number(lines_, words[k + 1])});
    };
    const int64_t row = fields_ == 2 ? whole_number(lines_, words[0]) - int64_t{1} : labelled(0);
    const Complex value = factor_ * number(lines_, words.back());
    if (row < 0 || !std::isfinite(std::abs(value))) {
      lines_.fail("the row must be at least 1, and the value finite");
    }
    part_.matrix.rows = std::max(part_.matrix.rows, row + 1);
    part_.matrix.append(row, fields_ == 5 ? labelled(2) : part_.matrix.columns - 1, value);
  }

  LineReader &lines_;
  Export part_;
  Labeller labeller_;
  size_t fields_ = 0;
  Complex factor_ = 1;
  bool has_imaginary_parts_ = false;
};

} // namespace

Export read_abaqus_keywords(LineReader &lines) { return AbaqusReader(lines).read(); }

} // namespace formats
