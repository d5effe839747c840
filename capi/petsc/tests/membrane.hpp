// A clamped membrane on m x m points, by differences, for the tests and the benchmark. Its matrix
// is f_0 K + f_1 I + f_2 G, with the stiffness K and a skew G, as from a flow along the rows.
#pragma once

#include "distributed_helmholtz.hpp"

using Complex = std::complex<double>;
using Field = std::vector<Complex>; // all rows

class Membrane {
public:
  using Weights = std::array<Complex, 3>;

  // Of more than two ranks, the second has no rows.
  Membrane(MPI_Comm communicator, PetscInt points) : comm(communicator), m(points), n(m * m) {
    const int rank = rank_in(comm), idle = size_of(comm) > 2 ? 1 : 0;
    const int place = rank - (rank > 1 ? idle : 0), sharers = size_of(comm) - idle;
    first = n * place / sharers;
    rows = idle == 1 && rank == 1 ? 0 : n * (place + 1) / sharers - first;
  }

  // Calls visit(column, value) for the entries of a row.
  template <class Visit> void visit_row(const Weights &f, PetscInt i, const Visit &visit) const {
    const double along = (m + 1.0) * (m + 1.0), across = along / 1.37, flow = (m + 1.0) / 2;
    const auto visit_if = [&](bool inside, PetscInt column, Complex value) {
      if (inside && value != 0.0) {
        visit(column, value);
      }
    };
    visit_if(i >= m, i - m, -across * f[0]);
    visit_if(i % m > 0, i - 1, -along * f[0] - flow * f[2]);
    visit_if(true, i, 2 * (along + across) * f[0] + f[1]);
    visit_if(i % m < m - 1, i + 1, -along * f[0] + flow * f[2]);
    visit_if(i + m < n, i + m, -across * f[0]);
  }

  // K, I or G.
  [[nodiscard]] Owner<Mat> term(int k) const {
    Weights f{};
    f.at(k) = 1;
    Mat matrix = nullptr;
    MUST(MatCreateAIJ(comm, rows, rows, n, n, 5, nullptr, 4, nullptr, &matrix));
    for (PetscInt i = first; i < first + rows; ++i) {
      visit_row(f, i, [&](PetscInt column, Complex value) {
        MUST(MatSetValue(matrix, i, column, value.real(), INSERT_VALUES));
      });
    }
    MUST(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    MUST(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
    return Owner<Mat>(matrix);
  }

  // The row at these fractions of the sides.
  [[nodiscard]] PetscInt row_at(double x, double y) const {
    return static_cast<PetscInt>(y * m) * m + static_cast<PetscInt>(x * m);
  }

  [[nodiscard]] Owner<Vec> unit_vector(PetscInt row) const {
    Vec vector = nullptr;
    MUST(VecCreateMPI(comm, rows, n, &vector));
    MUST(VecSetValue(vector, row, 1, INSERT_VALUES));
    MUST(VecAssemblyBegin(vector));
    MUST(VecAssemblyEnd(vector));
    return Owner<Vec>(vector);
  }

  // |e - A x| for the unit vector e of that row, without PETSc. -f_2 gives the transpose.
  [[nodiscard]] double residual(const Weights &f, const Field &x, PetscInt loaded) const {
    double squares = 0;
    for (PetscInt i = 0; i < n; ++i) {
      Complex r = i == loaded ? 1 : 0;
      visit_row(f, i, [&](PetscInt column, Complex value) { r -= value * x[column]; });
      squares += std::norm(r);
    }
    return std::sqrt(squares);
  }

  // The local rows of each rank, put together on all.
  [[nodiscard]] Field whole(const Complex *local) const {
    Field x(n);
    std::copy_n(local, rows, x.begin() + first);
    MPI_Allreduce(MPI_IN_PLACE, x.data(), static_cast<int>(2 * n), MPI_DOUBLE, MPI_SUM, comm);
    return x;
  }

  MPI_Comm comm;
  PetscInt m, n, first, rows;
};
