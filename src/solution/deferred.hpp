#pragma once

#include <functional>
#include <mutex>
#include <optional>

namespace infgmres {

// A value that is made when it is first asked for, by any thread. If that fails, it is tried again.
template <class Value> class Deferred {
public:
  explicit Deferred(std::function<Value()> make) : make_(std::move(make)) {}

  const Value &get() {
    const std::lock_guard lock(mutex_);
    if (!value_) {
      value_ = make_();
      make_ = nullptr;
    }
    return *value_;
  }

  // Null if it has not been made yet.
  const Value *peek() {
    const std::lock_guard lock(mutex_);
    return value_ ? &*value_ : nullptr;
  }

private:
  std::mutex mutex_;
  std::function<Value()> make_;
  std::optional<Value> value_;
};

} // namespace infgmres
