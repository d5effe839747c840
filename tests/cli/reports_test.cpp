// Columns, Touchstone files, plots and adaptive values, against closed forms.
#include "command.hpp"
#include "matrix_market/reader.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numbers>

namespace {

using namespace std::complex_literals;

// A(mu) = diag(1, 2, 3) + i mu I + C, where C_12 = 1 alone, so that no matrix is symmetric.
class Reports : public CommandRunner {
protected:
  void SetUp() override {
    CommandRunner::SetUp();
    write("A.txt", "1 1 1.0\n1 2 1.0\n2 2 2.0\n3 3 3.0\n");
  }

  static Complex inverse(int row, int column, double mu) {
    const auto pivot = [&](int k) { return Complex(k + 1, mu); };
    return row == column ? 1.0 / pivot(row)
                         : (row == 0 && column == 1 ? -1.0 / pivot(0) / pivot(1) : 0.0);
  }

  // The numbers of each line of data.
  [[nodiscard]] std::vector<std::vector<double>> touchstone(const std::string &name) const {
    std::istringstream text(contents(folder / name));
    std::vector<std::vector<double>> lines;
    for (std::string line; std::getline(text, line);) {
      if (line[0] != '!' && line[0] != '#') {
        std::istringstream numbers(line);
        lines.emplace_back(std::istream_iterator<double>(numbers), std::istream_iterator<double>());
      }
    }
    return lines;
  }

  const std::string sweep = "sweep --term A.txt:1 --no-mirror A.txt --term identity:1i*mu ";
};

TEST_F(Reports, AddsColumnsAfterTheUsualOnes) {
  const Csv csv = run_cleanly(sweep + "--rhs-at 1 --output-at 1,2 --mu 1 --phase --db --magnitude");
  EXPECT_EQ(csv.header, "mu_re,mu_im,residual,norm,out1_re,out1_im,out2_re,out2_im,"
                        "out1_abs,out2_abs,out1_db,out2_db,out1_deg,out2_deg");
  EXPECT_NEAR(csv.real(0, "out1_abs"), std::sqrt(0.5), 1e-12);
  EXPECT_NEAR(csv.real(0, "out1_db"), -3.0103, 1e-4);
  EXPECT_NEAR(csv.real(0, "out1_deg"), -45, 1e-10);
  expect_refused(sweep + "--rhs-at 1 --mu 1 --db", "--db needs outputs");
}

TEST_F(Reports, PrintsOneLineForEachMu) {
  const Csv csv = run_cleanly(sweep + "--rhs-at 1,2 --output-at 1 --mu 1,2,3 --wide");
  EXPECT_EQ(csv.header, "mu_re,mu_im,load1_residual,load1_norm,load1_out1_re,load1_out1_im,"
                        "load2_residual,load2_norm,load2_out1_re,load2_out1_im");
  ASSERT_EQ(csv.rows.size(), 3);
  EXPECT_LT(std::abs(csv.complex(2, "load1_out1") - inverse(0, 0, 3)), 1e-10);
  EXPECT_LT(std::abs(csv.complex(2, "load2_out1") - inverse(0, 1, 3)), 1e-10);
}

// Z = A^-1, so S = (I + R A)^-1 (I - R A) = 2 (I + R A)^-1 - I.
TEST_F(Reports, WritesTouchstoneInItsOrder) {
  const auto s = [](int row, int column, double mu) {
    const auto pivot = [&](int k) { return 1.0 + 2.0 * Complex(k + 1, mu); };
    return row == column ? 2.0 / pivot(row) - 1.0
                         : (row == 0 && column == 1 ? -4.0 / pivot(0) / pivot(1) : 0.0);
  };
  const auto expect_entry = [](const std::vector<double> &line, std::size_t place, Complex value) {
    EXPECT_LT(std::abs(Complex(line.at(place), line.at(place + 1)) - value), 1e-10) << place;
  };
  const std::string rest = " --mu 3,1,3 --hertz 10*mu --touchstone ";
  run_cleanly(sweep + "--rhs-at 1,2 --output-at 1,2" + rest +
              "z.s2p --ports impedance --reference 2");
  EXPECT_CONTAINS(contents(folder / "z.s2p"), "\n# Hz S RI R 2\n10 ");
  const auto two = touchstone("z.s2p");
  ASSERT_EQ(two.size(), 2);
  for (int k = 0; k < 4; ++k) {
    expect_entry(two[1], 1 + 2 * k, s(k % 2, k / 2, 3));
  }

  // The same matrix as an admittance, with the inverse reference, gives -S.
  run_cleanly(sweep + "--rhs-at 1,2,3 --output-at 1,2,3" + rest +
              "y.s3p --ports admittance --reference 1/2");
  const auto three = touchstone("y.s3p");
  ASSERT_EQ(three.size(), 6);
  for (int k = 0; k < 9; ++k) {
    expect_entry(three[k / 3], (k < 3 ? 1 : 0) + 2 * (k % 3), -s(k / 3, k % 3, 1));
  }
}

TEST_F(Reports, RefusesATouchstoneFileBeforeTheSolve) {
  const std::string ports = sweep + "--rhs-at 1,2 --output-at 1,2 --mu 1 --touchstone ";
  expect_refused(ports + "a.s2p", "needs --ports impedance");
  expect_refused(ports + "a.s3p --ports impedance", "ends in .s2p");
  expect_refused(ports + "a.s2p --ports impedance --output-at 3", "2 loads and 3 outputs");
  expect_refused(ports + "a.s2p --ports impedance --mu 1i", "must be real and not negative");
  expect_refused(ports + "a.s2p --ports impedance --reference -5", "real and positive");
}

#ifdef HAVE_CAIRO
TEST_F(Reports, DrawsACurveForEachOutput) {
  write("leaks", "leak:libfontconfig\n"); // it never frees its settings
  const std::string plot = sweep + "--rhs-at 2 --mu-log 0.1:100:50 --plot ";
  for (const char *rest : {"one.svg --output-at 1", "two.svg --output-at 1,2", "norm.png"}) {
    const Outcome outcome = run(plot + rest, "export LSAN_OPTIONS=suppressions=leaks");
    EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
  }
  const std::string second_color = "rgb(83.529412%";
  EXPECT_EQ(contents(folder / "one.svg").find(second_color), std::string::npos);
  EXPECT_CONTAINS(contents(folder / "two.svg"), second_color);

  EXPECT_TRUE(contents(folder / "norm.png").starts_with("\x89PNG"));

  const auto drawn = [&](const std::string &values) {
    const Outcome outcome = run(sweep + "--rhs-at 2 --plot axis.svg " + values,
                                "export LSAN_OPTIONS=suppressions=leaks");
    EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
    return contents(folder / "axis.svg");
  };
  EXPECT_EQ(drawn("--mu 1,10,100,1000,10000"), drawn("--mu-log 1:10000:5"));
  EXPECT_EQ(drawn("--mu 1,2,3"), drawn("--mu 1:3:3"));
  expect_refused(plot + "a.pdf", "must end in .svg or .png");
}
#endif

// Three oscillators with a loss of 1e-5. The second is so weakly driven that its peak is only ten
// times the rest of the response, and a hundred thousandth of the band wide.
TEST_F(Reports, AdaptiveValuesHitEveryPeak) {
  const std::vector<double> resonances{1.2345, 4.4721, 8.7654};
  const std::vector<double> drives{1, 8e-5, 1};
  write("K.txt", "1 1 1.52399025\n2 2 19.99967841\n3 3 76.83223716\n");
  write("b.txt", "1\n8e-5\n1\n");
  write("c.txt", "1\n1\n1\n");
  const auto exact = [&](double mu) {
    Complex sum = 0;
    for (int k = 0; k < 3; ++k) {
      sum += drives[k] / (resonances[k] * resonances[k] * (1.0 + 1e-5i) - mu * mu);
    }
    return std::abs(sum);
  };
  const Csv csv = run_cleanly("sweep --term K.txt:1+1e-5i --term identity:-mu^2 --rhs b.txt "
                              "--output c.txt --mu 0:10:3 --adaptive --magnitude --solutions x");
  EXPECT_LT(csv.rows.size(), 2000);
  EXPECT_CONTAINS(contents(folder / "x"), join("\n3 ", csv.rows.size(), "\n"));
  EXPECT_TRUE(std::ranges::is_sorted(csv.rows, {}, [](auto &row) { return row.at("mu_re"); }));
  for (const double resonance : resonances) {
    double top = 0;
    for (int k = -1000; k <= 1000; ++k) {
      top = std::max(top, exact(resonance * (1 + 1e-8 * k)));
    }
    double found = 0;
    for (const auto &row : csv.rows) {
      found =
          std::abs(row.at("mu_re") - resonance) < 0.1 ? std::max(found, row.at("out1_abs")) : found;
    }
    EXPECT_NEAR(found, top, 0.01 * top) << resonance;
  }
}

// A chain of n unit masses and springs between two walls has the frequencies 2 sin(k t / 2) and the
// shapes sin(k t j), for t = pi / (n + 1).
TEST_F(Reports, WritesTheModesOfAChain) {
  constexpr int n = 60;
  const double t = std::numbers::pi / (n + 1);
  std::string chain;
  for (int k = 1; k <= n; ++k) {
    chain += join(k, " ", k, " 2\n", k > 1 ? join(k, " ", k - 1, " -1\n") : "");
  }
  write("K.sti", chain);
  const std::string band = "sweep --term K.sti:1+0.02i --term identity:-mu^2 --rhs-at 1 "
                           "--mu 0.03:0.28:100 ";
  run_cleanly(band + "--output-at 3,7 --modes lean.csv --save-outputs small");
  run_cleanly(band + "--save all");
  EXPECT_EQ(run_cleanly("eval small --modes small.csv").header, "");
  run_cleanly("eval all --output-at 3,7 --modes all.csv --mode-shapes shapes");
  const std::vector<double> shapes = dense(matrix_market::read(folder / "shapes"));
  const Complex root = std::sqrt(1.0 + 0.02i);
  for (const char *name : {"lean.csv", "small.csv", "all.csv"}) {
    const Csv modes(contents(folder / name));
    EXPECT_EQ(modes.header, "mode,pole_re,pole_im,frequency,damping_ratio,q,residual,share,"
                            "out1_re,out1_im,out2_re,out2_im");
    ASSERT_GE(modes.rows.size(), 5) << name;
    ASSERT_EQ(shapes.size(), 2 * modes.rows.size() * n) << name;
    for (int k = 1; k <= 5; ++k) {
      const auto shape = [&](int j) { return std::sin(k * t * j) * std::sqrt(2.0 / (n + 1)); };
      EXPECT_LT(std::abs(modes.complex(k - 1, "pole") - 2 * std::sin(k * t / 2) * root), 1e-7);
      EXPECT_NEAR(modes.real(k - 1, "damping_ratio"), root.imag() / std::abs(root), 1e-6);
      EXPECT_NEAR(std::abs(modes.complex(k - 1, "out2")), std::abs(shape(7)), 1e-5);
      EXPECT_NEAR(std::abs(shapes[2 * ((k - 1) * n + 9)]), std::abs(shape(10)), 1e-5);
    }
  }
  // With exp(-i mu t), that loss factor feeds the chain.
  run_cleanly("eval small --modes growing.csv --s-per-mu -1i");
  EXPECT_NEAR(Csv(contents(folder / "growing.csv")).real(0, "damping_ratio"),
              -root.imag() / std::abs(root), 1e-6);
  expect_refused("eval small --modes m --mode-shapes s", "holds only outputs");
  expect_refused("eval small --modes m --plot p.svg", "no values of mu");
  expect_refused(band + "--mode-shapes s", "needs --modes");
  expect_refused(band + "--modes m --mode-tolerance x", "expected a number");
}

TEST_F(Reports, DescribesASavedFile) {
  run_cleanly(sweep + "--rhs-at 1,2 --mu 1 --output-at 1 --tolerance 1e-9 "
                      "--save all --save-outputs small");
  EXPECT_CONTAINS(run("info all").out, "holds=x\nrows=3\nloads=2\n");
  EXPECT_CONTAINS(run("info small").out, "holds=outputs\noutputs=1\nloads=2\n");
  EXPECT_CONTAINS(run("info small").out, "\ntolerance=1e-09\n");
  expect_refused("info A.txt", "A.txt");
}

} // namespace
