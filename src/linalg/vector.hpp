#pragma once

#include "base/buffer.hpp"
#include "linalg/communicator.hpp"
#include "linalg/team.hpp"

namespace infgmres {

// The threads and the processes that share the work of size n.
struct Machine {
  Machine(const Distribution &distribution, int threads)
      : team(threads), communicator(distribution) {}

  Team team;
  Communicator communicator;
};

// This process's rows of a vector of length n, owned by someone else.
struct VectorView {
  const double *data = nullptr;
  Index rows = 0;
  bool complex = false;

  [[nodiscard]] Index doubles() const { return rows * width(complex); }
};

class Vector {
public:
  Vector() = default;
  explicit Vector(VectorView source) { assign(source, source.complex); }

  // Leaves the contents unset, and allocates only to grow.
  void reshape(Index rows, bool complex);
  // A complex source may be stored as real only if its imaginary parts are zero or unwanted.
  void assign(VectorView source, bool complex);
  void set_zero(Index rows, bool complex);

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] bool complex() const { return complex_; }
  [[nodiscard]] Index doubles() const { return rows_ * width(complex_); }
  [[nodiscard]] Index bytes() const { return bytes_of(storage_); }
  double *data() { return storage_.data(); }
  [[nodiscard]] const double *data() const { return storage_.data(); }
  operator VectorView() const { return {storage_.data(), rows_, complex_}; }

private:
  Buffer<double> storage_;
  Index rows_ = 0;
  bool complex_ = false;
};

bool has_imaginary_part(VectorView x);

// Copies count numbers, dropping or zeroing imaginary parts where the types differ.
void convert(const double *source, bool source_complex, Index count, double *target,
             bool target_complex);

// Part 0 is real and part 1 imaginary.
void extract_part(VectorView complex_source, int part, Vector &real_target);
void insert_part(VectorView real_source, int part, Vector &complex_target);

// The 2-norm over all processes, without overflow or underflow.
double norm(VectorView x, Machine &machine);

void scale(Vector &x, double factor);

// x_i *= weights_i. Empty weights stand for ones.
void scale_rows(double *x, bool complex, const Buffer<double> &weights);

// y += factor x. y is complex if factor x is.
void add_multiple(Complex factor, VectorView x, Vector &y);

} // namespace infgmres
