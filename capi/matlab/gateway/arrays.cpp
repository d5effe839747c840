#include "arrays.hpp"

#include "failure.hpp"

#include <infgmres/infgmres.h>

#include <algorithm>
#include <cmath>

namespace infgmres_mex {
namespace {

int64_t stored_entries(const mxArray *array) {
  return mxIsSparse(array) ? mxGetJc(array)[mxGetN(array)] : mxGetNumberOfElements(array);
}

// The library takes NULL for an absent array, so an empty one needs an address.
double *or_placeholder(void *data) {
  static double placeholder = 0;
  return data != nullptr ? static_cast<double *>(data) : &placeholder;
}

Array make_matrix(int64_t rows, int64_t columns, bool complex) {
#if MX_HAS_INTERLEAVED_COMPLEX
  // Octave 7 allocates half of what an interleaved matrix needs, so it is given its storage.
  if (complex && rows > 0 && columns > 0) {
    Array matrix(mxCreateDoubleMatrix(0, 0, mxCOMPLEX));
    void *pairs = mxCalloc(rows * columns, sizeof(mxComplexDouble));
    mxFree(mxGetData(matrix.get()));
    mxSetData(matrix.get(), pairs);
    mxSetM(matrix.get(), rows);
    mxSetN(matrix.get(), columns);
    return matrix;
  }
#endif
  return Array(mxCreateDoubleMatrix(rows, columns, complex ? mxCOMPLEX : mxREAL));
}

} // namespace

bool is_dense(const mxArray *array) { return mxIsDouble(array) && !mxIsSparse(array); }

std::string read_text(const mxArray *array, const std::string &what) {
  require(mxIsChar(array) && mxGetM(array) <= 1, what + " must be text");
  const std::unique_ptr<char, void (*)(void *)> characters(mxArrayToString(array), mxFree);
  std::string text = characters ? characters.get() : "";
  require(text.size() >= mxGetNumberOfElements(array), what + " holds a null character");
  return text;
}

double read_real(const mxArray *array, const std::string &what) {
  require(is_dense(array) && !mxIsComplex(array) && mxGetNumberOfElements(array) == 1,
          what + " must be one real number");
  return mxGetScalar(array);
}

int64_t to_integer(double value, const std::string &what) {
  require(value == std::floor(value) && std::abs(value) <= 0x1p53,
          what + " must be a whole number");
  return static_cast<int64_t>(value);
}

Input::Input(const mxArray *array, bool make_complex)
    : count_(stored_entries(array)), complex_(make_complex || mxIsComplex(array)) {
  borrowed_ = or_placeholder(mxGetData(array));
#if MX_HAS_INTERLEAVED_COMPLEX
  const bool usable_in_place = complex_ == mxIsComplex(array);
  const double *imaginary = nullptr;
#else
  const bool usable_in_place = !complex_;
  const double *imaginary = mxIsComplex(array) ? mxGetPi(array) : nullptr;
#endif
  if (usable_in_place) {
    return;
  }
  copy_.resize(2 * count_);
  for (int64_t i = 0; i < count_; ++i) {
    copy_[2 * i] = borrowed_[i];
    copy_[2 * i + 1] = imaginary != nullptr ? imaginary[i] : 0;
  }
}

int Input::flags() const { return complex_ ? INFGMRES_COMPLEX : 0; }

Output::Output(int64_t rows, int64_t columns, bool complex)
    : array_(make_matrix(rows, columns, complex)) {
#if !MX_HAS_INTERLEAVED_COMPLEX
  pairs_.resize(complex ? 2 * rows * columns : 0);
#endif
  data_ = pairs_.empty() ? or_placeholder(mxGetData(array_.get())) : pairs_.data();
}

Array Output::finish() {
#if !MX_HAS_INTERLEAVED_COMPLEX
  if (!pairs_.empty()) {
    double *real = mxGetPr(array_.get());
    double *imaginary = mxGetPi(array_.get());
    for (size_t i = 0; i < pairs_.size() / 2; ++i) {
      real[i] = pairs_[2 * i];
      imaginary[i] = pairs_[2 * i + 1];
    }
  }
#endif
  return std::move(array_);
}

Array make_column(const double *values, int64_t count, bool complex) {
  Output column(count, 1, complex);
  std::copy_n(values, complex ? 2 * count : count, column.data());
  return column.finish();
}

Array make_real(double value) { return Array(mxCreateDoubleScalar(value)); }

Array make_text(const char *text) { return Array(mxCreateString(text)); }

} // namespace infgmres_mex
