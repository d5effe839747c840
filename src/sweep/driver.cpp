#include "sweep/driver.hpp"

#include "sweep/report.hpp"
#include "sweep/survey.hpp"

namespace infgmres {

Driver::Driver(Builder &builder, const Targets &targets)
    : builder_(builder), table_(targets), centers_(builder, table_) {
  take_stock(builder, table_);
  open_at_first_ = table_.open();
}

Standing Driver::standing_with(double gained, double residual) const {
  const double left = static_cast<double>(table_.open()) - gained;
  const double progress = 1 - left / static_cast<double>(std::max<Index>(open_at_first_, 1));
  return {table_.size(), table_.size() - table_.open(), std::clamp(progress, 0.0, 1.0), residual};
}

Outcome Driver::report(const Outcome &interruption, Standing &standing) {
  if (interruption.status == INFGMRES_OK) {
    centers_.check_not_singular_everywhere();
    if (builder_.has_span()) {
      builder_.span().settled_rank = builder_.span().basis.rank();
    }
  }
  standing = this->standing();
  standing.progress = done() ? 1 : standing.progress;
  return conclude(builder_, table_, interruption, standing);
}

} // namespace infgmres
