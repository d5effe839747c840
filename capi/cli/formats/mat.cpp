// MATLAB's files, versions 5 to 7.3, through matio. A field of a structure is named S.K.
#include "formats/binary.hpp"
#include "formats/input.hpp"
#include "formats/mat_elements.hpp"
#include "formats/readers.hpp"
#include "platform/files.hpp"

bool formats::is_mat(std::string_view head) {
  constexpr size_t version_place = 124;
  using namespace std::string_view_literals;
  const std::string_view mark = head.substr(std::min(version_place, head.size()), 4);
  return mark == "\0\1IM"sv || mark == "\1\0MI"sv || mark == "\0\2IM"sv || mark == "\2\0MI"sv;
}

#ifdef HAVE_MATIO
#include <matio.h>

#include <bit>
#include <cstdlib>
#include <filesystem>
#include <mutex>
#include <utility>

namespace formats {
namespace {

using Kind = NumberType::Kind;
using Variable = std::unique_ptr<matvar_t, void (*)(matvar_t *)>;

// matio reports through one function for the whole process.
bool matio_complained = false;
// The message is const in newer versions.
template <class Letter> void record_complaint(int level, Letter * /*message*/) {
  matio_complained |= (level & (MATIO_LOG_LEVEL_ERROR | (MATIO_LOG_LEVEL_CRITICAL))) != 0;
}

// matio opens files by name alone.
class TemporaryFile {
public:
  TemporaryFile(std::string_view bytes, const Parts &parts) {
    const std::string stem = (std::filesystem::temp_directory_path() / "infgmres-").string();
    std::FILE *file = platform::create_numbered(stem, path_, true);
    if (file == nullptr) {
      parts.fail("cannot make the temporary file ", stem, "...; set TMPDIR");
    }
    std::fclose(file);
    if (!(std::ofstream(path_, std::ios::binary) << bytes << std::flush)) {
      std::remove(path_.c_str());
      parts.fail("cannot write the temporary file ", path_, "; set TMPDIR");
    }
  }
  TemporaryFile(const TemporaryFile &) = delete;
  TemporaryFile &operator=(const TemporaryFile &) = delete;
  ~TemporaryFile() { remove(); }

  // Windows refuses while the file is open.
  void remove() {
    if (!path_.empty() && std::remove(path_.c_str()) == 0) {
      path_.clear();
    }
  }

  [[nodiscard]] const char *path() const { return path_.c_str(); }

private:
  std::string path_;
};

Numbers view(const void *data, size_t count, matio_types type) {
  const bool real = type == MAT_T_DOUBLE || type == MAT_T_SINGLE;
  const bool is_signed =
      type == MAT_T_INT8 || type == MAT_T_INT16 || type == MAT_T_INT32 || type == MAT_T_INT64;
  const size_t bytes = Mat_SizeOf(type);
  if (data == nullptr || bytes == 0) {
    return {};
  }
  return {{static_cast<const char *>(data), count * bytes},
          {real ? Kind::real : (is_signed ? Kind::integer : Kind::natural), static_cast<int>(bytes),
           std::endian::native == std::endian::big}};
}

// matio keeps real and imaginary parts apart.
struct Values {
  Values(const matvar_t &variable, const void *data, size_t count) {
    const auto *split = static_cast<const mat_complex_split_t *>(data);
    const bool complex = variable.isComplex != 0 && data != nullptr;
    real = view(complex ? split->Re : data, count, variable.data_type);
    imaginary = view(complex ? split->Im : nullptr, count, variable.data_type);
  }

  Complex operator()(int64_t k) const {
    return {real.value(k).real(), k < imaginary.size() ? imaginary.value(k).real() : 0};
  }

  Numbers real;
  Numbers imaginary;
};

void add_sparse(const matvar_t &variable, const mat_sparse_t &sparse, Matrix &matrix) {
  const Values values(variable, sparse.data, sparse.ndata);
  const Numbers rows = view(sparse.ir, sparse.nir, MAT_T_UINT32);
  const int64_t stored = std::min(rows.size(), values.real.size());
  matrix.reserve(stored);
  for_compressed(
      matrix, view(sparse.jc, sparse.njc, MAT_T_UINT32), matrix.columns, stored,
      [&](int64_t column, int64_t k) { add_entry(matrix, rows.whole(k), column, values(k)); });
}

class MatReader {
public:
  MatReader(const char *path, size_t file_bytes, Parts &parts)
      : parts_(parts), file_bytes_(static_cast<double>(file_bytes)) {
    matio_complained = false;
    Mat_LogInitFunc("infgmres", record_complaint);
    file_.reset(Mat_Open(path, MAT_ACC_RDONLY));
    require(file_ != nullptr);
  }

  void read() {
    while (const Variable variable{Mat_VarReadNextInfo(file_.get()), Mat_VarFree}) {
      require(variable->name != nullptr);
      visit(*variable, variable->name);
    }
    require(!matio_complained);
  }

private:
  void require(bool holds) const {
    if (!holds || matio_complained) {
      parts_.fail("the MAT file is cut short or damaged, or too large for the memory");
    }
  }

  void visit(matvar_t &variable, const std::string &name) {
    if (variable.rank != 2 || variable.dims == nullptr) {
      return;
    }
    // matio 1.5.23 loses the last letter of a class name that h5py wrote. HDF5 converts any
    // numbers.
    if (variable.class_type == MAT_C_EMPTY && name == parts_.wanted()) {
      variable.class_type = MAT_C_DOUBLE;
    } else if (variable.class_type == MAT_C_EMPTY) {
      parts_.wants(name); // so that an error offers it
    }
    if (variable.class_type == MAT_C_SPARSE && variable.data_type == MAT_T_UNKNOWN &&
        Mat_GetVersion(file_.get()) == MAT_FT_MAT73) {
      variable.data_type = MAT_T_DOUBLE;
    }
    if (variable.class_type == MAT_C_STRUCT && variable.dims[0] == 1 && variable.dims[1] == 1) {
      char *const *fields = Mat_VarGetStructFieldnames(&variable);
      for (unsigned k = 0; fields != nullptr && k < Mat_VarGetNumberOfFields(&variable); ++k) {
        if (matvar_t *field = Mat_VarGetStructFieldByIndex(&variable, k, 0)) {
          visit(*field, join(name, ".", fields[k]));
        }
      }
    } else if (variable.class_type >= MAT_C_SPARSE && variable.class_type <= MAT_C_UINT64 &&
               parts_.wants(name)) {
      add(variable, name);
    }
  }

  void add(matvar_t &variable, const std::string &name) {
    Export part = parts_.start(name, static_cast<int64_t>(variable.dims[0]),
                               static_cast<int64_t>(variable.dims[1]), variable.isComplex != 0);
    Matrix &matrix = part.matrix;
    const bool sparse = variable.class_type == MAT_C_SPARSE;
    const int64_t count = sparse ? matrix.columns : matrix.rows * matrix.columns;
    check_inflation(parts_.file(), file_bytes_, static_cast<double>(count) * sizeof(double));
    if (count > 0) {
      require(Mat_VarReadDataAll(file_.get(), &variable) == 0 && variable.data != nullptr);
      if (sparse) {
        add_sparse(variable, *static_cast<const mat_sparse_t *>(variable.data), matrix);
      } else {
        const Values values(variable, variable.data, count);
        add_dense(matrix, true, values.real.size(), values);
      }
    }
    parts_.add(std::move(part));
  }

  Parts &parts_;
  double file_bytes_;
  std::unique_ptr<mat_t, int (*)(mat_t *)> file_{nullptr, Mat_Close};
};

} // namespace

void read_mat(std::string_view bytes, Parts &parts) {
  constexpr size_t version_place = 124;
  const bool hdf5 = bytes[version_place] == 2 || bytes[version_place + 1] == 2;
  const std::string variable = parts.wanted().substr(0, parts.wanted().find('.'));
  const std::string checked = hdf5 ? "" : checked_mat_file(bytes, variable, parts);
  static std::mutex matio; // which, like HDF5, serves one thread at a time
  const std::scoped_lock lock(matio);
  TemporaryFile file(hdf5 ? bytes : checked, parts);
  MatReader reader(file.path(), bytes.size(), parts);
  file.remove(); // an open file stays readable, and a signal now leaves nothing behind
  reader.read();
}

} // namespace formats

#else

void formats::read_mat(std::string_view /*bytes*/, Parts &parts) {
  parts.fail("infgmres was built without matio, which MAT files need; save the matrix as ",
             "triplets: [i, j, v] = find(K); writematrix([i j v], 'K.txt')");
}

#endif
