// Parameters and tables of designs, against a closed form.
#include "command.hpp"

namespace {

// A(mu) = k diag(1 .. 40) + i mu I, and b = f (e_2 + e_7 + e_30).
class Parameters : public CommandRunner {
protected:
  void SetUp() override {
    CommandRunner::SetUp();
    std::string diagonal;
    for (int row = 1; row <= 40; ++row) {
      diagonal += join(row, " ", row, " ", row, ".0\n");
    }
    write("D.txt", diagonal);
    write("designs.csv", "f,k\n1,0.5\n# a remark\n-2,1.25\n");
  }

  static void expect_right(const Csv &csv, std::size_t row, double k, double f) {
    const Complex exact = f / Complex(7 * k, csv.real(row, "mu_re"));
    EXPECT_LT(std::abs(csv.complex(row, "out1") / exact - 1.0), 1e-4);
  }

  const std::string model = "sweep --term D.txt:k --term identity:1i*mu --rhs-at 7:f --rhs-at 2:f "
                            "--rhs-at 30:f --output-at 7 --mu 1:5:3 ";
  const std::string sweep = model + "--parameter k=0.5:2 --parameter f=-2:1 ";
};

TEST_F(Parameters, EvaluatesATableOfDesigns) {
  const Csv swept = run_cleanly(sweep + "--designs designs.csv --save x.sol");
  const Csv later = run_cleanly("eval x.sol --designs designs.csv --mu 1:5:3 --output-at 7");
  for (const Csv &csv : {swept, later}) {
    EXPECT_EQ(csv.header, "f,k,mu_re,mu_im,residual,norm,out1_re,out1_im");
    ASSERT_EQ(csv.rows.size(), 6);
    for (std::size_t row = 0; row < 6; ++row) {
      EXPECT_EQ(csv.real(row, "k"), row < 3 ? 0.5 : 1.25);
      expect_right(csv, row, csv.real(row, "k"), csv.real(row, "f"));
    }
  }
  EXPECT_CONTAINS(run("info x.sol").out, "parameter=k=0.5:2\nparameter=f=-2:1\n");
  expect_refused("eval x.sol --mu 1", "the parameters need values");
}

TEST_F(Parameters, GivesOneDesignAllResults) {
  expect_right(run_cleanly(sweep + "--design k=3/2,f=1 --save-outputs y.sol --save x.sol"), 1, 1.5,
               1);
  expect_right(run_cleanly("eval y.sol --mu 2"), 0, 1.5, 1);
  expect_right(run_cleanly("eval x.sol --mu 2 --output-at 7 --design k=1,f=-1"), 0, 1, -1);
  expect_refused("eval y.sol --mu 2 --design k=1", "holds one solution");
}

TEST_F(Parameters, RefusesWhatCannotBeRight) {
  expect_refused(sweep, "the parameters need values");
  expect_refused(sweep + "--design k=3,f=1", "k is 3, outside its range");
  expect_refused(sweep + "--design k=1", "f has no value");
  expect_refused(sweep + "--design k=1,f=1,g=1", "no parameter \"g\"");
  expect_refused(sweep + "--designs designs.csv --modes m.csv", "--modes is for one design");
  expect_refused(sweep + "--designs designs.csv --save designs.csv", "would overwrite");
  expect_refused(sweep + "--design k=1,f=1 --define g=2*k", "--define g=2*k");
  expect_refused(model + "--parameter k=1 --save x.sol", "expected NAME=LO:HI");
  expect_refused(model + "--define k=1 --define f=1 --design k=1", "needs --parameter");
  write("short.csv", "k,f\n1\n");
  expect_refused(sweep + "--designs short.csv", "expected 2 values");
}

} // namespace
