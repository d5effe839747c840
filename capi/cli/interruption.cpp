#include "interruption.hpp"

#include <atomic>
#include <chrono>
#include <csignal>

namespace cli {
namespace {

std::atomic<int> last_signal = 0;
std::atomic<int> signals_counted = 0;
std::atomic<int> signals_outlived = 0;
std::atomic<int> temporary_files = 0;
std::atomic<std::chrono::steady_clock::rep> counted_at = 0;

bool is_ending() { return signals_counted > signals_outlived; }

// `timeout` and other wrappers pass one signal on twice, so a repeat within a second is the same.
void count_signal(int number) {
  std::signal(number, count_signal); // Windows has reset it
  const std::chrono::steady_clock::duration now =
      std::chrono::steady_clock::now().time_since_epoch();
  if (signals_counted > 0 && counted_at > (now - std::chrono::seconds(1)).count()) {
    return;
  }
  counted_at = now.count();
  last_signal = number;
  // One signal more ends even a write that is stuck.
  if (++signals_counted > signals_outlived + temporary_files) {
    end_if_interrupted();
  }
}

} // namespace

void catch_signals() {
  for (const int number : {SIGINT, SIGTERM}) {
    if (std::signal(number, count_signal) == SIG_IGN) {
      std::signal(number, SIG_IGN); // as for a job in the background
    }
  }
}

void outlive_first_signal() { signals_outlived = 1; }
bool interrupted() { return signals_counted > 0; }

void with_temporary_file(const std::function<void()> &step) {
  const auto release = [] {
    --temporary_files;
    if (is_ending()) {
      end_if_interrupted();
    }
  };
  ++temporary_files;
  try {
    step();
  } catch (...) {
    release();
    throw;
  }
  release();
}

void give_up_if_ending() {
  if (is_ending()) {
    throw GivenUp();
  }
}

void end_if_interrupted() {
  if (interrupted()) {
    std::signal(last_signal, SIG_DFL);
    std::raise(last_signal);
  }
}

} // namespace cli
