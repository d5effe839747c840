#include "common/process.hpp"

#include "library.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstring>

namespace bench {
namespace {

std::vector<char *> pointers(std::vector<std::string> &words) {
  std::vector<char *> list(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) {
    list[i] = words[i].data();
  }
  return list;
}

} // namespace

std::string output_of(std::vector<std::string> command, Environment environment) {
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) {
    cli::fail("cannot open a pipe: ", std::strerror(errno));
  }
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
  posix_spawn_file_actions_addclose(&actions, ends[0]);
  pid_t child = 0;
  const int error =
      posix_spawnp(&child, command[0].c_str(), &actions, nullptr, pointers(command).data(),
                   environment ? pointers(*environment).data() : environ);
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);

  std::string output;
  std::array<char, 4096> chunk{};
  for (ssize_t count = 0; (count = read(ends[0], chunk.data(), chunk.size())) > 0;) {
    output.append(chunk.data(), count);
  }
  close(ends[0]);
  if (error != 0) {
    cli::fail("cannot run ", command[0], ": ", std::strerror(error));
  }
  int status = 0;
  waitpid(child, &status, 0);
  if (WIFSIGNALED(status)) {
    cli::fail(command[0], " ended with signal ", WTERMSIG(status));
  }
  if (WEXITSTATUS(status) != 0) {
    cli::fail(command[0], " failed with status ", WEXITSTATUS(status));
  }
  return output;
}

} // namespace bench
