#pragma once

#include "basis/infinite_arnoldi.hpp"
#include "basis/projector.hpp"

namespace infgmres {

struct SpanKind {
  // `witnessed` is `weighted`, with a witness of uneven rows that get no weights.
  enum class Rows { plain, weighted, witnessed, galerkin } rows;
  bool complex;
  Index least_sketch_rows = usual_sketch_rows;
  Precision products = Precision::working;
};

// The basis that steps add to, with its model and its Arnoldi runs.
class Subspace {
public:
  // The outputs outlive it.
  Subspace(Workspace &space, SpanKind kind, const SparseColumns &outputs);
  Subspace(const Subspace &) = delete;
  Subspace &operator=(const Subspace &) = delete;

  // It first takes in the vectors that are new, which is quicker in blocks than one by one.
  const Model &model();
  // c^T U, as of the latest call of model.
  [[nodiscard]] const SmallMatrix &outputs() const { return outputs_; }
  void replace_outputs(SmallMatrix projected) { outputs_ = std::move(projected); }
  [[nodiscard]] bool has_projection() const { return model_.has_projection(); }
  [[nodiscard]] Precision products() const { return model_.products; }
  [[nodiscard]] bool is_symmetric() const { return model_.projection.symmetric; }
  [[nodiscard]] bool has_run_for_each_load() const { return model_.has_run_for_each_load(); }
  std::optional<RandomLoad> &random_load() { return model_.random_load; }
  std::vector<ArnoldiFactors> &factors() { return model_.runs; }
  [[nodiscard]] std::span<const ArnoldiFactors> factors() const { return model_.runs; }

  // One run for each load. The runs that they replace are returned.
  std::vector<ArnoldiFactors> start_runs(Complex center, double scale, bool as_printed);
  // One run, for a block that spans the right-hand sides at the probes. If they span more than
  // a few vectors for each column, it follows the series of b instead. Random vectors fill the
  // block up to the least width.
  std::vector<ArnoldiFactors> start_block_run(Complex center, double scale,
                                              std::span<const Complex> probes,
                                              const std::optional<RealPencil> &pencil,
                                              Index least_width);
  std::span<InfiniteArnoldi> runs() { return runs_; }

  // Adds A U y, in the units of an unknown.
  void add_image(std::span<const Complex> f, std::span<const Complex> y);
  // |W (b - A U y)|
  double true_residual(const Coefficients &values, std::span<const Complex> y, Index column);

  [[nodiscard]] Span snapshot(bool with_vectors, bool with_runs) const;
  [[nodiscard]] bool is_whole_space() const {
    return basis.rank() == space_.problem.distribution().global_rows;
  }
  [[nodiscard]] Index bytes() const;

  Basis basis;
  Index rank_before_round = 0; // the vectors after it can be error vectors
  double caution = 1;          // for its next piece
  bool guarded = false;        // likewise
  Index settled_rank = -1;     // at which a solve has finished

private:
  ArnoldiStart start_along_loads(Complex center, double scale);
  std::vector<ArnoldiFactors> replace_runs(std::vector<ArnoldiFactors> factors,
                                           std::vector<ArnoldiStart> starts);

  Workspace &space_;
  const SparseColumns &declared_;
  Model model_;
  Projector projector_;
  SmallMatrix outputs_;
  std::vector<InfiniteArnoldi> runs_;
};

// Adds weight times the residual of U y, for that right-hand side, to one column of the sum.
void add_residual(Combination &sum, Index column, Complex weight, const Coefficients &values,
                  const SmallMatrix &y, Index rhs_column);

// Room for sums of residuals on a basis of that rank.
Combination sums_of_residuals(const Problem &problem, Index rank, Index columns);

// For real matrices that are complex at the center: whether the two parts of each solve should be
// vectors of their own.
bool suits_real_basis(const Problem &problem, std::span<const Complex> at_center,
                      std::span<const Coefficients> at_probes);

} // namespace infgmres
