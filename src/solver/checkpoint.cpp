#include "solver/checkpoint.hpp"

#include "adjoint/adjoint.hpp"
#include "linalg/sparse_rows.hpp"
#include "storage/storage.hpp"

#include <filesystem>

namespace infgmres {
namespace {

constexpr std::chrono::seconds least_pause(1);
constexpr int pause_over_writing = 20;

std::uint64_t hash_of_matrix(const Term &term) {
  std::uint64_t sum = 0;
  const Index rows = term.matrix->rows();
  with_scalar(term.matrix->complex, [&]<class Entry>() {
    const SparseRows<Entry> matrix(*term.matrix);
    term.each_row(0, rows, [&](Index row) {
      matrix.each(row, [&](Index j, Entry entry) { sum += hash_of_entry(entry, row * rows + j); });
    });
  });
  return sum;
}

std::uint64_t hash_of_columns(const SparseColumns &columns, Index rows) {
  std::uint64_t sum = 0;
  for (Index j = 0; j < columns.columns(); ++j) {
    columns.each(j, [&](Index row, Complex value) { sum += hash_of_entry(value, j * rows + row); });
  }
  return sum;
}

// Of their products with a random vector, but for the last bits, which may differ from run to run.
std::uint64_t hash_of_operators(Workspace &space) {
  const Problem &problem = space.problem;
  std::uint64_t all = 0;
  for (std::size_t k = 0; k < problem.terms().size(); ++k) {
    if (problem.terms()[k].matrix) {
      continue;
    }
    SmallVector x(problem.rows());
    SmallVector y(problem.rows());
    SmallVector f(problem.terms().size());
    for (Index i = 0; i < problem.rows(); ++i) {
      x[i] = random_number(i, 5);
    }
    f[k] = 1;
    const VectorView view{reinterpret_cast<const double *>(x.data()), problem.rows(), true};
    space.operators.add_combination(f, 1, alone(view), reinterpret_cast<double *>(y.data()));
    for (const Complex entry : y) {
      for (const double part : {entry.real(), entry.imag()}) {
        all = hash(std::bit_cast<std::uint64_t>(part + 0.0) >> 36U, all);
      }
    }
  }
  return all;
}

bool adopt(const Solution &saved, Builder &side) {
  if ((saved.outputs && side.options.keeps_vectors()) ||
      side.options.extraction == Extraction::gmres ||
      (saved.anchors.empty() && saved.points.empty())) {
    return false;
  }
  side.close_span();
  side.archive.forget_pieces_of_growing_span();
  side.archive.adopt(saved);
  for (const auto &[mu, point] : saved.points) {
    if (!saved.anchors.contains(mu) && side.space.problem.assembled()) {
      side.archive.put_off_span(mu);
    }
  }
  if (side.options.derivative) {
    side.archive.forget_points_without_slopes();
  }
  return true;
}

} // namespace

std::uint64_t problem_id(const Builder &builder) {
  const Problem &problem = builder.space.problem;
  std::uint64_t id = problem.fingerprint().bits();
  if (problem.distribution().sum != nullptr) {
    return id;
  }
  for (const Term &term : problem.terms()) {
    id = hash(term.matrix ? hash_of_matrix(term) : 0, id);
  }
  id = hash(hash_of_columns(builder.space.loads(), problem.rows()), id);
  return hash(hash_of_columns(builder.outputs().columns, problem.rows()), id);
}

std::optional<Solution> Checkpoint::open(const Builder &side) const {
  check_can_save(path_);
  if (std::error_code ignored; !std::filesystem::exists(path_, ignored)) {
    return std::nullopt;
  }
  return load_solution(path_, side.space.problem.functions());
}

bool Checkpoint::restore(Builder &side, bool beside_x) {
  next_ = Clock::now() + least_pause;
  targets_done_ = 0;
  if (beside_x) {
    const std::optional<Solution> w = std::exchange(adjoint_, std::nullopt);
    return w && w->problem_id == problem_id(side) && adopt(*w, side);
  }
  if (operators_) {
    return false;
  }
  const std::optional<Solution> saved = open(side);
  const std::uint64_t operators = hash_of_operators(side.space);
  if (saved && saved->problem_id != problem_id(side) + operators) {
    fail(INFGMRES_ERROR_STATE, "the checkpoint \"", path_,
         "\" is of another problem: a matrix, a coefficient, a load or an output differs, or the "
         "option goal or keep. Delete it, or choose another name");
  }
  if (saved && saved->adjoint && saved->adjoint->own_columns.empty()) {
    adjoint_ = saved->adjoint->w;
  }
  const bool restored = saved && adopt(*saved, side);
  operators_ = operators;
  return restored;
}

bool Checkpoint::is_due(Index targets_done) const {
  return targets_done > targets_done_ && Clock::now() >= next_;
}

void Checkpoint::write(const std::function<Solution()> &snapshot, Index steps, Index targets_done) {
  if (!operators_ || (steps == steps_ && targets_done <= targets_done_) || steps == 0) {
    return;
  }
  const Clock::time_point start = Clock::now();
  try {
    Solution saved = snapshot();
    saved.problem_id += *operators_;
    save_solution(saved, path_);
    failure_.clear();
    steps_ = steps;
    targets_done_ = targets_done;
  } catch (const Error &error) {
    failure_ = join("the checkpoint is out of date: ", error.what());
  }
  const Clock::time_point now = Clock::now();
  next_ = now + std::max<Clock::duration>(least_pause, pause_over_writing * (now - start));
}

} // namespace infgmres
