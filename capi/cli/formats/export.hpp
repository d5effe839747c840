// What a reader of any format returns.
#pragma once

#include "matrix_market/matrix.hpp"
#include "matrix_market/text_input.hpp"

#include <compare>
#include <unordered_map>

namespace formats {

using Complex = std::complex<double>;
using matrix_market::Error;
using matrix_market::join;
using matrix_market::LineReader;
using matrix_market::lower_case;
using matrix_market::Matrix;
using matrix_market::parse_number;
using matrix_market::quote;
using matrix_market::split_words;
using matrix_market::trim;
using std::int64_t;
using std::size_t;

// Remarks for the user, where a file could also have been read in another way.
using Notes = std::vector<std::string>;

// A degree of freedom of a finite element model.
struct Dof {
  std::int32_t node = 0;
  std::int32_t direction = 0; // if negative, it spells a name that has no number

  auto operator<=>(const Dof &) const = default; // NOLINT(modernize-use-nullptr): a false alarm
  [[nodiscard]] std::string direction_text() const;
  [[nodiscard]] std::string text() const { return join(node, ".", direction_text()); }
};

// What the file says about the entries that it leaves out.
enum class Storage {
  full,     // they are zero
  unstated, // nothing
  half      // they are the mirror images of the others, unless it holds both triangles
};

struct Export {
  Matrix matrix;
  std::string part; // its name within the file
  Storage storage = Storage::full;
  bool sized = true;       // if not, the sizes are merely the highest indices
  bool from_zero = false;  // an index 0 showed that a file without sizes counts from 0
  std::vector<Dof> labels; // of the rows, in ascending order, if the file has any
  bool labelled_columns = false;
  bool titled = false; // its columns have titles
};

// What the caller needs from a file.
struct Request {
  // Outputs are vectors that may also be the rows of a matrix. `any` is a term if it can be.
  enum class Role { term, vectors, outputs, list, any };

  Role role = Role::term;
  std::string part; // the NAME of FILE/NAME
  int64_t rows = 0; // of vectors
};

// Gathers the matrices of a file that can hold several, and picks the one that was asked for.
// NAME#2 is the second of that name.
class Parts {
public:
  Parts(std::string file, Request request);

  // Whether the part with this name is worth reading.
  bool wants(const std::string &name);

  // An empty matrix, after a check of its sizes.
  [[nodiscard]] Export start(const std::string &name, int64_t rows, int64_t columns,
                             bool complex) const;
  void add(Export part) { found_.push_back(std::move(part)); }
  Export choose();

  [[nodiscard]] const std::string &file() const { return file_; }
  [[nodiscard]] const std::string &wanted() const { return request_.part; }

  template <class... Cause> [[noreturn]] void fail(const Cause &...cause) const {
    throw Error(file_, 0, join(cause...));
  }

private:
  [[nodiscard]] bool suits(const Export &part) const;
  [[nodiscard]] std::string listed_names() const;

  std::string file_;
  Request request_;
  int64_t repeat_ = 0; // the number after #
  std::vector<std::string> names_;
  std::vector<Export> found_;
};

// Checks the indices, which count from 0, and the value.
void add_entry(Matrix &matrix, int64_t row, int64_t column, Complex value);

// Numbers degrees of freedom as they turn up.
class Labeller {
public:
  int64_t index(Dof dof);

  // Renumbers the rows, and the columns if they are labelled, in the order of the labels.
  void finish(Export &part) const;

private:
  std::unordered_map<int64_t, std::int32_t> indices_;
  std::vector<Dof> labels_;
};

// Each fails at the current line.
double number(const LineReader &lines, std::string_view word);
std::int32_t whole_number(const LineReader &lines, std::string_view word);

std::optional<int64_t> parse_integer(std::string_view word);

// The parts between the separators, without blanks at their ends.
std::vector<std::string_view> split(std::string_view text, char separator);

} // namespace formats
