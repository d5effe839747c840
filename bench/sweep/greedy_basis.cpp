// Solves at the value of mu with the largest residual, adds x to the basis, and repeats.
//
// As in pyMOR, residuals come from a growing QR factorization of the terms times the basis, and not
// from a Gram matrix, which would lose half of the digits. The library's sketch and incremental
// least squares do that here, so the two methods differ only in how they find basis vectors. Each
// value keeps its factors until it meets the tolerance, and its coordinates from then on.
#include "direct.hpp"
#include "peers.hpp"

#include "solution/fit.hpp"
#include "solution/sketch.hpp"

namespace bench {
namespace {

using infgmres::Ordering;

// The library's own margin for the error of the sketch.
constexpr double safety = 0.85;
// Until these values are done, the others are not looked at.
constexpr Index first_candidates = 128;

class GreedyBasis {
public:
  // A real basis takes the real and imaginary parts of a complex x as two vectors, as in Palace.
  GreedyBasis(const Workload &workload, Values mu, int threads, Ordering ordering, bool real_basis)
      : workload_(workload), mu_(mu), space_(core_problem(workload)), sketch_(space_, {}),
        direct_(space_.problem, ordering, space_.machine.team), coordinates_(mu.size()) {
    space_.machine.team.resize(threads);
    if (!real_basis) {
      space_.basis.make_complex();
    }
    approximation_.model.terms = std::ssize(workload.terms);
    rhs_.assign({workload.b, workload.n, false}, workload.complex);
  }

  void build() {
    const Index count = std::ssize(mu_);
    const Index stride = (count + first_candidates - 1) / first_candidates;
    std::vector<Index> coarse;
    std::vector<Index> rest;
    for (Index i = 0; i < count; ++i) {
      (i % stride == 0 || i == count - 1 ? coarse : rest).push_back(i);
    }
    sample(mu_[count / 2]);
    serve(coarse);
    serve(rest);
  }

  void evaluate(Values mu, double *x) {
    infgmres::SmallMatrix y(space_.basis.rank(), std::ssize(mu));
    for (Index j = 0; j < y.columns(); ++j) {
      std::ranges::copy(coordinates_[std::ranges::lower_bound(mu_, mu[j]) - mu_.begin()],
                        y.column(j).begin());
    }
    space_.basis.matrix().multiply(y, x, workload_.complex, space_.machine.team);
  }

  [[nodiscard]] std::string work() const {
    return join(direct_.work(), ", rank ", space_.basis.rank());
  }

private:
  struct Candidate {
    Index index;
    infgmres::Fit fit;
    double residual = HUGE_VAL;
    bool sampled = false;
  };

  void sample(double mu) {
    direct_.factor(mu, workload_.complex);
    infgmres::Vector &x = space_.work.result;
    x.reshape(workload_.n, workload_.complex);
    direct_.solve(rhs_.data(), x.data());
    if (x.complex() == space_.basis.complex()) {
      space_.basis.absorb(x);
    } else {
      for (const int part : {0, 1}) {
        extract_part(x, part, space_.work.rhs);
        space_.basis.absorb(space_.work.rhs);
      }
    }
    sketch_.update(approximation_.model);
  }

  void update(Candidate &candidate) {
    const infgmres::Coordinates &result = candidate.fit.update(approximation_);
    candidate.residual = result.worst_residual();
    if (candidate.sampled || candidate.residual <= safety * workload_.tolerance) {
      coordinates_[candidate.index].assign(result.y.all().begin(), result.y.all().end());
      candidate.fit = {0, {}};
    }
  }

  void serve(const std::vector<Index> &indices) {
    std::vector<Candidate> open;
    open.reserve(indices.size());
    for (const Index index : indices) {
      open.push_back({index, {mu_[index], space_.problem.formulas().at(mu_[index])}});
    }
    while (true) {
      const Index count = std::ssize(open);
      space_.machine.team.split(count, count * fit_work(approximation_.model) / 16,
                                [&](Index begin, Index end, int) {
                                  for (Index i = begin; i < end; ++i) {
                                    update(open[i]);
                                  }
                                });
      std::erase_if(open, [&](const Candidate &one) { return !coordinates_[one.index].empty(); });
      if (open.empty()) {
        return;
      }
      Candidate &worst = *std::ranges::max_element(open, {}, &Candidate::residual);
      worst.sampled = true;
      sample(mu_[worst.index]);
    }
  }

  const Workload &workload_;
  Values mu_;
  infgmres::Subspace space_;
  infgmres::Sketch sketch_;
  infgmres::Approximation approximation_;
  DirectSolver direct_;
  infgmres::Vector rhs_;
  std::vector<infgmres::SmallVector> coordinates_;
};

} // namespace

std::vector<Method> greedy_bases(const Workload &workload, int threads) {
  const bool complex_terms = std::ranges::any_of(workload.terms, &Term::complex);
  std::vector<Method> variants;
  for (const Ordering ordering : {Ordering::amd, Ordering::metis}) {
    for (const bool real_basis : {true, false}) {
      if (real_basis ? complex_terms : !workload.complex) {
        continue;
      }
      variants.emplace_back([=](const Workload &given, Values mu) -> Surrogate {
        const auto greedy = std::make_shared<GreedyBasis>(given, mu, threads, ordering, real_basis);
        greedy->build();
        return {[greedy](Values some, double *x) { greedy->evaluate(some, x); },
                join(greedy->work(), real_basis ? ", real" : ", complex", " basis, ",
                     ordering == Ordering::amd ? "AMD" : "METIS")};
      });
    }
  }
  return variants;
}

} // namespace bench
