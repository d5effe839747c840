#include "sweep/lockstep.hpp"

#include "inner/assembly.hpp"
#include "linalg/sparse_rows.hpp"

namespace infgmres {
namespace {

// In model seconds for one value.
constexpr double lockstep_update = 0.7e-9; // a multiply-add of the factorization
constexpr double lockstep_entry = 1.5e-9;  // to assemble or store it
constexpr double lockstep_product = 0.4e-9;

constexpr double most_lockstep_bytes = 64e6; // beyond the caches, it is no faster
constexpr double most_unplanned_fill = 3;

// Squares of norms outside this range may have overflowed or vanished.
bool is_moderate(double square) { return square > 1e-200 && square < 1e200; }

} // namespace

std::optional<double> price_in_lockstep(const Builder &builder) {
  const Problem &problem = builder.space.problem;
  const std::optional<SparseLuSize> size = builder.inverse.sparse_lu_size();
  if (!size || builder.options.inner != InnerMethod::automatic || builder.options.max_memory != 0 ||
      builder.options.derivative || !may_trust_working_precision(builder)) {
    return std::nullopt;
  }
  const auto [entries, multiply_adds] = *size;
  const auto n = static_cast<double>(problem.rows());
  const auto stored = static_cast<double>(problem.stored_entries());
  const auto columns = static_cast<double>(problem.columns());
  const double price = lockstep_update * multiply_adds + lockstep_entry * (stored + entries) +
                       columns * lockstep_product * (2 * entries + stored / 2 + 8 * n);
  const bool fits = sizeof(Quad) * (entries + stored + 8 * n) < most_lockstep_bytes;
  return fits ? std::optional(price) : std::nullopt;
}

Lockstep::Lockstep(Builder &builder)
    : builder_(builder), pattern_(union_pattern(builder.space.problem)),
      rows_(builder.inverse.elimination_order()),
      most_entries_(static_cast<Index>(most_unplanned_fill *
                                       builder.inverse.sparse_lu_size().value().entries)),
      x_(pattern_->rows() * std::min(LockstepLu::widest, builder.space.problem.columns())),
      correction_(x_.size()) {}

std::optional<DirectAttempt> Lockstep::attempt(std::span<const Complex> mu) {
  const auto is_ready = [&] { return !ready_.empty() && ready_.front().mu == mu.front(); };
  if (!is_ready()) {
    if (pause_ > 0) {
      --pause_;
      return std::nullopt;
    }
    mu = mu.first(std::min<Index>(std::ssize(mu), lane_count));
    const std::vector<Coefficients> values = builder_.coefficients(mu);
    if (!values.front().finite() || values.front().terms == builder_.inverse.coefficients()) {
      return std::nullopt; // or the inner solver has these factors already
    }
    if (lu_) {
      solve(mu, values);
    }
    if (!is_ready() && choose_pivots(values.front())) {
      solve(mu, values);
    }
    if (!is_ready()) {
      pause_ = std::exchange(next_pause_, 2 * next_pause_ + 1);
      return std::nullopt;
    }
    next_pause_ /= 2;
  }
  const Index columns = builder_.space.problem.columns();
  builder_.log.add(
      INFGMRES_STEP_DIRECT, mu.front(),
      std::vector(columns, InnerResult{.kind = InnerKind::lu, .reached = not_a_number}));
  builder_.inverse.count_set_up();
  DirectAttempt attempt = std::move(ready_.front());
  ready_.pop_front();
  return attempt;
}

bool Lockstep::choose_pivots(const Coefficients &values) {
  const Problem &problem = builder_.space.problem;
  lu_.reset();
  std::optional<PivotOrder> order = find_pivot_order(
      assemble(problem, pattern_, values.terms, builder_.space.machine.team), rows_, most_entries_);
  if (!order) {
    return false;
  }
  const Index columns = problem.columns();
  loads_.assign((columns - 1) / LockstepLu::widest + 1, {});
  for (Index load = 0; load < problem.loads(); ++load) {
    builder_.space.loads().each(load, [&](Index row, Complex value) {
      loads_[load % columns / LockstepLu::widest].push_back({order->step_of_row[row], load, value});
    });
  }
  for (std::vector<LoadEntry> &block : loads_) {
    std::ranges::stable_sort(block, {}, [columns](const LoadEntry &entry) {
      return std::pair(entry.step, entry.load % columns);
    });
  }
  lu_.emplace(problem, *pattern_, std::move(*order));
  return true;
}

// Makes ready the values before the first that fails.
void Lockstep::solve(std::span<const Complex> mu, std::span<const Coefficients> values) {
  const Problem &problem = builder_.space.problem;
  const Index columns = problem.columns();
  const Index outputs = builder_.outputs().columns.columns();
  ready_.clear();
  std::vector<Quad> f(problem.terms().size());
  for (Index lane = 0; lane < lane_count; ++lane) {
    for (std::size_t k = 0; k < f.size(); ++k) {
      f[k].add(lane, values[std::min<Index>(lane, std::ssize(mu) - 1)].terms[k]);
    }
  }
  const std::array<bool, lane_count> stable = lu_->factor(f);
  std::vector<PointValue> results;
  for (Index lane = 0; lane < std::ssize(mu) && stable[lane]; ++lane) {
    PointValue &result = results.emplace_back(
        PointValue{true, {problem.rows(), problem.complex() || values[lane].complex()}, {}});
    result.accuracy.blanks.assign(columns, 1);
    result.accuracy.outputs = SmallMatrix(outputs, columns);
    result.accuracy.vanishing.assign(outputs * columns, 0);
  }
  for (Index first = 0; first < columns && !results.empty(); first += LockstepLu::widest) {
    solve_columns(first, std::min(LockstepLu::widest, columns - first),
                  values.first(results.size()), results);
  }
  const Goal goal = builder_.goal();
  for (std::size_t lane = 0; lane < results.size(); ++lane) {
    if (!(goal.assess(results[lane].accuracy).worst() < working_precision_margin)) {
      break;
    }
    ready_.push_back({mu[lane], Conditioning::regular, std::move(results[lane])});
  }
}

std::vector<LockstepLu::Entry> Lockstep::loads_of(Index first,
                                                  std::span<const Coefficients> values) const {
  const Problem &problem = builder_.space.problem;
  std::vector<LockstepLu::Entry> entries;
  for (const auto &[step, load, value] : loads_[first / LockstepLu::widest]) {
    const Index column = load % problem.columns() - first;
    if (entries.empty() || entries.back().step != step || entries.back().column != column) {
      entries.push_back(LockstepLu::Entry{Quad{}, step, column});
    }
    for (Index lane = 0; lane < std::ssize(values); ++lane) {
      entries.back().value.add(lane, times(values[lane].loads[load / problem.columns()], value));
    }
  }
  return entries;
}

void Lockstep::solve_columns(Index first, Index count, std::span<const Coefficients> values,
                             std::span<PointValue> results) {
  const std::vector<LockstepLu::Entry> b = loads_of(first, values);
  LockstepLu::Squares of_b{};
  for (const LockstepLu::Entry &entry : b) {
    for (Index lane = 0; lane < lane_count; ++lane) {
      of_b[entry.column][lane] += abs_squared(entry.value.at(lane));
    }
  }
  // The terms of b may cancel, which its residual would not show.
  LockstepLu::Squares of_summands{};
  const Index columns = builder_.space.problem.columns();
  for (const auto &[step, load, value] : loads_[first / LockstepLu::widest]) {
    for (Index lane = 0; lane < std::ssize(results); ++lane) {
      of_summands[load % columns - first][lane] +=
          abs_squared(times(values[lane].loads[load / columns], value));
    }
  }
  const auto [of_x, of_r, of_correction] = lu_->solve(b, count, x_.data(), correction_.data());

  const SparseColumns &c = builder_.outputs().columns;
  const std::vector<std::int32_t> &steps = lu_->order().step_of_column;
  for (Index lane = 0; lane < std::ssize(results); ++lane) {
    Accuracy &accuracy = results[lane].accuracy;
    for (Index j = 0; j < count; ++j) {
      const auto relative = [&](const LockstepLu::Squares &part, const LockstepLu::Squares &whole) {
        return Estimate{
            is_moderate(whole[j][lane]) ? std::sqrt(ratio(part[j][lane], whole[j][lane]))
                                        : infinity,
            epsilon / 2 * std::sqrt(std::max(ratio(of_summands[j][lane], of_b[j][lane]), 1.0))};
      };
      accuracy.residuals.push_back(relative(of_r, of_b));
      accuracy.errors.push_back(relative(of_correction, of_x));
      accuracy.norms.push_back(std::sqrt(of_x[j][lane]));
      for (Index i = 0; i < c.columns(); ++i) {
        Complex change = 0;
        double summands = 0;
        c.each(i, [&](Index row, Complex value) {
          const Complex entry = x_[steps[row] * count + j].at(lane);
          accuracy.outputs(i, first + j) += times(value, entry);
          change += times(value, correction_[steps[row] * count + j].at(lane));
          summands += magnitude(value) * magnitude(entry);
        });
        accuracy.output_errors.push_back({std::abs(change), epsilon * summands});
      }
      if (TallMatrix &x = results[lane].x; builder_.options.keeps_vectors()) {
        with_scalar(x.complex(), [&]<class T>() {
          std::ranges::transform(steps, as<T>(x.next_column()), [&](Index step) {
            return narrow<T>(x_[step * count + j].at(lane));
          });
        });
        x.keep_next_column();
      }
    }
  }
}

} // namespace infgmres
