#include "sweep/check.hpp"

namespace infgmres {
namespace {

constexpr Index stretch_of_tries = 256; // targets, which share a few second tries
constexpr Index most_confirmations = 16;
constexpr double least_saving = 0.01; // by a smaller piece, in model seconds
constexpr double failed_audit = 10;   // the true error over its estimate
constexpr Index least_extension = 4;  // its error vectors

SmallVector values_of(const TargetTable &table, std::span<const Due> due) {
  SmallVector mu;
  for (const Due &each : due) {
    mu.push_back(table[each.position].mu);
  }
  return mu;
}

} // namespace

Check::Check(Builder &builder, TargetTable &table, std::vector<Due> due, Index rank,
             const Prices &prices)
    : builder_(builder), table_(table), due_(std::move(due)),
      candidate_(builder, values_of(table, due_), rank, prices) {}

// For the targets that were met early, whose small problems are cheaper on fewer vectors. The
// vectors after those are their error vectors. By rising rank.
std::vector<Piece> Check::smaller_pieces() const {
  std::vector<Due> sorted = due_;
  std::erase_if(sorted, [](const Due &each) { return each.rank == 0; });
  std::ranges::sort(sorted, std::greater(), &Due::rank);
  std::vector<Piece> pieces;
  Index above = candidate_.piece().rank;
  const bool steps_tell_errors =
      builder_.inverse.traits().accurate && builder_.span().products() == Precision::working;
  for (Index i = 0; i < std::ssize(sorted) && steps_tell_errors; ++i) {
    const Index rank = sorted[i].rank;
    const double saving = candidate_.price_of_fit(above) - candidate_.price_of_fit(rank);
    if (static_cast<double>(std::ssize(sorted) - i) * saving > least_saving &&
        saving > candidate_.price_of_fit(above) / 4) {
      const Index extent = std::max(sorted[i].extent, rank + least_extension);
      pieces.insert(pieces.begin(), {0, rank, std::min(extent, candidate_.piece().extent)});
      above = rank;
    }
  }
  return pieces;
}

// Each run of open targets beside those that are due, from that side.
std::vector<SmallVector> Check::walks(Range bounds) const {
  std::vector<SmallVector> all;
  std::vector<char> open = table_.open_flags();
  for (const Due &each : due_) {
    open[each.position] = 0;
  }
  for (const Due &each : due_) {
    for (const Index step : {-1, 1}) {
      SmallVector walk;
      for (Index i = each.position + step; i >= bounds.first && i <= bounds.last && open[i] != 0;
           i += step) {
        walk.push_back(table_[i].mu);
        open[i] = 0;
      }
      if (!walk.empty()) {
        all.push_back(std::move(walk));
      }
    }
  }
  return all;
}

double Check::judge(Range bounds, bool near) {
  near_ = near;
  std::vector<Piece> smaller = smaller_pieces();
  double cost = 0;
  for (const Due &each : due_) {
    cost += candidate_.price_of_fit(each.rank > 0 ? each.rank : candidate_.piece().rank);
  }
  if (candidate_.diagonalize_for(cost)) {
    smaller.clear();
  }
  // Only the monitors know how far the random load is served.
  const std::vector<SmallVector> beyond =
      builder_.span().guarded ? std::vector<SmallVector>() : walks(bounds);
  const auto open_up_to = [&](Index rank) {
    std::vector<Due> open = due_;
    std::erase_if(open, [&](const Due &each) {
      return table_[each.position].verdict != Verdict::open ||
             (rank < candidate_.piece().rank && (each.rank == 0 || each.rank > rank));
    });
    return values_of(table_, open);
  };
  for (const Piece &piece : smaller) {
    serve(piece, open_up_to(piece.rank), {}, false);
  }
  serve(candidate_.piece(), open_up_to(candidate_.piece().rank), beyond, true);
  builder_.span().rank_before_round = candidate_.piece().rank;
  return candidate_.spent();
}

// Only the last piece says where the goal is missed, and refines intervals.
void Check::serve(Piece piece, const SmallVector &mu, std::span<const SmallVector> walks,
                  bool last) {
  const Goal &goal = candidate_.goal();
  std::vector<Judged> judged;
  do {
    piece.caution = builder_.span().caution;
    piece.guarded = builder_.span().guarded;
    piece.center_response = candidate_.piece().center_response;
    judged.clear();
    room_ = builder_.room_to_remember();
    judge_all(piece, mu, judged);
    for (const std::span<const Complex> walk : walks) {
      for (Index first = 0, count = 0; first < std::ssize(walk); first += count) {
        count = std::min(std::max<Index>(first / 4 * 2, 2), std::ssize(walk) - first);
        if (!judge_all(piece, walk.subspan(first, count), judged)) {
          break;
        }
      }
    }
  } while (!confirm(piece, judged));

  std::optional<Index> number;
  bool again = false;
  do {
    for (const Judged &each : judged) {
      const Shortfall &shortfall = each.finding.shortfall;
      const bool due = std::ranges::binary_search(mu, each.mu, precedes);
      if ((last || (shortfall.met() && shortfall.curable == 0)) &&
          table_.record(table_.position(each.mu), each.finding, due, near_)) {
        number = number ? number : builder_.archive.add_piece(piece);
        if (shortfall.curable == 0) {
          builder_.archive.forget_point(each.mu);
        }
        builder_.archive.anchor(each.mu, *number, each.value);
      }
    }
    judged.clear();
    room_ = builder_.room_to_remember();
    if (last) {
      judge_all(piece,
                table_.values(table_.refine(goal.bounds_residual ? goal.tolerance : 0,
                                            std::exchange(again, true))),
                judged);
    }
  } while (!judged.empty());
}

// Returns whether any of them needs no more steps.
bool Check::judge_all(const Piece &piece, std::span<const Complex> mu,
                      std::vector<Judged> &judged) {
  bool any = false;
  Index second_tries = 0;
  const Index most = builder_.fits_at_once(piece.rank);
  for (Index first = 0; first < std::ssize(mu); first += most) {
    const std::span batch = mu.subspan(first, std::min(most, std::ssize(mu) - first));
    std::vector<Fit> fits = candidate_.fit(piece, batch, false);
    // Least squares saves the few at which Galerkin's residual has a peak.
    std::vector<Index> near_misses;
    SmallVector again;
    for (Index i = 0; i < std::ssize(fits); ++i) {
      const Index place = (first + i) % stretch_of_tries;
      const Index length = std::min(stretch_of_tries, std::ssize(mu) - (first + i - place));
      second_tries = place == 0 ? 0 : second_tries;
      const double curable = fits[i].shortfall.curable;
      if (fits[i].galerkin && curable > 0 &&
          (candidate_.price_of_fit(piece.rank) < 1e-4 ||
           (curable < 10 && 32 * second_tries < length - 16))) {
        near_misses.push_back(i);
        again.push_back(batch[i]);
        ++second_tries;
      }
    }
    std::vector<Fit> better = candidate_.fit(piece, again, true);
    for (std::size_t i = 0; i < better.size(); ++i) {
      fits[near_misses[i]] = std::move(better[i]);
    }
    for (std::size_t i = 0; i < batch.size(); ++i) {
      const bool final = fits[i].shortfall.curable == 0;
      any = any || final;
      Judged &each = judged.emplace_back(
          Judged{batch[i], Finding(fits[i].accuracy, candidate_.goal()), nullptr});
      // An evaluation looks further where steps could do better, and may then return another x~.
      if (const Index bytes = bytes_of_point(fits[i].accuracy); final && bytes <= room_) {
        each.value =
            std::make_shared<PointValue>(PointValue{false, {}, std::move(fits[i].accuracy)});
        room_ -= bytes;
      }
    }
  }
  return any;
}

// Confirms the worst target that has passed, and more of them where rounding errors, which are only
// known roughly, could matter.
bool Check::confirm(const Piece &piece, std::span<const Judged> judged) {
  const Goal &goal = candidate_.goal();
  std::vector<const Judged *> passed;
  for (const Judged &each : judged) {
    if (goal.bounds_residual && each.finding.shortfall.residual <= 1) {
      passed.push_back(&each);
    }
  }
  const auto risk = [](const Judged *each) {
    return each->finding.residual.misfit + 4 * each->finding.residual.floor;
  };
  std::ranges::stable_sort(passed, std::greater(), risk);
  for (Index i = 0; i < std::min<Index>(most_confirmations, std::ssize(passed)); ++i) {
    if (i > 0 && risk(passed[i]) <= goal.tolerance) {
      break;
    }
    if (!candidate_.confirm(piece, passed[i]->mu)) {
      return false;
    }
  }
  return true;
}

void audit(Builder &builder, TargetTable &table) {
  const Piece *latest = builder.archive.latest_piece();
  if (latest == nullptr || latest->extent == 0) {
    return;
  }
  const Complex center = builder.expansion()->center;
  const auto error_by = [&](const Piece &piece) {
    return builder.fit(piece, builder.goal(), {&center, 1}).front().accuracy.worst_error();
  };
  const double said = error_by(*latest);
  const double found = error_by({0, latest->rank, builder.span().basis.rank()});
  const double factor = std::min(found, 1.0) / said;
  if (factor > failed_audit && is_finite(factor)) {
    for (const Complex mu : builder.archive.doubt_latest_piece(factor)) {
      if (table.find(mu) != nullptr) {
        table.doubt(table.position(mu), factor);
      }
    }
  }
}

} // namespace infgmres
