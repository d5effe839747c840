// Ctrl-C and SIGTERM. The program ends by the signal that it got, so that a shell's loop ends too.
#pragma once

#include <exception>
#include <functional>

namespace cli {

void catch_signals();

// From now on there is work to lose: the first signal only sets interrupted(), and a second one
// ends the program.
void outlive_first_signal();
bool interrupted();

// While the step runs, a signal that would end the program waits until the step has removed its
// temporary file. A long step calls give_up_if_ending(), which then throws GivenUp.
void with_temporary_file(const std::function<void()> &step);
void give_up_if_ending();
struct GivenUp : std::exception {};

// Returns if there was no signal.
void end_if_interrupted();

} // namespace cli
