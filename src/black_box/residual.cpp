#include "black_box/residual.hpp"

namespace infgmres::black_box {

void add_residual(double sign, const Problem &problem, Index first_term, Index first_load,
                  Complex mu, const SmallMatrix &x, SmallMatrix &y) {
  const Coefficients at_mu = problem.formulas().at(mu);
  for (Index index = first_load; index < problem.loads(); ++index) {
    const VectorView load = problem.load(index);
    const Complex factor = sign * at_mu.loads[index / y.columns()];
    with_scalar(load.complex, [&]<class T>() {
      for (Index row = 0; row < y.rows(); ++row) {
        y(row, index % y.columns()) += times(factor, as<T>(load.data)[row]);
      }
    });
  }
  for (Index k = first_term; k < std::ssize(problem.terms()); ++k) {
    const SparseMatrix &matrix = *problem.terms()[k].matrix;
    const Pattern &pattern = *matrix.pattern;
    with_scalar(matrix.complex, [&]<class T>() {
      for (Index place = 0; place < y.rows() * y.columns(); ++place) {
        const Index row = place % y.rows();
        const std::span<const Complex> column = x.column(place / y.rows());
        Complex sum = 0;
        for (Index entry = pattern.offsets[row]; entry < pattern.offsets[row + 1]; ++entry) {
          sum += times(as<T>(matrix.values.data())[entry], column[pattern.columns[entry]]);
        }
        y.all()[place] -= times(sign * at_mu.terms[k], sum);
      }
    });
  }
}

} // namespace infgmres::black_box
