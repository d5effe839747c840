#include "sweep/route.hpp"

namespace infgmres {

void Route::begin(Complex center) {
  bounds_ = table_.stretch(table_.all());
  territory_.reset();
  arrive(center);
}

std::optional<Stop> Route::plan() const {
  return next_stop(table_.open_flags(), bounds(),
                   territory_ ? std::optional(table_.range(*territory_)) : std::nullopt, gap_);
}

bool Route::span_is_done(const Prices &prices, bool may_close) const {
  const std::optional<Stop> stop = plan();
  return !stop || (may_close && !is_behind(table_[stop->center].mu) && latest_ &&
                   should_close(*latest_, prices));
}

bool Route::overlap_pays() const {
  return latest_ && latest_->targets >= tuning.least_targets_to_overlap;
}

void Route::begin_span() {
  bounds_ = table_.stretch(first_open_run(table_.open_flags()));
  territory_.reset();
  latest_.reset();
}

Route::Leg Route::next() const {
  const Stop stop = plan().value();
  return {table_[stop.center].mu, table_.stretch(stop.window)};
}

void Route::arrive(Complex center) {
  straggling_ = is_behind(center);
  territory_ = territory_ ? territory_->with(center) : Stretch{center, center};
  open_on_arrival_ = table_.open();
}

void Route::learn(const StayRecord &stay, double gained, bool finished, double rank,
                  const Prices &prices) {
  const double intended = intended_stay(prices, stay.round_price);
  if (stay.exploring) {
    gap_ = next_gap(std::max(gained / 2, 1.0), 1, stay.spent, intended);
  } else if (!finished) {
    gap_ = next_gap(std::min(gap_, stay.targets), stay.share_gained() / 1.3, stay.spent, intended);
  } else if (!straggling_ && stay.first_rank > 0 && 2 * stay.targets > gap_) {
    // Only a whole gap, with a neighbor behind it, says what the next will cost.
    gap_ = next_gap(gap_, 1, stay.spent, intended);
  }
  if (stay.rounds > 0) {
    if (least_width_ == 1 && 2 * table_.open() > open_on_arrival_) {
      least_width_ = block_width(stay.rounds * stay.width, rank, prices);
    }
    const double growth = std::max((rank - stay.first_rank) / stay.rounds, 0.1);
    latest_ = {rank,
               stay.width,
               growth,
               intended / stay.round_price,
               gap_,
               static_cast<double>(table_.open_in(bounds()).size()),
               latest_ ? latest_->first_vectors_per_round : growth};
  }
}

} // namespace infgmres
