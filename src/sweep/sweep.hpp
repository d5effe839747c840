#pragma once

#include "sweep/check.hpp"
#include "sweep/driver.hpp"
#include "sweep/last_resort.hpp"
#include "sweep/route.hpp"
#include "sweep/sharp_modes.hpp"
#include "sweep/stay.hpp"

namespace infgmres {

// The driver of solve.
class Sweep final : public Driver {
public:
  // It starts near `start` if there is one, and else where the builder is.
  Sweep(Builder &builder, const Targets &targets, std::optional<Complex> start);

  [[nodiscard]] bool done() const override { return stage_ == Stage::done && direct_.done(); }
  [[nodiscard]] Index steps_needed() const override;
  void advance(Index room) override;
  [[nodiscard]] Standing standing() const override;

private:
  enum class Stage { bases, zero_outputs, extended, done };
  // All that ends with a center.
  struct Visit {
    Stay stay;
    std::optional<Complex> meant_for; // the target that it was chosen for
    Index open_on_arrival;
    std::optional<Check> check = {};
    Resonances resonances = Resonances::unknown;
    int failed_checks = 0;
    bool audited = false;
    bool leaving = false; // before its window is done
  };
  struct Budget {
    double spent = 0; // model seconds, but for direct solves
    double rounds = 0;
    double costly_noise = 0; // as in Standing
    Credit credit;
    Hope hope;
  };

  void choose();
  void open_first_center();
  void open_next_center();
  void arrive(const Expansion &expansion, Stretch window, std::optional<Complex> meant_for);
  void grow(Index room);
  bool raises_goal_for_faint_modes();
  void begin_check(bool leaving);
  void end_check();
  void leave();
  void abandon(Range range);
  void go_direct(DirectReason reason);
  void finish();
  void retry_in_extended_precision();
  void queue_last_direct_solves();
  bool recover_from_inner_failure();

  [[nodiscard]] bool is_at(Complex mu) const;
  [[nodiscard]] bool may_move() const;
  [[nodiscard]] bool may_go_direct() const;
  bool out_of_credit();

  Stage stage_ = Stage::bases;
  std::optional<Complex> start_;
  Prices prices_;
  Budget budget_;
  Route route_{table_};
  std::unique_ptr<Visit> visit_;
  int sharp_lead_ = 0; // the stays that found sharp resonances, less those that found broad ones
  DirectQueue direct_{builder_, table_, centers_};
  Suspects suspects_;
};

} // namespace infgmres
