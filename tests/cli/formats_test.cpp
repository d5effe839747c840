#include "formats/dofs.hpp"
#include "formats/read.hpp"
#include "formats/readers.hpp"
#include "formats/triangle.hpp"
#include "scratch.hpp"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <functional>

namespace formats {
namespace {

namespace fs = std::filesystem;
using namespace std::complex_literals;
using namespace std::string_literals;
using Entries = std::vector<Complex>;
using Role = Request::Role;

// The model of samples/README.md, by columns.
Entries expected(char letter) {
  if (letter == 'b') {
    return {1.5, 0, -2, 4};
  }
  Entries entries{9, -1, 0, 2, -1, 8, -3, 0, 0, -3, 7, -1, 2, 0, -1, 6};
  if (letter == 'Z') {
    entries[0] += 1i;
    entries[1] += 2i;
    entries[15] += 3i;
  }
  return entries;
}

Export read_bytes(const std::string &bytes, const Request &request, const std::string &name = "f") {
  std::stringbuf buffer(bytes);
  Input input(buffer, name);
  Notes notes;
  Export part = read(input, request, notes);
  if (request.role == Role::term) {
    complete(part, std::nullopt, name, notes);
  }
  return part;
}

Entries entries_of(const Export &part) {
  const Matrix &matrix = part.matrix;
  Entries entries(matrix.rows * matrix.columns);
  for (int64_t k = 0; k < matrix.entries(); ++k) {
    entries.at(matrix.row_indices[k] + matrix.rows * matrix.column_indices[k]) += matrix.value(k);
  }
  return entries;
}

Request request_for(char letter) { return {letter == 'b' ? Role::vectors : Role::term, "", 4}; }

std::string error_of(const std::string &bytes, const Request &request = {}) {
  try {
    read_bytes(bytes, request);
  } catch (const Error &error) {
    return error.what();
  }
  return "no error";
}

std::string sample(const std::string &name) { return contents(fs::path(SAMPLES) / name); }

const std::vector<std::string> text_folders{"abaqus", "dmig", "harwell_boeing", "output4", "table"};
const std::vector<std::string> binary_folders{"gzip", "npy", "output4_binary", "petsc",
#ifdef HAVE_MATIO
                                              "mat",
#endif
#ifdef HAVE_LIBZIP
                                              "npz"
#endif
};

void for_samples(const std::vector<std::string> &folders,
                 const std::function<void(const std::string &, char)> &check) {
  for (const std::string &folder : folders) {
    ASSERT_FALSE(fs::is_empty(fs::path(SAMPLES) / folder));
    for (const auto &entry : fs::directory_iterator(fs::path(SAMPLES) / folder)) {
      const fs::path &path = entry.path();
      const std::string name = path.filename();
      for (const char letter : name.substr(0, name.find_first_of("_."))) {
        SCOPED_TRACE(join(path, ", ", letter));
        EXPECT_NO_THROW(check(contents(path), letter));
      }
    }
  }
}

void expect_model(const std::string &bytes, char letter) {
  EXPECT_EQ(entries_of(read_bytes(bytes, request_for(letter))), expected(letter));
}

// The same text that many times.
std::string gzipped(const std::string &text, int times = 1) {
  z_stream state{};
  deflateInit2(&state, Z_BEST_COMPRESSION, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY);
  std::string input = text;
  std::string member(deflateBound(&state, text.size()), '\0');
  state.next_in = reinterpret_cast<Bytef *>(input.data());
  state.avail_in = input.size();
  state.next_out = reinterpret_cast<Bytef *>(member.data());
  state.avail_out = member.size();
  deflate(&state, Z_FINISH);
  member.resize(state.total_out);
  deflateEnd(&state);
  std::string file;
  for (int k = 0; k < times; ++k) {
    file += member;
  }
  return file;
}

std::string replaced(std::string text, const std::string &from, const std::string &to) {
  for (size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
  return text;
}

TEST(Formats, ReadsEverySampleAlsoUnderGzip) {
  for (const auto &folders : {text_folders, binary_folders}) {
    for_samples(folders, [](const std::string &bytes, char letter) {
      expect_model(bytes, letter);
      if (!bytes.starts_with("\x1f\x8b")) {
        expect_model(gzipped(bytes), letter);
      }
    });
  }
}

TEST(Formats, OrdinaryVariantsOfTextChangeNothing) {
  for_samples(text_folders, [](const std::string &text, char letter) {
    std::string upper = text;
    std::ranges::transform(text, upper.begin(), [](char c) { return std::toupper(c); });
    std::string utf16 = "\xff\xfe";
    for (const char c : text) {
      utf16 += {c, '\0'};
    }
    for (const std::string &variant :
         {replaced(text, "\n", "\r\n"), replaced(text, "\n", "\r"), replaced(text, "\n", "  \n\n"),
          text.substr(0, text.size() - 1), "\xef\xbb\xbf" + text, utf16, upper, lower_case(text),
          replaced(replaced(text, "E+", "D+"), "e+", "d+"), replaced(text, " ", "\u00a0"),
          replaced(text, "-", "\u2212")}) {
      expect_model(variant, letter);
    }
  });
}

// A cut may fall after the part that is asked for. Formats without counts cannot show one.
TEST(Formats, AFileThatIsCutShortIsNeverMisread) {
  const auto check = [](const std::string &bytes, char letter, size_t length) {
    try {
      const Export part = read_bytes(bytes.substr(0, length), request_for(letter));
      if (part.matrix.rows * part.matrix.columns == std::ssize(expected(letter))) {
        EXPECT_EQ(entries_of(part), expected(letter)) << "cut at " << length;
      }
    } catch (const Error &error) {
      EXPECT_EQ(error.what()[0], 'f');
    }
  };
  for_samples(binary_folders, [&](const std::string &bytes, char letter) {
    // With its imaginary parts gone, a complex PETSc matrix has the length of a real one.
    const size_t half_of_the_values = bytes.size() - 12 * sizeof(double);
    for (size_t length = 8; length < bytes.size(); length += 1 + bytes.size() / 400) {
      if (!is_petsc(bytes) || letter != 'Z' || length != half_of_the_values) {
        check(bytes, letter, length);
      }
    }
  });
  for_samples({"harwell_boeing", "output4"}, [&](const std::string &text, char letter) {
    for (size_t end = 0; (end = text.find('\n', end + 1)) < text.size() - 1;) {
      check(text, letter, end);
    }
  });
}

TEST(Formats, HugeClaimsAndHugeInflationAreRefused) {
  const std::string huge = "\x7f\xff\xff\xff";
  EXPECT_CONTAINS(error_of("\0\x12\x7b\x50"s + huge + huge + huge), "cut short");
  EXPECT_CONTAINS(error_of(replaced(sample("npy/b.npy"), "(4,), }          ", "(40000000000,), }")),
                  "its shape needs");
  EXPECT_CONTAINS(error_of("T\n1 1 1 1\nRUA 2000000000 2000000000 2000000000\n(I9) (I9) (E9.1)\n1"),
                  "the file ends within the column pointers");
  EXPECT_CONTAINS(error_of("       9       9       1       2K\n1 1 99999999\n1.0\n10 1 1\n1.0\n"),
                  "announces 99999999 words");
  EXPECT_CONTAINS(
      error_of(gzipped(sample("npy/b.npy")) + gzipped(std::string(1 << 20, 0), 100'000)),
      "unpack to more than");
#ifdef HAVE_MATIO
  EXPECT_CONTAINS(error_of(replaced(sample("mat/Kb_scipy_v5.mat"), "\4\0\0\0\1\0\0\0\1\0\1\0b"s,
                                    "\4\0\0\x70\1\0\0\0\1\0\1\0b"s)),
                  "cut short or damaged");
  EXPECT_CONTAINS(error_of(replaced(sample("mat/Kb_scipy_v5.mat"), "K\0\0\0\5"s, "K\0\0\0\x0d"s)),
                  "cut short or damaged");
#endif
}

TEST(Formats, PicksAPartByName) {
  const auto part = [](const std::string &file, const std::string &name) {
    return entries_of(read_bytes(sample(file), {Role::list, name, 0}));
  };
  EXPECT_EQ(part("output4/Kb_dense.op4", "pa"), expected('b'));
  EXPECT_EQ(part("dmig/Kb_large.pch", "PAX"), expected('b'));
  EXPECT_EQ(part("petsc/Kb_32.bin", "2"), expected('b'));
  EXPECT_EQ(part("harwell_boeing/Kb_ansys.matrix", "rhs"), expected('b'));
  EXPECT_EQ(part("table/b_spreadsheet.csv", "Force (N)"), expected('b'));
  EXPECT_CONTAINS(error_of(sample("output4/K_strings.op4") + sample("output4/Z_bigmat.op4")),
                  "write f/NAME with one of 'KAA', 'ZAA'");
  EXPECT_CONTAINS(error_of(sample("npy/b.npy"), {Role::term, "K", 0}), "has no named parts");
#ifdef HAVE_MATIO
  EXPECT_EQ(part("mat/Kb_scipy_struct.mat", "model.L"), expected('b'));
  EXPECT_EQ(part("mat/Zb_v73.mat", "Z"), expected('Z'));
  EXPECT_CONTAINS(error_of(sample("mat/Zb_scipy_v7.mat"), {Role::term, "M", 0}),
                  "no single matrix 'M'; write f/NAME with one of 'Z', 'b'");
#endif
}

TEST(Formats, PicksOneOfSeveralPartsWithOneName) {
  const std::string dmig = "DMIG,K,0,6,2\nDMIG,K,1,1,,1,1,2.\nBEGIN SUPER=2\n"
                           "DMIG,K,0,6,2\nDMIG,K,1,1,,1,1,3.\n";
  EXPECT_EQ(entries_of(read_bytes(dmig, {Role::term, "K#1", 0})), Entries{2});
  EXPECT_EQ(entries_of(read_bytes(dmig, {Role::term, "k#2", 0})), Entries{3});
  for (const char *name : {"", "K", "K#3"}) {
    EXPECT_CONTAINS(error_of(dmig, {Role::term, name, 0}), "one of 'K#1', 'K#2'");
  }
  const std::string twice =
      sample("output4/K_strings.op4") + replaced(sample("output4/Z_bigmat.op4"), "ZAA", "KAA");
  EXPECT_EQ(entries_of(read_bytes(twice, {Role::term, "KAA#2", 0})), expected('Z'));
}

// The values of a list, and all notes.
std::pair<Entries, std::string> read_list(const std::string &bytes, const std::string &part) {
  std::stringbuf buffer(bytes);
  Input input(buffer, "f");
  Notes notes;
  const Export list = read(input, {Role::list, part, 0}, notes);
  std::string all;
  for (const std::string &note : notes) {
    all += note;
  }
  return {entries_of(list), all};
}

TEST(Formats, LabelsDoNotCostARow) {
  const std::pair<Entries, std::string> whole{{0.5, 1.5, 10, 2.5, 3, 8}, ""};
  for (const std::string label :
       {"a", "run #1", "cold; dry", "10 % load", "2", "", "f", "\"#1\"", "\"a, \"\"b\"\", 7\""}) {
    const std::string commas =
        join("case,f,E\n", label, ",0.5,2.5\nb,1.5,3 # was 4\n", label, ",10,8\n");
    const std::string pointless = join("case|f|E\n", label, "|0,5|2,5\nb|1,5|3\nc|10|8\n");
    for (const char *choice : {"f,E", "2,3"}) {
      EXPECT_EQ(read_list(commas, choice), whole) << commas;
      if (label != "cold; dry") {
        EXPECT_EQ(read_list(replaced(pointless, "|", ";"), choice), whole) << pointless;
      }
      EXPECT_EQ(read_list(replaced(pointless, "|", "\t"), choice), whole) << pointless;
    }
  }
  EXPECT_EQ(read_list("case f E\na 0.5 2.5\nb 1.5 3\n3rd 10 8\n", "f,E"), whole);
  EXPECT_EQ(
      read_list("T;23,5\nn;loss %;f;E\n;;[Hz];[Pa]\na;1;0,5;2,5\nb;1;1,5;3\nc;1;10;8\n", "f,E"),
      whole);
}

TEST(Formats, ALineThatMayHoldValuesIsNotPassedOverInSilence) {
  const std::vector<std::array<std::string, 3>> cases{
      {"case,f\nidle,n/a\nslow,2\n", "f", "f:2: 'idle,n/a' is taken for a title"},
      {"case,f\nidle,\nslow,2\n", "2", "f:2: 'idle,' is taken for a title"},
      {"case,f\nidle,0.5 Hz\n7,2\n", "f", "f:2: 'idle,0.5 Hz' is taken for a title"},
      {"idle,n/a\nslow,2\n", "2", "f:1: 'idle,n/a' is taken for a title"},
      {"a;n/a;2,5\nb;1;3,5\n", "2", "f:1: 'a;n/a;2,5' is taken for a title"},
      {"\"5 %\" 1\n2nd 2\n", "2", "is taken for a title"},
      {"a 1\n2nd 2\n", "2", "f:1: 'a 1' is taken for a title"},
      {"case f\nrun 1 5\nb 2\n", "f", "f:2: 'run 1 5' is taken for a title"},
      {"case,f\n#1,1\nb,2\n", "f", "f:2: '#1,1' is taken for a comment"},
      {"case,f\na,2\n#2,1\n", "f", "f:3: '#2,1' is taken for a comment"},
      {"case,f\na,0,5\n", "2", "f:2: this line has 3 cells, but line 1 has 2 titles"},
      {"run, 1,5\nb,2\n", "2", "f:2: this line has 2 cells, but line 1 has 3"},
      {"case,f\na,2\nTotal,2\n", "f", "f:3: 'Total,2' is read as values"}};
  for (const auto &[text, choice, remark] : cases) {
    EXPECT_CONTAINS(read_list(text, choice).second, remark);
  }
  EXPECT_CONTAINS(error_of("case,f\na,0,5\n", {Role::list, "f", 0}), "columns of the titles");
  EXPECT_CONTAINS(error_of("case,f\na,5\n", {Role::list, "g", 0}), "no single column 'g'");
}

TEST(Formats, ReadsPetscFilesOfAnyPrecision) {
  const auto vector = [](char length, const std::string &scalars) {
    return "\0\x12\x7b\x4e\0\0\0"s + length + scalars;
  };
  const std::string singles = "\x40\0\0\0\xc0\x80\0\0"s; // 2 and -4
  EXPECT_EQ(read_list(vector(2, singles), "single").first, (Entries{2, -4}));
  EXPECT_CONTAINS(error_of(vector(2, singles)), "write f/single or /quad");
  EXPECT_EQ(read_list(vector(1, singles), "1/single").first, Entries{2.0 - 4i});
  EXPECT_CONTAINS(read_list(vector(1, singles), "").second, "f/single reads those");
  EXPECT_EQ(read_list(vector(1, singles), "double").second, "");

  const std::string third = "\xbf\xfd" + std::string(14, '\x55'); // -1/3 as a quad
  EXPECT_EQ(read_list(vector(1, third), "quad").first, Entries{-1.0 / 3});
  EXPECT_EQ(read_list(vector(1, third + third), "quad").first, Entries{(-1.0 - 1i) / 3.0});
  EXPECT_CONTAINS(read_list(vector(1, third), "").second, "f/quad reads those");

  const std::string tenth = "\x3f\xb9\x99\x99\x99\x99\x99\x9a"; // as a double
  EXPECT_EQ(read_list(vector(1, tenth), ""), std::pair(Entries{0.1}, ""s));
  EXPECT_EQ(read_list(vector(1, tenth + tenth), ""), std::pair(Entries{0.1 + 0.1i}, ""s));
}

TEST(Formats, ReadsComplexAndSeveralLoads) {
  const auto loads = [](const std::string &text) {
    return entries_of(read_bytes(text, {Role::vectors, "", 2}));
  };
  EXPECT_EQ(loads("*CLOAD, REAL\n1,1,2.\n*CLOAD, IMAGINARY\n1,2,3.\n*CLOAD, REAL\n1,2,4.\n"),
            (Entries{2, 3i, 0, 4}));
  EXPECT_EQ(loads("F re,F im,G\n5,6,7\n8,9,10\n"), (Entries{5.0 + 6i, 8.0 + 9i, 7, 10}));
  EXPECT_EQ(loads("5+6i\n-1e-1j\n"), (Entries{5.0 + 6i, -0.1i}));
  const Entries polar = loads("DMIG,P,0,9,3,,1,,2\nDMIG,P,2,0,,4,1,2.,90.\n,4,2,3.,0.\n");
  ASSERT_EQ(polar.size(), 4);
  EXPECT_LT(std::abs(polar[2] - 2i) + std::abs(polar[3] - 3.0) + std::abs(polar[0]), 1e-15);
}

// Abaqus's triangle follows its own order of the nodes, which is not the ascending one.
TEST(Formats, MirrorsHalfAMatrixInAnyOrderAndLeavesAWholeOne) {
  const std::string diagonal = "-1,1,-1,1,5.\n-2,1,-2,1,6.\n1,1,1,1,7.\n";
  EXPECT_EQ(entries_of(read_bytes(diagonal + "-2,1,-1,1,2.\n1,1,-1,1,3.\n1,1,1,1,0.\n", {})),
            (Entries{6, 2, 0, 2, 5, 3, 0, 3, 7}));
  EXPECT_EQ(entries_of(read_bytes(diagonal + "-2,1,-1,1,2.\n-1,1,-2,1,3.\n1,1,-1,1,4.\n", {})),
            (Entries{6, 3, 0, 2, 5, 4, 0, 0, 7}));
  const std::string boeing = "T\n1 1 1 1\nXXA 2 2 1\n(9I2) (9I2) (9F4.1)\n 1 2 2\n 2\n";
  EXPECT_EQ(entries_of(read_bytes(replaced(boeing, "XX", "RZ") + " 3.0", {})),
            (Entries{0, 3, -3, 0}));
  EXPECT_EQ(entries_of(read_bytes(replaced(boeing, "XX", "CH") + " 3.0 1.0", {})),
            (Entries{0, 3.0 + 1i, 3.0 - 1i, 0}));
}

TEST(Formats, ReadsListsOfNodesAndDirections) {
  for (const char *name : {"dofs/calculix.dof", "dofs/ansys.mapping"}) {
    LineReader lines(sample(name), name, 0);
    EXPECT_EQ(read_dofs(lines), (std::vector<Dof>{{5, 1}, {5, 2}, {12, 1}, {12, 2}}));
  }
}

TEST(Formats, RefusesWithTheCause) {
  const std::vector<std::pair<std::string, std::string>> terms{
      {"", "holds no value"},
      {"BZh91AY", "compressed, but not by gzip"},
      {"\x89HDF\r\n", "HDF5"},
      {"\x18\0\0\0\3\0\0\0"s, "binary OUTPUT4 file is cut short"},
      {"DMIG,K,0,6,1\nDMIG,K,5,1,,5,1,2.\n=,=,*1\n", "f:3: cards that repeat"},
      {"DMIG,K,0,6,1\nDMIG,K,5,1,,5,1,2.\n6,1,2.\n", "f:3: the fields of this card are out"},
      {"SOL 103\nCEND\nINCLUDE 'absent.pch'\n", "f:3: INCLUDE names 'absent.pch'"},
      {"\x02\x03\x04 abc", "binary, in no known format"},
      {"0 2 0 2\n0 0 4.0\n", "hypre"},
      {"# name: K\n# type: sparse matrix\n1 1 4\n", "Octave"},
      {"*USER ELEMENT, NODES=2\n", "f:1: '*USER ELEMENT, NODES=2' is not read"},
      {"$ empty\nGRID,1\n", "no DMIG matrix"},
      {"DMIG,K,5,1,,5,1,2.\n", "header card of 'K' must come before"},
      {"DMIG,K,0,6,1\nDMIG,K,5,1,,5,1,x\n", "f:2: this card has 'x'"},
      {"T\n1 1 1 1\nRUE 2 2 1\n", "not an assembled matrix"},
      {"3 3 5\n1 1 2.0\n2 2 2.0\n", "announces 5 entries, but 2 follow"},
      {"1 1 2.0\n2 2 NaN\n", "f:2: 'NaN' is not a finite number"},
      {"1 1 2.0\n2 2\n", "f:2: '2 2' does not have the same columns as line 1"},
      {"1 1 2,5\n2 2 3,5\n", "comma"},
      {"1;1;2,500\n2;2;3\n", "not clear whether the comma"},
      {"1.5 2.5\n", "a table of 1 x 2 is no matrix"}};
  for (const auto &[bytes, cause] : terms) {
    EXPECT_CONTAINS(error_of(bytes), cause);
  }
  const std::vector<std::pair<std::string, std::string>> vectors{
      {"1,5\n2,5\n", "decimal commas or two columns"},
      {"force\n1,5\n2,5\n", "decimal commas or two columns"},
      {"a,b\n1,#N/A\n2,3\n", "f:2: '#N/A' is a spreadsheet's error"},
      {"a,b\n1,\n2,3\n", "the cell under 'b' is empty"},
      {"1 000\n2 000\n", "group thousands"},
      {"1\n2\nTotal\n", "f:3: 'Total' is not a finite number"}};
  for (const auto &[bytes, cause] : vectors) {
    EXPECT_CONTAINS(error_of(bytes, {Role::vectors, "", 2}), cause);
  }
}

} // namespace
} // namespace formats
