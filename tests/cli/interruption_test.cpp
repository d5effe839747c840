// Each signal is sent once the command shows how far it has come, so nothing depends on speed.
#include "command.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <thread>

namespace {

namespace fs = std::filesystem;

class Interruption : public CommandRunner {
protected:
  // x_k = 1 / (k - mu + 0.5i).
  void SetUp() override {
    CommandRunner::SetUp();
    std::string diagonal;
    std::string ones;
    for (int k = 1; k <= 1000; ++k) {
      diagonal += join(k, " ", k, " ", k, ".0\n");
      ones += "1\n";
    }
    write("D.txt", diagonal);
    write("b.txt", ones);
  }

  [[nodiscard]] pid_t start(const std::string &arguments) const {
    const std::string line =
        join("cd '", folder.string(), "' && exec '" COMMAND_PATH "' >stdout ", arguments);
    const pid_t child = fork();
    if (child == 0) {
      std::signal(SIGINT, SIG_DFL); // which a shell ignores for a job in the background
      execl("/bin/sh", "sh", "-c", line.c_str(), nullptr);
      _exit(EXIT_FAILURE);
    }
    return child;
  }

  static void expect_ended_by(pid_t child, int number) {
    int status = 0;
    ASSERT_EQ(waitpid(child, &status, 0), child);
    EXPECT_TRUE(WIFSIGNALED(status) && WTERMSIG(status) == number) << status;
  }

  [[nodiscard]] bool has_temporary_file() const {
    return std::ranges::any_of(fs::directory_iterator(folder), [](const auto &entry) {
      return entry.path().filename().string().starts_with(".infgmres-");
    });
  }

  const std::string problem = "sweep --term D.txt:1 --term identity:0.5i-mu --rhs b.txt ";
};

TEST_F(Interruption, WritesTheFinishedValuesAndNamesTheOthers) {
  const int terminal = posix_openpt(O_RDWR | O_NOCTTY);
  if (terminal < 0 || grantpt(terminal) != 0 || unlockpt(terminal) != 0) {
    GTEST_SKIP() << "no pseudo-terminal";
  }
  const pid_t child = start(
      join(problem, "--mu 0:1000:20001 --set direct=always --output-at 3 --save-outputs saved 2>",
           ptsname(terminal)));
  std::string shown;
  bool sent = false;
  for (char c = 0; ::read(terminal, &c, 1) == 1;) {
    shown += c;
    if (!sent && shown.ends_with(" of 20001") && !shown.ends_with(" 0 of 20001")) {
      sent = true;
      kill(child, SIGTERM);
      kill(child, SIGTERM); // twice, as `timeout` does
    }
  }
  close(terminal);
  expect_ended_by(child, SIGTERM);

  const Csv csv(contents(folder / "stdout"));
  ASSERT_FALSE(csv.rows.empty()) << shown;
  EXPECT_CONTAINS(shown,
                  join("interrupted: ", csv.rows.size(), " of 20001 values of mu are written"));
  EXPECT_CONTAINS(shown, "are missing: ");
  for (std::size_t k = 0; k < csv.rows.size(); ++k) {
    const Complex exact = 1.0 / Complex(3 - csv.real(k, "mu_re"), 0.5);
    EXPECT_LT(std::abs(csv.complex(k, "out1") / exact - 1.0), 1e-6);
  }
  EXPECT_EQ(run_cleanly(join("eval saved --mu ", csv.real(0, "mu_re"))).rows.size(), 1);
}

TEST_F(Interruption, GoesOnFromACheckpointThatOutlivesSigkill) {
  const std::string command =
      problem + "--set direct=always --output-at 3 --checkpoint kept --counters --mu 0:1000:";
  const pid_t child = start(command + "1000001 2>stderr");
  for (siginfo_t ended{}; !fs::exists(folder / "kept");) {
    waitid(P_PID, child, &ended, WEXITED | WNOHANG | WNOWAIT);
    ASSERT_EQ(ended.si_pid, 0) << contents(folder / "stderr");
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  kill(child, SIGKILL);
  expect_ended_by(child, SIGKILL);

  const Outcome resumed = run(command + "2");
  EXPECT_EQ(resumed.exit_code, 0) << resumed.err;
  EXPECT_EQ(resumed.counter("direct_solves"), 1);
  EXPECT_LT(std::abs(Csv(resumed.out).complex(0, "out1") * Complex(3, 0.5) - 1.0), 1e-6);
  expect_refused(command + "2 --term identity:1", "is of another problem");
}

TEST_F(Interruption, JobsShareASweepAndTheirFilesAreJoined) {
  run_cleanly(problem + "--mu 1:5:9 --output-at 3,40 --save low");
  run_cleanly(problem + "--mu 40:44:9 --output-at 3,40 --save high");
  run_cleanly("join low high --save both");
  const Csv csv = run_cleanly("eval both --declared --mu 2.0,41");
  EXPECT_LT(std::abs(csv.complex(0, "out1") * Complex(1, 0.5) - 1.0), 1e-4);
  EXPECT_LT(std::abs(csv.complex(1, "out2") * Complex(-1, 0.5) - 1.0), 1e-4);
  const auto drawn = [&](const std::string &command) {
    EXPECT_EQ(run(command + " --mu 1:5:9 --plot a.svg", "export LSAN_OPTIONS=suppressions=leaks")
                  .exit_code,
              0);
    return contents(folder / "a.svg");
  };
  write("leaks", "leak:libfontconfig\n"); // it never frees its settings
  // Their legends name the rows only if the join has kept the labels.
  EXPECT_TRUE(drawn("eval both --declared") == drawn("eval low --output-at 3,40"));

  run_cleanly(problem + "--mu 7 --output-at 3,41 --save other");
  expect_refused("join low other --save both", "not of one problem");
  expect_refused("join low high --save high", "would overwrite");
}

TEST_F(Interruption, LeavesNoTemporaryFileAndKeepsTheOlderResult) {
  run_cleanly(problem + "--mu -1000 --save saved");
  write("x.mtx", "older");
  const pid_t child = start("eval saved --mu -1000:-1000:20000 --solutions x.mtx 2>stderr");
  for (siginfo_t ended{}; !has_temporary_file();) {
    waitid(P_PID, child, &ended, WEXITED | WNOHANG | WNOWAIT);
    ASSERT_EQ(ended.si_pid, 0) << contents(folder / "stderr");
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  kill(child, SIGINT);
  expect_ended_by(child, SIGINT);
  EXPECT_FALSE(has_temporary_file());
  EXPECT_EQ(contents(folder / "x.mtx"), "older");
}

} // namespace
