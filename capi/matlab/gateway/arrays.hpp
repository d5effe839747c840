// Converts between the host's arrays and the library's. Only arrays.cpp knows whether the host
// stores complex numbers split or interleaved.
#pragma once

#include <mex.h>

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

// Hosts that know split storage alone leave it undefined.
#ifndef MX_HAS_INTERLEAVED_COMPLEX
#define MX_HAS_INTERLEAVED_COMPLEX 0
#endif

namespace infgmres_mex {

struct DestroyArray {
  void operator()(mxArray *array) const { mxDestroyArray(array); }
};
using Array = std::unique_ptr<mxArray, DestroyArray>;

bool is_dense(const mxArray *array);

// `what` names the argument in the error.
std::string read_text(const mxArray *array, const std::string &what);
double read_real(const mxArray *array, const std::string &what);
int64_t to_integer(double value, const std::string &what);

// The stored entries of a double array, full or sparse, as the library reads them. Copies them only
// to interleave them or to make them complex.
class Input {
public:
  explicit Input(const mxArray *array, bool make_complex = false);

  const double *data() const { return copy_.empty() ? borrowed_ : copy_.data(); }
  int64_t count() const { return count_; }
  bool is_complex() const { return complex_; }
  int flags() const;

private:
  int64_t count_;
  bool complex_;
  const double *borrowed_ = nullptr;
  std::vector<double> copy_;
};

// A new matrix for the library to fill.
class Output {
public:
  Output(int64_t rows, int64_t columns, bool complex = false);

  double *data() { return data_; }
  Array finish();

private:
  Array array_;
  std::vector<double> pairs_;
  double *data_ = nullptr;
};

Array make_column(const double *values, int64_t count, bool complex);
Array make_real(double value);
Array make_text(const char *text);

} // namespace infgmres_mex
