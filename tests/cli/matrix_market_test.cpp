#include "matrix_market/reader.hpp"
#include "matrix_market/writer.hpp"
#include "scratch.hpp"

namespace matrix_market {
namespace {

using Numbers = std::vector<double>;
using namespace std::string_literals;

Matrix parse(const std::string &text) {
  std::istringstream input(text);
  return read(input, "a.mtx");
}

std::string file(const std::string &rest) { return join("%%MatrixMarket matrix ", rest); }

template <class Action> std::string error_of(Action action) {
  try {
    action();
  } catch (const Error &error) {
    return error.what();
  }
  return "no error";
}

std::string with_line_ends(const std::string &text, const std::string &end) {
  std::string result;
  for (const char c : text) {
    result += c == '\n' ? end : std::string(1, c);
  }
  return result;
}

std::string widen(const std::string &text, std::size_t bytes, bool big_endian) {
  std::string result(text.size() * bytes, '\0');
  for (std::size_t k = 0; k < text.size(); ++k) {
    result[k * bytes + (big_endian ? bytes - 1 : 0)] = text[k];
  }
  return result;
}

TEST(MatrixMarket, ReadsEveryFormatFieldAndSymmetry) {
  const std::vector<std::pair<std::string, Numbers>> cases{
      {"coordinate real general\n2 2 3\n1 2 5\n2 1 1\n1 2 .5", {0, 1, 5.5, 0}},
      {"coordinate real general\n2 1 0", {0, 0}},
      {"coordinate integer symmetric\n2 2 2\n1 1 3\n2 1 -4", {3, -4, -4, 0}},
      {"coordinate real symmetric\n2 2 1\n1 2 4", {0, 4, 4, 0}},
      {"coordinate pattern symmetric\n2 2 2\n2 1\n2 2", {0, 1, 1, 1}},
      {"coordinate real skew-symmetric\n2 2 1\n2 1 4", {0, 4, -4, 0}},
      {"coordinate complex symmetric\n2 2 1\n2 1 1 2", {0, 0, 1, 2, 1, 2, 0, 0}},
      {"coordinate complex hermitian\n2 2 2\n1 2 1 2\n2 2 3 1e-17", {0, 0, 1, -2, 1, 2, 3, 0}},
      {"array real general\n2 3\n1\n2\n0\n4\n5\n6", {1, 2, 0, 4, 5, 6}},
      {"array integer general\n1 3\n1 2 3", {1, 2, 3}},
      {"array real symmetric\n3 3\n1\n2\n3\n4\n5\n6", {1, 2, 3, 2, 4, 5, 3, 5, 6}},
      {"array real skew-symmetric\n3 3\n1\n2\n3", {0, 1, 2, -1, 0, 3, -2, -3, 0}},
      {"array complex hermitian\n2 2\n1 0\n2 3\n4 0", {1, 0, 2, 3, 2, -3, 4, 0}}};
  for (const auto &[text, expected] : cases) {
    EXPECT_EQ(dense(parse(file(text))), expected) << text;
  }
  EXPECT_EQ(dense(parse("%%MatrixMarket vector array real general\n2\n7\n8")), (Numbers{7, 8}));
  EXPECT_EQ(dense(parse("%%MatrixMarket vector coordinate real general\n2 1\n2 8")),
            (Numbers{0, 8}));
}

TEST(MatrixMarket, ReadsNumbersAsProgramsPrintThem) {
  const Matrix matrix = parse("\n %%MATRIXMARKET\tMatrix  Coordinate REAL General \n"
                              "% caf\xe9, 1,5\n\n \t\n+1\t6 6\n"
                              "1 1 +1.5D+2\n1 2 -.25d-1 % note\n\n% more\n1 3 0.5-100\n"
                              "1.000e+00 4.0 3.\n1 5 1e-400\n 1\t+6\t5E-324");
  EXPECT_EQ(dense(matrix), (Numbers{150, -0.025, 0.5e-100, 3, 0, 5e-324}));
}

// Long enough for line ends and characters to straddle the reader's blocks.
TEST(MatrixMarket, ReadsEveryEncodingAndLineEnd) {
  constexpr int count = 20'000;
  std::string text = file(join("array real general\n", count, " 1\n"));
  Numbers expected;
  for (int k = 0; k < count; ++k) {
    text += join(k % 10, "\n");
    expected.push_back(k % 10);
  }
  for (const char *end : {"\n", "\r\n", "\r"}) {
    const auto encodings = [&](const std::string &source) {
      const std::string plain = with_line_ends(source, end);
      return std::vector{plain,
                         "\xef\xbb\xbf" + plain,
                         "\xff\xfe" + widen(plain, 2, false),
                         "\xfe\xff" + widen(plain, 2, true),
                         widen(plain, 2, false),
                         widen(plain, 2, true),
                         "\xff\xfe\0\0"s + widen(plain, 4, false)};
    };
    for (const std::string &encoded : encodings(text)) {
      EXPECT_EQ(dense(parse(encoded)), expected);
    }
    for (const std::string &encoded : encodings(text + "1")) {
      EXPECT_CONTAINS(error_of([&] { parse(encoded); }), join(":", count + 3, ": too many"));
    }
  }
}

TEST(MatrixMarket, ErrorsNameTheFileTheLineAndTheCause) {
  const auto sparse = [](const char *rest) {
    return file(join("coordinate real general\n", rest));
  };
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "1: expected a header"},
      {"2 2 1\n1 1 1", "1: expected a header"},
      {"\x1f\x8b\x08", "1: the file is compressed"},
      {file("coordinate reel general\n"), "1: the header has 'reel'"},
      {file("array pattern general\n"), "1: a pattern needs the coordinate format"},
      {sparse("% only this\n"), "2: the file ends before"},
      {sparse("2 2\n"), "2: expected 3 numbers"},
      {sparse("2 -2 1\n"), "2: the number of columns, '-2', is negative"},
      {sparse("2 2 2\n1 1 1\n"), "3: too few entries: the file ends after 1, but line 2"},
      {sparse("2 2 1\n1 1 1\n\n2 2 1"), "5: too many entries"},
      {sparse("2 2 1\n1 0 1"), "3: column index 0: the file looks 0-based"},
      {sparse("2 2 1\n3 1 1"), "3: row index '3' is outside the 2 x 2 matrix"},
      {sparse("2 2 1\n1.5 1 1"), "3: '1.5' is not a whole number"},
      {sparse("2 2 1\n1 1 1,5"), "3: '1,5' has a comma"},
      {sparse("2 2 1\n1,1,1.5"), "3: '1,1,1.5' has a comma"},
      {sparse("2 2 1\n1 1 1 2"), "3: expected 3 numbers"},
      {sparse("2 2 1\n1 1 NaN"), "3: 'NaN' is not a finite number"},
      {sparse("2 2 1\n1 1 1e999"), "3: '1e999' is not a finite number"},
      {sparse("2 2 1\n1 1 +-1"), "3: '+-1' is not a finite number"},
      {sparse("2 2 1\n1 1 1e"), "3: '1e' is not a finite number"},
      {file("array complex general\n1 1\n1"), "3: expected 2 numbers"},
      {file("array real general\n2 2\n1 2\n3 4"), "3: expected 1 number"},
      {file("array real symmetric\n2 3\n"), "2: a matrix with a symmetry must be square"},
      {file("coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1"), "4: entries on both sides"},
      {file("coordinate real skew-symmetric\n2 2 1\n1 1 1"), "3: the diagonal of a skew"},
      {file("coordinate complex hermitian\n2 2 1\n1 1 1 1"), "3: the diagonal of a Hermitian"}};
  for (const auto &test : cases) {
    EXPECT_CONTAINS(error_of([&] { parse(test.first); }), join("a.mtx:", test.second));
  }
}

// Several megabytes, so that threads share them, with one block that needs the slow way.
TEST(MatrixMarket, ReadsALongFileInOrderAndStillKnowsTheLine) {
  constexpr int count = 250'000;
  std::string text =
      file(join("coordinate real symmetric\n", count + 1, " ", count + 1, " ", count));
  for (int k = 1; k <= count; ++k) {
    const std::string index = std::to_string(k);
    text.append("\r\n").append(std::to_string(k + 1)).append(" ").append(index).append(" ");
    text.append(index).append(k == count / 2 ? "D0\r\n% comment" : "");
  }
  const Matrix matrix = parse(text);
  ASSERT_EQ(matrix.entries(), 2 * count);
  for (int k = 0; k < 2 * count; ++k) {
    const int line = k / 2;
    ASSERT_EQ(matrix.values[k], line + 1);
    ASSERT_EQ(matrix.column_indices[k], line + k % 2);
  }
  EXPECT_CONTAINS(error_of([&] { parse(text + "x"); }), join(":", count + 3, ": '", count, "x'"));
  EXPECT_CONTAINS(error_of([&] { parse(text + "\n2 1 1"); }), join(":", count + 4, ": too many"));
  text.replace(text.rfind('\n'), std::string::npos, "\n1 2 1");
  EXPECT_CONTAINS(error_of([&] { parse(text); }), join(":", count + 3, ": entries on both sides"));
}

// Each would need terabytes if the header were believed.
TEST(MatrixMarket, ClaimedSizesAllocateNothing) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"coordinate real general\n9 9 1000000000000\n1 1 1", "too few entries"},
      {"array real general\n1000000 1000000\n1", "too few entries"},
      {"coordinate real general\n9 9 99999999999999999999999", "past the limit"},
      {"coordinate real general\n2147483648 9 0", "past the limit"},
      {"array real general\n2147483647 2147483647\n1", "past the limit"},
      {"coordinate real general\n2147483647 2147483647 1\n2147483647 1 1", "past the limit"}};
  for (const auto &test : cases) {
    EXPECT_CONTAINS(error_of([&] { dense(parse(file(test.first))); }), test.second);
  }
  EXPECT_CONTAINS(error_of([] { parse(std::string(max_line_length + 1, '1')); }),
                  "a.mtx:1: the line is longer than the limit");
}

TEST(MatrixMarket, CompressesRows) {
  const CompressedRows rows = compressed_rows(
      parse(file("coordinate complex general\n3 3 3\n3 2 1 2\n1 3 3 4\n3 1 5 6\n")));
  EXPECT_EQ(rows.offsets, (std::vector<std::int64_t>{0, 1, 1, 3}));
  EXPECT_EQ(rows.indices, (std::vector<std::int64_t>{2, 1, 0}));
  EXPECT_EQ(rows.values, (Numbers{3, 4, 1, 2, 5, 6}));
}

using MatrixMarketFile = Scratch;

TEST_F(MatrixMarketFile, ReplacesAFileOnlyWhenFinishedAndKeepsEveryBit) {
  const std::string path = folder / "x.mtx";
  write("x.mtx", "old");
  const std::vector<std::complex<double>> column{{1.0 / 3, -1e-310}, {0.1 + 0.2, 1e300}};
  ArrayWriter(path, 2, 2, true).append(column);
  EXPECT_EQ(contents(path), "old");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder), {}), 1);

  ArrayWriter writer(path, 2, 2, true);
  writer.append(column);
  writer.append(column);
  writer.finish();
  EXPECT_EQ(dense(read(path)),
            (Numbers{1.0 / 3, -1e-310, 0.1 + 0.2, 1e300, 1.0 / 3, -1e-310, 0.1 + 0.2, 1e300}));
}

TEST_F(MatrixMarketFile, SaysWhyAFileCannotBeUsed) {
  EXPECT_CONTAINS(error_of([&] { read(folder / "none"); }), "none': No such file");
  EXPECT_CONTAINS(error_of([&] { read(folder); }), "Is a directory");
  EXPECT_CONTAINS(error_of([&] { return TextOutput(folder / "none" / "x"); }), "x': No such file");
}

} // namespace
} // namespace matrix_market
