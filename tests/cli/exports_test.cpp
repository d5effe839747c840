// Models as other programs export them, and lists of mu as people save them.
#include "command.hpp"

#include <cmath>

namespace {

namespace fs = std::filesystem;

class Exports : public CommandRunner {
protected:
  void SetUp() override {
    CommandRunner::SetUp();
    write("one.txt", "1 1 1.0\n");
    write("K.txt", "1 1 2.0\n2 1 1.0\n2 2 3.0\n");
  }

  // The first output of the first line, from a run that succeeds with that note or with none.
  [[nodiscard]] double output(const std::string &arguments, const std::string &remark = "") const {
    const Outcome outcome = run(arguments);
    expect_note(outcome, remark);
    return Csv(outcome.out).real(0, "out1_re");
  }

  void expect_mu(const std::string &arguments, const std::vector<Complex> &expected,
                 const std::string &remark = "") const {
    const Outcome outcome = run("sweep --term one.txt:1 --rhs-at 1 " + arguments);
    expect_note(outcome, remark);
    const Csv csv(outcome.out);
    std::vector<Complex> found(csv.rows.size());
    for (std::size_t k = 0; k < found.size(); ++k) {
      found[k] = csv.complex(k, "mu");
    }
    EXPECT_EQ(found, expected) << arguments << " on " << contents(folder / "mu");
  }

  static void expect_note(const Outcome &outcome, const std::string &remark) {
    EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
    EXPECT_EQ(outcome.err.starts_with("infgmres: note: "), !remark.empty()) << outcome.err;
    EXPECT_CONTAINS(outcome.err, remark);
  }
};

// K is [2 1; 1 3] if mirrored, and x_1 is then 3/5 instead of 1/2.
TEST_F(Exports, SaysHowItReadsATriangle) {
  write("K.mtx",
        "%%MatrixMarket matrix coordinate unsigned-integer general\n2 2 3\n1 1 2\n2 1 1\n2 2 3");
  fs::copy(folder / "K.txt", folder / "K.sti");
  const std::string sweep = "sweep --rhs-at 1 --output-at 1 --mu 0 --term ";
  EXPECT_NEAR(output(sweep + "K.mtx:1", "add --mirror K.mtx"), 0.5, 1e-12);
  EXPECT_NEAR(output(sweep + "K.mtx:1 --mirror ./K.mtx"), 0.6, 1e-12);
  EXPECT_NEAR(output(sweep + "K.txt:1", "add --no-mirror K.txt"), 0.6, 1e-12);
  EXPECT_NEAR(output(sweep + "K.txt:1 --no-mirror K.txt"), 0.5, 1e-12);
  EXPECT_NEAR(output(sweep + "K.sti:1"), 0.6, 1e-12);
  expect_refused(sweep + "K.mtx:1 --mirror K.txt", "no --term reads this file");
}

// The mass is at node 9 alone: (K - M) x = e_1 with [2 1; 1 2] gives x_2 = -1/3.
TEST_F(Exports, FilesOfOneModelShareANumbering) {
  write("K.mtx", "4,2, 4,2, 2.\n9,1, 4,2, 1.\n9,1, 9,1, 3.\n");
  write("M.pch", "DMIG,M,0,6,2\nDMIG,M,9,1,,9,1,1.\n");
  write("b.mtx", "*CLOAD, REAL\n4,2, 1.\n");
  const std::string sweep = "sweep --term M.pch:-mu --term K.mtx:1 --mu 1 ";
  EXPECT_NEAR(output(sweep + "--rhs b.mtx --output-at 9.x --save x --save-dofs dofs"), -1.0 / 3,
              1e-12);
  EXPECT_EQ(contents(folder / "dofs"), "row,node,direction\n1,4,2\n2,9,1\n");
  EXPECT_NEAR(output("eval x --mu 1 --dofs dofs --output-at 9.1"), -1.0 / 3, 1e-12);
  write("reversed", "9 UX\n4 UY\n");
  EXPECT_NEAR(output(sweep + "--dofs reversed --rhs-at 4.2 --output-at 1"), -1.0 / 3, 1e-12);
  expect_refused(sweep + "--rhs-at 4.1", "node 4 in direction 1 is no row");
  expect_refused("eval x --mu 1 --output-at 9.1", "--dofs FILE");
  expect_refused("sweep --term K.txt:1 --rhs b.mtx --mu 1", "--dofs FILE");
}

// The mass is at row 1 alone: [1 1; 1 3] x = e_1 gives x_2 = -1/2.
TEST_F(Exports, FindsTheLabelsOfCalculixAndPadsFilesWithoutSizes) {
  fs::copy(folder / "K.txt", folder / "job.sti");
  write("job.dof", "8.3\n2.1\n");
  EXPECT_NEAR(
      output("sweep --term one.txt:-mu --term job.sti:1 --mu 1 --rhs-at 8.z --output-at 2.1"), -0.5,
      1e-12);
  write("zero.txt", "0 0 2.0\n1 1 3.0\n");
  expect_refused("sweep --term zero.txt:1 --term one.txt:1 --rhs-at 1 --mu 0", "counts from 0");
}

// With half of the load on each row, [2 1; 1 3] x = b gives x = (0.2, 0.1).
TEST_F(Exports, SpreadsALoadAndAveragesAnOutputOverRowsWithOneLabel) {
  fs::copy(folder / "K.txt", folder / "job.sti");
  write("job.dof", "8.3\n8.3\n");
  write("b.csv", "node,direction,value\n8,3,2\n");
  const std::string sweep = "sweep --term job.sti:1 --mu 0 --output-at 8.z ";
  EXPECT_NEAR(output(sweep + "--rhs-at 8.3", "spread evenly"), 0.15, 1e-12);
  EXPECT_NEAR(output(sweep + "--rhs b.csv", "spread evenly"), 0.3, 1e-12);
  write("M.mtx", "8,3, 8,3, 2.\n");
  expect_refused(sweep + "--rhs-at 1 --term M.mtx:mu", "two rows have the node and direction 8.3");
}

TEST_F(Exports, KeepsTheNamesOfDirectionsThatHaveNoNumber) {
  write("map", "Matrix Eqn Node DOF\n1 7 MAG\n2 7 SP01\n");
  const std::string sweep = "sweep --term K.txt:1 --mirror K.txt --mu 0 --dofs map --rhs-at 7.mag ";
  EXPECT_NEAR(output(sweep + "--output-at 7.SP01 --save-dofs dofs"), -0.2, 1e-12);
  EXPECT_EQ(contents(folder / "dofs"), "row,node,direction\n1,7,mag\n2,7,sp01\n");
  expect_refused(sweep + "--output-at 7.warp", "node 7 in direction warp is no row");
}

TEST_F(Exports, ReadsAWholeDeckWithWhatItIncludes) {
  fs::create_directories(folder / "deck/parts");
  const std::string deck = "SOL 108\nCEND\n SET 1 = 1,2,\n    3,4\nBEGIN BULK\nDMIG,K,0,6,2\n"
                           "INCLUDE 'parts/\n   a.pch'\nGRID,1\nENDDATA\n";
  write("deck/job.bdf", deck);
  write("deck/parts/a.pch", "DMIG,K,1,1,,1,1,2.\ninclude b.pch $ the rest\n");
  write("deck/parts/b.pch", "DMIG,K,2,1,,1,1,1.\n,2,1,3.\n");
  const std::string sweep = "sweep --term deck/job.bdf:1 --rhs-at 1.1 --output-at 1.1 --mu 0";
  EXPECT_NEAR(output(sweep), 0.6, 1e-12);
  write("deck/job.bdf", deck + "DMIG,K,1,1,,1,1,5.\n");
  EXPECT_NEAR(output(sweep, "job.bdf:11: this card and the rest follow ENDDATA"), 0.6, 1e-12);
  write("deck/parts/b.pch", "DMIG,K,2,1,,1,1,x\n");
  expect_refused(sweep, "b.pch:1: this card has 'x'");
  write("deck/parts/b.pch", "INCLUDE 'a.pch'\n");
  expect_refused(sweep, "does a file include itself?");
}

TEST_F(Exports, TakesOutputsAsTheRowsOfAMatrix) {
  write("D.txt", "1 1 2.0\n2 2 4.0\n3 3 5.0\n");
  write("C.csv", "0.5,1,0\n1.5,0,0\n");
  const std::string sweep = "sweep --term D.txt:1 --mu 0 ";
  const Csv csv = run_cleanly(sweep + "--rhs-at 1 --output C.csv");
  EXPECT_NEAR(csv.real(0, "out1_re"), 0.25, 1e-12);
  EXPECT_NEAR(csv.real(0, "out2_re"), 0.75, 1e-12);
  expect_refused(sweep + "--rhs C.csv", "vectors of length 3 are needed");
  write("C.csv", "0.5,1,0\n1.5,0,0\n0,0,1\n");
  EXPECT_NEAR(output(sweep + "--rhs-at 2 --output C.csv", "is square"), 0.375, 1e-12);
}

// With A = diag(1, 2) + i mu, the loads e_1 and e_2 give x_k = 1 / (k + i mu).
TEST_F(Exports, PrintsQuadraticForms) {
  write("D.txt", "1 1 1.0\n2 2 2.0\n");
  write("b.txt", "re,im\n1,0.0\n1,0.0\n");
  const std::string sweep = "sweep --term D.txt:1 --term identity:1i*mu ";
  const Csv each =
      run_cleanly(sweep + "--rhs-at 1,2 --mu 0:1:2 --adaptive --quadratic D.txt --errors");
  EXPECT_NEAR(each.real(each.rows.size() - 2, "quad1_re"), 0.5, 1e-12);
  EXPECT_NEAR(each.real(each.rows.size() - 1, "quad1_re"), 0.4, 1e-12);
  EXPECT_LT(each.real(0, "quad1_error"), 1e-6);

  run_cleanly(sweep + "--rhs b.txt --mu 1 --output-at 1 --save x --save-outputs y");
  const Csv both =
      run_cleanly("eval x --mu 1 --quadratic D.txt --quadratic K.txt --no-mirror K.txt");
  EXPECT_NEAR(both.real(0, "quad1_re"), 0.9, 1e-12);
  // 2 |x_1|^2 + 3 |x_2|^2 + conj(x_2) x_1
  EXPECT_LT(std::abs(both.complex(0, "quad2") - Complex(1.9, -0.1)), 1e-12);
  expect_refused("eval y --mu 1 --quadratic D.txt", "needs the whole x");
  expect_refused("sweep --term one.txt:1 --rhs-at 1 --mu 0 --quadratic D.txt", "the size is 2 x 2");
}

// 1 ohm beside 1 mF. The subcircuit's one state must have that time constant in any unit of mu.
TEST_F(Exports, WritesASubcircuit) {
  const std::string sweep = "sweep --term one.txt:1 --rhs-at 1 --mu-log 10:1e4:30 --spice rc.cir ";
  for (const char *capacitor : {"'one.txt:2e-3i*pi*mu'", "one.txt:1e-3i*mu --hertz 'mu/(2*pi)'"}) {
    run_cleanly(join(sweep, "--output-at 1 --port-names in --term ", capacitor));
    const std::string text = contents(folder / "rc.cir");
    EXPECT_CONTAINS(text, ".subckt rc in\n");
    const auto value = [&](const char *element) {
      return std::stod(text.substr(text.rfind(' ', text.find('\n', text.rfind(element) + 1))));
    };
    EXPECT_NEAR(value("\nR") * value("\nC"), 1e-3, 1e-9) << text;
  }
  expect_refused(sweep, "1 loads and 0 outputs");
  expect_refused(sweep + "--output-at 1 --hertz mu^2", "a constant times mu");
  expect_refused(sweep + "--output-at 1 --port-names a,b", "there are 1 ports");
}

TEST_F(Exports, RefusesANameThatPromisesAnotherFormat) {
  const std::string sweep = "sweep --term one.txt:1 --rhs-at 1 --mu 0 ";
  expect_refused(sweep + "--solutions x.VTU", "writes Matrix Market, not .vtu");
  expect_refused(sweep + "--modes modes.xlsx", "end the name in .csv");
  expect_refused(sweep + "--save x.mtx", "not .mtx");
  run_cleanly(sweep + "--solutions x.dat --save run.1");
}

TEST_F(Exports, NamesLoadsOutputsAndTheIdentityWithoutFiles) {
  write("c.csv", "1\n1\n");
  const std::string sweep = "sweep --term K.txt:1 --mirror K.txt --term identity:mu --mu 1 ";
  const Csv csv = run_cleanly(sweep + "--rhs-at 2,1 --output-at 2 --output-vectors c.csv");
  EXPECT_NEAR(csv.real(0, "out1_re"), 3.0 / 11, 1e-12); // the inverse is [4 -1; -1 3] / 11
  EXPECT_NEAR(csv.real(1, "out2_re"), 3.0 / 11, 1e-12);
  EXPECT_NEAR(output(sweep + "--rhs-at 1 --rhs-at 2:2*mu --output-at 1"), 2.0 / 11, 1e-12);
  expect_refused(sweep + "--rhs-at 3", "neither a row from 1 to 2");
  expect_refused(sweep + "--rhs-at 1 --rhs-at 2", "list their rows with commas");
  expect_refused("sweep --term identity:1 --rhs-at 1 --mu 0", "no size of its own");
}

TEST_F(Exports, TakesAPartOfAFileAndAPipe) {
  fs::copy(SAMPLES "/output4/Kb_dense.op4", folder / "model");
  const std::string rest = " --rhs-at 4:mu --rhs model/PA:2 --mu 3 --output-at 1";
  const double x = output("sweep --term model/KAA:1" + rest);
  EXPECT_NEAR(x, -187.0 / 2249, 1e-10); // by Cramer's rule
  const Outcome piped =
      run("sweep --term pipe:1" + rest, "mkfifo pipe && { gzip -c model > pipe & }");
  EXPECT_EQ(Csv(piped.out).real(0, "out1_re"), x);
  expect_refused("sweep --term model/KAA:1 --save model" + rest, "would overwrite");
}

TEST_F(Exports, NoticesAFileWithoutACountThatEndsWithinALine) {
  const std::string sweep = "sweep --term cut.sti:1 --rhs-at 1 --output-at 1 --mu 0";
  const std::string start = "1 1 2.000000e+00\n1 2 -1.000000e+00\n2 2 ";
  write("cut.sti", start + "0.300");
  expect_refused(sweep, "cut.sti:3: the file seems to be cut short in '0.300'");
  write("cut.sti", start + "0.300000e+01");
  EXPECT_NEAR(output(sweep, "cut.sti:3: the last line has no line end"), 0.6, 1e-12);
  write("cut.sti", start + "3\n ");
  EXPECT_NEAR(output(sweep), 0.6, 1e-12);
}

TEST_F(Exports, ReadsListsOfMuAsPeopleSaveThem) {
  for (const char *text :
       {"freq_Hz\n10\n20.5\n30\n", "10,20.5,30", "10;20,5;30\r\n", " 1e1  2.05e1  3e1\n",
        "\xef\xbb\xbf\"f (Hz)\"\r\n\"10\"\r\n\"20.5\"\r\n\"30\"\r\n",
        "Run 12\nmu,,\n10,,\n20.5,,\n30,,\n,,\n", "mu_re,mu_im\n10,0\n20.5,0\n30,0\n",
        "%%MatrixMarket\u00a0matrix\u00a0array\u00a0real\u00a0general\n3 1\n10\n20.5\n30\n"}) {
    write("mu", text);
    expect_mu("--mu-file mu", {10, 20.5, 30});
  }
  write("mu", "name\tf (Hz)\tgain\nlow end\t10\t1\n\t20,5\t\nhigh end\t30\t3\n");
  expect_mu("--mu-file 'mu/F (Hz)' --mu-file mu/2", {10, 20.5, 30, 10, 20.5, 30});
  write("mu", "step,f\n1,10\n2,20\n3,30\n");
  expect_mu("--mu-file mu", {10, 20, 30}, "the first column counts the lines");
  write("mu", "f\nabout 10\n20\n");
  expect_mu("--mu-file mu", {20}, "mu:2: 'about 10' is taken for a title");
  expect_mu("--mu 1,2,3+1i", {1, 2, {3, 1}});
}

TEST_F(Exports, SaysWhatItUnderstoodWhereAnotherReadingIsLikely) {
  write("mu", "1\t10\n2\t20\n");
  expect_mu("--mu-file mu", {{1, 10}, {2, 20}}, "mu/2 reads the second column");
  expect_mu("--mu-file mu/1,2", {{1, 10}, {2, 20}});
  write("mu", "500\n1 500\n");
  expect_mu("--mu-file mu", {500, {1, 500}}, "mu:2: '1 500' is read as the complex value");
  expect_mu("--mu 1-100", {-99}, "a range is LO:HI:COUNT");
  expect_mu("--mu 1e-3", {1e-3});
  expect_mu("--mu 1:0.5:3", {1, 0.75, 0.5}, "write --mu 1:3:5");
  expect_mu("--mu 0,5", {0, 5}, "is read as two values");
}

TEST_F(Exports, RefusesBrokenListsOfMu) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"10\n#DIV/0!\n30\n", "mu:2: '#DIV/0!' is a spreadsheet's error"},
      {"f\n10\n#WERT!\n", "mu:3: '#WERT!'"},
      {"NaN\n10\n", "mu:1: 'NaN' is not a finite number"},
      {"f,gain\n10,1\n20,2\n", "choose one by title or number"},
      {"10,5\n20,5\n", "decimal commas or two columns"},
      {"500\n1\u00a0500\n", "group thousands"},
      {"%%MatrixMarket matrix coordinate real general\n100000000 1 1\n1 1 5\n",
       "only 1 are given"}};
  for (const auto &[text, cause] : cases) {
    write("mu", text);
    expect_refused("sweep --term one.txt:1 --rhs-at 1 --mu-file mu", cause);
  }
}

// A is the 1 x 1 matrix 1, so x is the coefficient of the load.
TEST_F(Exports, DefinesConstantsAndTables) {
  const auto x = [&](const std::string &arguments) {
    return run_cleanly("sweep --term one.txt:1 --output-at 1 " + arguments).complex(0, "out1");
  };
  const auto expect_near = [](Complex found, Complex expected) {
    EXPECT_LT(std::abs(found - expected), 1e-7) << found;
  };
  expect_near(x("--define eta=0.5 --define 'k = 1+1i*eta' --rhs-at 1:k*mu --mu 4*eta"), {2, 1});
  write("E.csv", "Rubber;;\nf (Hz);E;eta\n1;1,0;0,5\n100;10000,0;0,25\n");
  const std::string modulus = "--table E=E.csv/1,E --rhs-at '1:E(mu)' ";
  expect_near(x(modulus + "--mu 10"), 910);
  expect_near(x(modulus + "--mu 10 --interpolation E=loglog"), 100);
  expect_near(x(modulus + "--mu 0.5 --hold-ends E"), 1);
  for (const char *text : {"f,Z real,Z imag\n0,1,2\n2,3,6\n", "0,1+2i\n2,(3e+0+0.6e+1j)\n"}) {
    write("Z.csv", text);
    expect_near(x("--table Z=Z.csv --rhs-at '1:Z(mu)' --mu 1"), {2, 4});
  }
  const std::string sweep = "sweep --term one.txt:1 --mu 200 ";
  expect_refused(sweep + modulus, "--hold-ends");
  expect_refused(sweep + modulus + "--interpolation E=spline", "pchip");
  expect_refused(sweep + modulus + "--hold-ends G", "no --table has this name");
  expect_refused(sweep + "--rhs-at 1 --table E=E.csv", "Choose columns by title or number");
  write("swapped.csv", "E (Pa),f\n5,100\n7,300\n");
  expect_refused(sweep + "--rhs-at 1 --table E=swapped.csv", "swapped.csv/2,1");
  expect_near(x("--table E=swapped.csv/2,1 --rhs-at '1:E(mu)' --mu 200"), 6);
  expect_refused(sweep + "--rhs-at 1 --define eta", "expected NAME=VALUE");
  expect_refused(sweep + "--rhs-at 1 --define eta=mu", "not a finite constant");
}

TEST_F(Exports, AClosedPipeEndsItQuietly) {
  const Outcome outcome =
      run("sweep --term one.txt:1 --rhs-at 1 --mu 0:1:20000 --solutions x > pipe",
          "mkfifo pipe && { head -c 1 pipe > /dev/null & }");
  expect_note(outcome, "");
  EXPECT_CONTAINS(contents(folder / "x"), "\n1 20000\n");
}

} // namespace
