#include "linalg/communicator.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace infgmres {
namespace {

// One slot each at the end of every message. The last stands for all other statuses.
constexpr std::array shared_failures{INFGMRES_ERROR_CALLBACK, INFGMRES_ERROR_OUT_OF_MEMORY,
                                     INFGMRES_ERROR_ARGUMENT, INFGMRES_ERROR_INTERNAL};

} // namespace

void Communicator::hold(const std::exception_ptr &failure) noexcept {
  if (pending_) {
    return;
  }
  pending_ = failure;
  try {
    std::rethrow_exception(failure);
  } catch (const Error &error) {
    pending_status_ = error.status();
  } catch (const std::bad_alloc &) {
    pending_status_ = INFGMRES_ERROR_OUT_OF_MEMORY;
  } catch (...) {
    pending_status_ = INFGMRES_ERROR_INTERNAL;
  }
}

void Communicator::sum(std::span<double> values) {
  if (!distributed()) {
    return;
  }
  const std::exception_ptr own_failure = std::exchange(pending_, nullptr);
  message_.assign(values.begin(), values.end());
  message_.resize(values.size() + shared_failures.size(), 0.0);
  const std::span flags = std::span(message_).last(shared_failures.size());
  if (own_failure) {
    flags[std::find(shared_failures.begin(), shared_failures.end() - 1, pending_status_) -
          shared_failures.begin()] = 1;
  }
  ++reductions_;
  if (const int code =
          distribution_.sum(distribution_.context, std::ssize(message_), message_.data())) {
    fail(INFGMRES_ERROR_CALLBACK, "the sum callback failed with code ", code);
  }
  for (std::size_t slot = 0; slot < flags.size(); ++slot) {
    if (flags[slot] == 0) {
      continue;
    }
    if (!is_finite(flags[slot])) {
      fail(INFGMRES_ERROR_CALLBACK, "the sum callback returned NaN or Inf");
    }
    if (own_failure && pending_status_ == shared_failures[slot]) {
      std::rethrow_exception(own_failure);
    }
    constexpr std::array causes{"a callback failed", "memory ran out", "an argument was refused",
                                "the call failed"};
    fail(shared_failures[slot], causes[slot], " on ", flags[slot],
         " of the processes; their messages say more");
  }
  std::copy_n(message_.begin(), values.size(), values.begin());
}

void Communicator::require_same(const Fingerprint &fingerprint, const char *what) {
  // For each bit, the processes that have it; then all processes.
  std::array<double, 33> counts{};
  for (std::size_t bit = 0; bit < counts.size(); ++bit) {
    counts[bit] = static_cast<double>(((fingerprint.bits() | (1ULL << 32U)) >> bit) & 1U);
  }
  sum(counts);
  if (std::ranges::any_of(counts,
                          [&](double count) { return count != 0 && count != counts.back(); })) {
    fail(INFGMRES_ERROR_ARGUMENT, what, " differ between the processes");
  }
}

} // namespace infgmres
