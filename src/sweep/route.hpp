#pragma once

#include "sweep/target_table.hpp"

namespace infgmres {

// Where the centers go. They march outward from the first, each by a gap that follows what the last
// one cost. It only reads the table.
class Route {
public:
  struct Leg {
    Complex center; // a target
    Stretch window;
  };

  explicit Route(const TargetTable &table) : table_(table), bounds_(table.stretch(table.all())) {}

  // At a center whose reach is not known.
  void begin(Complex center);
  [[nodiscard]] bool has_gap() const { return gap_ > 0; }

  // Whether the growing span has done all within its bounds, or has become too dear.
  [[nodiscard]] bool span_is_done(const Prices &prices, bool may_close) const;
  // Whether its stays were long enough for the next span to repeat a target.
  [[nodiscard]] bool overlap_pays() const;
  void begin_span();
  [[nodiscard]] Leg next() const;
  void arrive(Complex center);

  // After a stay that gained so many targets, and left the span with that rank.
  void learn(const StayRecord &stay, double gained, bool finished, double rank,
             const Prices &prices);

  [[nodiscard]] Range bounds() const { return table_.range(bounds_); }
  void widen(Index width) { least_width_ = width; }
  [[nodiscard]] Index least_width() const { return least_width_; }

private:
  [[nodiscard]] std::optional<Stop> plan() const;
  [[nodiscard]] bool is_behind(Complex mu) const { return territory_ && territory_->holds(mu); }

  const TargetTable &table_;
  Stretch bounds_;                   // of the growing span
  std::optional<Stretch> territory_; // between its outermost centers
  double gap_ = 0;                   // 0 before the first stay has ended
  std::optional<SpanRecord> latest_;
  bool straggling_ = false; // the center is for targets that earlier ones left behind
  Index open_on_arrival_ = 0;
  Index least_width_ = 1; // of a block
};

} // namespace infgmres
