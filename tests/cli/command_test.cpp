#include "command.hpp"
#include "matrix_market/reader.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <numbers>

namespace {

using namespace std::complex_literals;
namespace fs = std::filesystem;

constexpr int n = 40;

// (K - mu^2 I) x = e_1 for K = diag(1, 2, ..., n) plus ones below the diagonal, by substitution.
// With `load`, e_1 becomes e_(load + 1).
Complex exact(int row, Complex mu, int load = 0) {
  const auto pivot = [&](int k) { return k + 1.0 - mu * mu; };
  Complex x = row < load ? 0 : 1.0 / pivot(load);
  for (int k = load + 1; k <= row; ++k) {
    x /= -pivot(k);
  }
  return x;
}

double exact_norm(Complex mu, int load = 0) {
  double sum = 0;
  for (int row = 0; row < n; ++row) {
    sum += std::norm(exact(row, mu, load));
  }
  return std::sqrt(sum);
}

void expect_near(Complex found, Complex expected) {
  EXPECT_LT(std::abs(found - expected), 1e-6) << found << " for " << expected;
}

std::string sparse(const std::string &field, int rows, int columns, const std::string &entries) {
  return join("%%MatrixMarket matrix coordinate ", field, " general\n", rows, " ", columns, " ",
              std::ranges::count(entries, '\n'), "\n", entries);
}

class Command : public CommandRunner {
protected:
  void SetUp() override {
    CommandRunner::SetUp();
    std::string stiffness;
    std::string identity;
    for (int k = 1; k <= n; ++k) {
      stiffness += join(k, " ", k, " ", k, "\n", k > 1 ? join(k, " ", k - 1, " 1\n") : "");
      identity += join(k, " ", k, "\n");
    }
    write("K.mtx", sparse("integer", n, n, stiffness));
    write("I.mtx", sparse("pattern", n, n, identity));
    write("b.mtx", sparse("real", n, 1, "1 1 1\n"));
    write("two.mtx", sparse("real", n, 2, "1 1 1\n2 2 1\n"));
    write("c.mtx", sparse("complex", n, 2, "3 1 0 1\n2 2 1 0\n4 2 2 0\n"));
  }

  // Checks every line against the closed form, with the outputs of c.mtx if there are any.
  static void expect_exact(const Csv &csv, std::size_t lines) {
    ASSERT_EQ(csv.rows.size(), lines);
    for (std::size_t k = 0; k < lines; ++k) {
      const Complex mu = csv.complex(k, "mu");
      const int load = csv.rows[k].contains("column") ? int(csv.real(k, "column")) - 1 : 0;
      EXPECT_LE(csv.real(k, "residual"), 1e-8);
      expect_near(csv.real(k, "norm"), exact_norm(mu, load));
      if (csv.rows[k].contains("out1_re")) {
        expect_near(csv.complex(k, "out1"), 1i * exact(2, mu, load));
        expect_near(csv.complex(k, "out2"), exact(1, mu, load) + 2.0 * exact(3, mu, load));
      }
    }
  }

  const std::string terms = "sweep --term K.mtx:1 --no-mirror K.mtx --term 'I.mtx:-mu^2' ";
  const std::string sweep = terms + "--rhs b.mtx ";
};

TEST_F(Command, SweepsABand) {
  const Csv csv = run_cleanly(sweep + "--mu 0:0.5:6 --output c.mtx");
  EXPECT_EQ(csv.header, "mu_re,mu_im,residual,norm,out1_re,out1_im,out2_re,out2_im");
  expect_exact(csv, 6);
  EXPECT_EQ(csv.real(3, "mu_re"), 0.3);
}

TEST_F(Command, PrintsEveryRowAsAnOutput) {
  const Csv csv = run_cleanly(sweep + "--mu 0.5 --output I.mtx");
  for (int row = 0; row < n; ++row) {
    expect_near(csv.complex(0, join("out", row + 1)), exact(row, 0.5));
  }
}

TEST_F(Command, TakesEveryFormOfMu) {
  write("mu.txt", "\xef\xbb\xbf# values\r\n0.25\r\n\r\n1d-1\t-2 % both parts\r\n0.5 + 1i");
  write("mu.mtx", "%%MatrixMarket matrix array complex general\n1 2\n0 0\n0.5 0.25\n");
  const Csv csv = run_cleanly(sweep + "--mu -0.5 --mu=1+1i:-1i:3 --mu-log 1e-4:0.1:4 --mu pi/8 "
                                      "--mu-log -1i:-4i:3 --mu-file mu.txt --mu-file mu.mtx "
                                      "--mu 0.2:0.3:1");
  const std::vector<Complex> expected{
      -0.5, 1.0 + 1i, 0.5, -1i,  1e-4,     1e-3,     1e-2, 0.1,         std::numbers::pi / 8,
      -1i,  -2i,      -4i, 0.25, 0.1 - 2i, 0.5 + 1i, 0,    0.5 + 0.25i, 0.2};
  EXPECT_EQ(csv.header, "mu_re,mu_im,residual,norm");
  expect_exact(csv, expected.size());
  for (std::size_t k = 0; k < expected.size(); ++k) {
    EXPECT_LE(std::abs(csv.complex(k, "mu") - expected[k]), 1e-15 * std::abs(expected[k])) << k;
  }
}

TEST_F(Command, GivesEachLoadALineAndAColumn) {
  const Csv csv = run_cleanly(terms + "--rhs two.mtx --mu 0:0.5:3 --output c.mtx --solutions x");
  EXPECT_TRUE(csv.header.starts_with("mu_re,mu_im,column,residual,norm,out1_re"));
  expect_exact(csv, 6);
  const matrix_market::Matrix x = matrix_market::read(folder / "x");
  ASSERT_EQ(x.shape(), "40 x 6");
  ASSERT_FALSE(x.complex);
  const std::vector<double> values = dense(x);
  for (int line = 0; line < 6; ++line) {
    EXPECT_EQ(csv.real(line, "column"), line % 2 + 1);
    expect_near(values[line * n + 2], exact(2, csv.complex(line, "mu"), line % 2));
  }
}

TEST_F(Command, SumsRightHandSideTermsFromOddPaths) {
  fs::copy(folder / "K.mtx", folder / "C: my K.mtx");
  fs::copy(folder / "b.mtx", folder / "b 12:30");
  write("row:2", sparse("real", 1, n, "1 2 1\n"));
  const Csv csv = run_cleanly(
      "sweep --term 'C: my K.mtx:1' --term 'I.mtx:-mu^2' --rhs 'b 12:30' "
      "--rhs 'row:2:sqrt(0.3-mu)' --mu 0:0.5:2 --solutions 'x: 1' --no-mirror 'C: my K.mtx'");
  const std::vector<double> x = dense(matrix_market::read(folder / "x: 1"));
  ASSERT_EQ(x.size(), 2 * n * 2); // complex, through the coefficient at the last mu alone
  for (int k = 0; k < 2; ++k) {
    const Complex mu = csv.complex(k, "mu");
    expect_near({x[2 * (k * n + 1)], x[2 * (k * n + 1) + 1]},
                exact(1, mu) + std::sqrt(Complex(0.3 - mu.real())) * exact(1, mu, 1));
  }
}

TEST_F(Command, EvaluatesSavedSolutions) {
  const Outcome first = run(sweep + "--mu 0:0.5:5 --output c.mtx --save all --save-outputs small");
  expect_exact(Csv(first.out), 5);
  const Outcome second = run("eval all --mu 0:0.5:5 --output c.mtx --save-outputs again");
  expect_exact(Csv(second.out), 5);
  EXPECT_EQ(run("eval small --mu 0:0.5:5").out, first.out);
  EXPECT_EQ(run("eval --mu 0:0.5:5 again").out, second.out);
  EXPECT_LT(fs::file_size(folder / "small"), fs::file_size(folder / "all"));
  expect_refused("eval small --mu 0 --solutions x", "holds only outputs");
  expect_refused("eval all --mu 0 --solutions ./all", "would overwrite the saved solution");
  expect_refused("eval K.mtx --mu 0", "K.mtx");
}

// Row 30 is below 1e-30, which is noise in any basis that also holds row 1.
TEST_F(Command, HoldsATinyOutputToTheErrorTolerance) {
  const std::string tiny = "--mu 0.1:0.9:50 --output-at 30 --errors";
  const Csv csv = run_cleanly(sweep + tiny + " --error-tolerance 1e-6");
  EXPECT_EQ(csv.header, "mu_re,mu_im,residual,norm,out1_re,out1_im,error,out1_error");
  ASSERT_EQ(csv.rows.size(), 50);
  for (std::size_t k = 0; k < csv.rows.size(); ++k) {
    EXPECT_LT(std::abs(csv.complex(k, "out1") / exact(29, csv.complex(k, "mu")) - 1.0), 1e-6);
    EXPECT_LE(csv.real(k, "out1_error"), 1e-6);
  }
}

TEST_F(Command, SaysWhenAnOutputIsNoise) {
  std::string chain;
  for (int k = 1; k <= n; ++k) {
    chain += join(k, " ", k, " 1000\n", k > 1 ? join(k, " ", k - 1, " 1\n") : "");
  }
  write("chain.sti", chain);
  const std::string band = "sweep --term chain.sti:1 --term identity:mu --rhs-at 1 --mu 0:9:20 "
                           "--set direct=never ";
  const Outcome declared = run(band + "--output-at 1,30 --errors");
  EXPECT_EQ(declared.exit_code, 1);
  EXPECT_CONTAINS(declared.err, "output_floor");
  EXPECT_LT(Csv(declared.out).real(19, "out1_error"), 1e-4);
  EXPECT_GT(Csv(declared.out).real(19, "out2_error"), 1e-4);
  run_cleanly(band + "--output-at 1,30 --set output_floor=1e-9");

  run_cleanly(band + "--save all");
  EXPECT_CONTAINS(run("eval all --mu 0:9:20 --output-at 1,30").err, "the error of out2 may be");
}

TEST_F(Command, KeepsXOnlyIfItIsAskedFor) {
  const std::string band = sweep + "--mu 0:0.5:30 --output c.mtx --set direct=always --counters ";
  const Outcome lean = run(band);
  expect_exact(Csv(lean.out), 30);
  EXPECT_LT(lean.counter("memory"), run(band + "--solutions x").counter("memory"));
}

TEST_F(Command, MeetsTheToleranceBetweenValuesOnlyWithInterval) {
  expect_exact(run_cleanly(sweep + "--mu 1i:6+1i:1 --save point"), 1);
  expect_exact(run_cleanly(sweep + "--mu 1i:6+1i:1 --save band --interval --tolerance 1e-9"), 1);
  const Outcome far = run("eval point --mu 1i:6+1i:50");
  EXPECT_EQ(far.exit_code, 1);
  EXPECT_CONTAINS(far.err, "infgmres: warning: ");
  EXPECT_EQ(Csv(far.out).rows.size(), 50);
  expect_exact(Csv(run("eval band --mu 1i:6+1i:50").out), 50);
}

TEST_F(Command, PrintsManyValuesInBlocks) {
  expect_exact(run_cleanly(sweep + "--mu 0:0.1:3 --interval --tolerance 1e-9 --save all"), 3);
  expect_exact(Csv(run("eval all --mu 0:0.1:17000 --output c.mtx").out), 17000);
}

TEST_F(Command, WarnsAndStillPrintsAtTheStepLimit) {
  const Outcome outcome = run(sweep + "--mu 0:0.9:4 --set max_steps=2 --counters");
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_CONTAINS(outcome.err, "max_steps");
  EXPECT_EQ(outcome.counter("steps"), 2);
  EXPECT_EQ(Csv(outcome.out).rows.size(), 4);
}

TEST_F(Command, APoleOfACoefficientSpoilsOnlyItsOwnLine) {
  const Outcome outcome = run(sweep + "--term I.mtx:0/mu --mu 0:0.5:2");
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_CONTAINS(outcome.out, "\n0,0,Inf,NaN\n");
  expect_near(Csv(outcome.out).real(1, "norm"), exact_norm(0.5));
}

TEST_F(Command, ShowsProgressOnATerminal) {
  const int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
  if (terminal < 0 || grantpt(terminal) != 0 || unlockpt(terminal) != 0) {
    GTEST_SKIP() << "no pseudo-terminal";
  }
  expect_exact(run_cleanly(join(sweep, "--mu 0:0.5:3 2>", ptsname(terminal))), 3);
  std::array<char, 256> shown{};
  EXPECT_GT(read(terminal, shown.data(), shown.size() - 1), 0);
  close(terminal);
  EXPECT_CONTAINS(shown.data(), " of 3 targets done");
}

TEST_F(Command, RefusesBadArgumentsWithTheirCause) {
  write("comma.txt", "0.5\n0,5\n");
  write("row.txt", "1\n1 2 3\n");
  write("word.txt", "0.5\nmu\n");
  write("empty.txt", "# nothing\n");
  write("short.mtx", sparse("real", 3, 3, "1 1 1\n"));
  write("huge.mtx", sparse("real", 2'000'000'000, 2'000'000'000, "1 1 1\n"));
  write("wide.mtx", sparse("real", n, 2'000'000'000, "1 1 1\n"));
  const std::vector<std::pair<std::string, std::string>> after_sweep{
      {"", "no values of mu"},
      {"--mu", "--mu needs a value"},
      {"--mu 0:1", "expected LO:HI:COUNT"},
      {"--mu 0:0.1:2.5", "must be a whole number"},
      {"--mu 0:1:1e12", "past the limit"},
      {"--mu 1/0", "not a finite constant"},
      {"--mu-log 0:1:5", "must be nonzero"},
      {"--mu-log -1:1:5", "the same sign"},
      {"--mu-file comma.txt", "comma.txt:2: '0,5' has a comma"},
      {"--mu-file row.txt", "row.txt:2: expected one value"},
      {"--mu-file word.txt", "word.txt:2: 'mu' is not a finite constant"},
      {"--mu-file empty.txt", "holds no value"},
      {"--mu-file K.mtx", "K.mtx:2: values of mu must be one row or column"},
      {"--mu 0 --interval", "--interval needs a range"},
      {"--mu 0 --tol 1", "no flag '--tol'"},
      {"--mu 0 stray", "unexpected argument 'stray'"},
      {"--mu 0 --tolerance tight", "--tolerance tight: the option"},
      {"--mu 0 --set tolerence=1", "tolerance"},
      {"--mu 0 --set threads", "expected NAME=VALUE"},
      {"--mu 0 --set keep=outputs --save x", "drops x"},
      {"--mu 0 --term K.mtx", "the coefficient is missing"},
      {"--mu 0 --term none.mtx:1", "cannot open 'none.mtx'"},
      {"--mu 0 --term 'K.mtx:2*nu'", "column 3"},
      {"--mu 0 --term b.mtx:1", "b.mtx:2: a term must be square"},
      {"--mu 0 --term huge.mtx:1", "but that of K.mtx is 40 x 40"},
      {"--mu 0 --rhs b.mtx", "columns of one file"},
      {"--mu 0 --rhs two.mtx:1", "two.mtx:2: the size is 40 x 2"},
      {"--mu 0 --rhs wide.mtx:1", "past the limit"},
      {"--mu 0 --output short.mtx", "short.mtx:2: the size is 3 x 3"},
      {"--mu 0 --output result.csv", "--solutions writes x"},
      {"--mu 0 --save-outputs x", "needs --output"},
      {"--mu 0 --save x --save y", "given twice"},
      {"--mu 0 --save none/x", "cannot write there"},
      {"--mu 0 --save x --solutions ./x", "would overwrite"},
      {"--mu 0 --solutions stdout", "would overwrite the CSV"},
      {"--mu 0 --solutions K.mtx", "would overwrite the file of --term"}};
  for (const auto &[arguments, cause] : after_sweep) {
    expect_refused(sweep + arguments, cause);
  }
  expect_refused("", "--help");
  expect_refused("solve", "unknown command");
  expect_refused("eval --mu 0", "needs the file");
  expect_refused(terms + "--mu 0", "needs --rhs");
  expect_refused("sweep --term huge.mtx:1 --rhs b.mtx --mu 0", "singular for every mu");
}

TEST_F(Command, AFailedWriteIsAnErrorThatCostsNothingElse) {
  write("x", "old");
  const Outcome limited = run(sweep + "--mu 0:0.5:9 --solutions x", "ulimit -f 4");
  EXPECT_EQ(limited.exit_code, 2);
  EXPECT_CONTAINS(limited.err, "cannot write 'x'");
  EXPECT_EQ(contents(folder / "x"), "old");
  expect_exact(Csv(limited.out), 9);

  expect_refused(sweep + "--mu 0:0.5:9 --solutions x 1<b.mtx", "cannot write standard output");
  EXPECT_EQ(matrix_market::read(folder / "x").shape(), "40 x 9");
  expect_refused("--help 1<b.mtx", "cannot write standard output");
}

TEST_F(Command, DescribesItself) {
  EXPECT_EQ(run("--version").out, "infgmres " PROJECT_VERSION "\n");
  const Outcome help = run("sweep --help");
  EXPECT_EQ(help.exit_code, 0);
  for (const char *part : {"--save-outputs FILE", "extraction=auto", "factorizations"}) {
    EXPECT_CONTAINS(help.out, part);
  }
}

TEST_F(Command, OptionsPageHoldsTheCurrentTables) {
  const std::string tables = run("options --markdown").out;
  EXPECT_CONTAINS(tables, "| `extraction` | string | `auto` |");
  EXPECT_NE(contents(OPTIONS_PAGE).find(tables), std::string::npos)
      << OPTIONS_PAGE " must contain the output of: infgmres options --markdown";
}

class RealProblem : public CommandRunner, public testing::WithParamInterface<std::string> {};

TEST_P(RealProblem, MatchesTheDirectSolve) {
  const char *data = std::getenv("INFGMRES_DATA");
  if (data == nullptr || *data == '\0') {
    GTEST_SKIP() << "INFGMRES_DATA is not set";
  }
  const fs::path source = fs::absolute(data) / GetParam();
  std::istringstream lines(contents(source / "arguments.txt"));
  std::string arguments = "sweep --counters";
  double tolerance = 0;
  for (std::string line, previous; std::getline(lines, line); previous = line) {
    arguments += join(" '", line, "'");
    tolerance = previous == "--tolerance" ? std::stod(line) : tolerance;
  }
  const Outcome outcome = run(arguments, join("cd '", source.string(), "'"));
  ASSERT_EQ(outcome.exit_code, 0) << outcome.err;

  const bool paper = GetParam() == "paper_helmholtz";
  EXPECT_LE(outcome.counter("factorizations"), paper ? 1 : 5);
  if (paper) {
    EXPECT_LE(outcome.counter("steps"), 20 + 6); // for the estimate and the random load
  }
  const Csv found(outcome.out);
  ASSERT_EQ(found.rows.size(), 101);
  for (const auto &row : found.rows) {
    EXPECT_LE(row.at("residual"), tolerance);
  }

  double b_norm = 0;
  for (const double entry : dense(matrix_market::read(source / "b.mtx"))) {
    b_norm = std::hypot(b_norm, entry);
  }
  const double accuracy = paper ? 1e-6 : (GetParam() == "sandwich_beam" ? 1e-3 : 1e-5);
  const Csv expected(contents(source / "expected.csv"));
  ASSERT_EQ(expected.rows.size(), 11);
  for (std::size_t k = 0; k < expected.rows.size(); ++k) {
    const double norm = expected.real(k, "norm");
    const Complex output = expected.complex(k, "btx");
    EXPECT_NEAR(found.real(10 * k, "norm"), norm, accuracy * norm) << k;
    EXPECT_LE(std::abs(found.complex(10 * k, "out1") - output),
              accuracy * (paper ? std::abs(output) : b_norm * norm))
        << k;
  }
}

INSTANTIATE_TEST_SUITE_P(Data, RealProblem,
                         testing::Values("paper_helmholtz", "gun", "concrete", "utrecht",
                                         "sandwich_beam"),
                         [](const auto &test) { return test.param; });

} // namespace
