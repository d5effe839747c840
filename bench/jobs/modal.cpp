#include "modal.hpp"

#include "mumps_solver.hpp"

#include <arpack.h>
#include <cblas.h>

#include <algorithm>
#include <array>

namespace bench {
namespace {

// Far looser than ARPACK's default, and enough for three digits in the outputs.
constexpr double ritz_tolerance = 1e-5;

void multiply(const Term &term, Index n, const double *x, double *y) {
  for (Index row = 0; row < n; ++row) {
    double sum = 0;
    for (Index entry = term.offsets[row]; entry < term.offsets[row + 1]; ++entry) {
      sum += term.values[entry] * x[term.indices[entry]];
    }
    y[row] = sum;
  }
}

// Returns the eigenvectors, with phi^T M phi = 1, in the order of their rising eigenvalues.
std::vector<double> lowest_modes(Mumps &stiffness, const Term &mass, int n,
                                 std::vector<double> &eigenvalues) {
  const int count = static_cast<int>(eigenvalues.size());
  const int width = std::min(n, 2 * count + 1);
  std::vector<double> start(n);
  std::vector<double> basis(Index{n} * width);
  std::vector<double> vectors(Index{3} * n);
  std::vector<double> small(Index{width} * (width + 8));
  const int small_size = static_cast<int>(small.size());
  // Exact shifts, at most 300 restarts, and the mode for shift and invert.
  std::array<int, 11> parameters{1, 0, 300, 1, 0, 0, 3};
  std::array<int, 11> places{};
  const auto vector = [&](int k) { return &vectors[places[k] - 1]; };
  int request = 0;
  int status = 0;
  while (request != 99) {
    dsaupd_c(&request, "G", n, "LM", count, ritz_tolerance, start.data(), width, basis.data(), n,
             parameters.data(), places.data(), vectors.data(), small.data(), small_size, &status);
    if (request == 1) {
      std::copy_n(vector(2), n, vector(1));
    } else if (request == -1 || request == 2) {
      multiply(mass, n, vector(0), vector(1));
    }
    if (request == -1 || request == 1) {
      stiffness.solve(vector(1), 1);
    }
  }
  std::vector<int> chosen(width);
  if (status == 0) {
    dseupd_c(1, "A", chosen.data(), eigenvalues.data(), basis.data(), n, 0, "G", n, "LM", count,
             ritz_tolerance, start.data(), width, basis.data(), n, parameters.data(), places.data(),
             vectors.data(), small.data(), small_size, &status);
  }
  if (status != 0) {
    fail("ARPACK failed with status ", status);
  }
  return basis;
}

} // namespace

Modes::Modes(const Workload &workload, int count)
    : workload_(workload), eigenvalues_(count), participations_(workload.loads * count) {
  if (workload.terms.size() != 2 || std::ranges::any_of(workload.terms, &Term::complex)) {
    fail("modal superposition needs two real terms: the stiffness, then the mass");
  }
  Workload at_rest = workload;
  at_rest.terms.resize(1);
  at_rest.terms[0].coefficient = option_text(1);
  at_rest.complex = false;
  const std::unique_ptr<Mumps> stiffness = Mumps::make(at_rest, 0);
  stiffness->factor(0);
  std::vector<double> deflections(at_rest.doubles());
  stiffness->solve_loads(deflections.data());
  OutputMap(at_rest).append(deflections.data(), false, flexibility_);

  const int n = static_cast<int>(workload.n);
  const std::vector<double> modes = lowest_modes(*stiffness, workload.terms[1], n, eigenvalues_);
  cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, workload.loads, count, n, 1, workload.b, n,
              modes.data(), n, 0, participations_.data(), workload.loads);
}

// B^T K^-1 B / f + sum of p p^T (1 / (f lambda + g) - 1 / (f lambda))
Outputs Modes::outputs(const std::vector<double> &mu, int count) const {
  const Index loads = workload_.loads;
  const ResidualCheck formulas(workload_);
  Outputs outputs;
  for (const double value : mu) {
    const std::vector<Complex> f = formulas.coefficients(value);
    for (const Complex entry : flexibility_) {
      outputs.push_back(entry / f[0]);
    }
    Complex *block = &outputs[outputs.size() - loads * loads];
    for (int mode = 0; mode < count; ++mode) {
      const Complex rigidity = f[0] * eigenvalues_[mode];
      const Complex weight = 1.0 / (rigidity + f[1]) - 1.0 / rigidity;
      const double *p = &participations_[mode * loads];
      for (Index i = 0; i < loads * loads; ++i) {
        block[i] += weight * (p[i % loads] * p[i / loads]);
      }
    }
  }
  return outputs;
}

} // namespace bench
