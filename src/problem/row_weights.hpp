#pragma once

#include "problem/operators.hpp"

namespace infgmres {

// About the largest entry in each row of A. magnitudes holds a typical |f_k| for each term.
Buffer<double> row_sizes(const Problem &problem, std::span<const double> magnitudes,
                         Operators &operators, Machine &machine);

// An empty row gets 0.
void invert_sizes(Buffer<double> &sizes);

// The diagonal W >= I of the norm |W r| in which residuals are measured. Empty stands for W = I.
//
// If |b| comes from a few huge rows, as with a penalty boundary condition, |r| / |b| is blind to
// all the others. With D the inverse row sizes, row i counts D_ii |b| / |D b| times as much in the
// equilibrated residual as in the plain one. If this factor is very large for the bulk of the rows,
// those get it as their weight. So ordinary problems keep the plain residual, and the others must
// satisfy both.
Buffer<double> choose_row_weights(const Problem &problem, const Buffer<double> &sizes,
                                  Machine &machine, Vector &scratch);

// How uneven the rows of W A are: their mean size times the mean of its inverse.
double spread_of_rows(const Problem &problem, const Buffer<double> &sizes,
                      const Buffer<double> &weights, Machine &machine);

} // namespace infgmres
