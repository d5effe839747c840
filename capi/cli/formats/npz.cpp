// A zip archive of NumPy arrays: named ones from numpy.savez, or those of one sparse matrix from
// scipy.sparse.save_npz.
#include "formats/input.hpp"
#include "formats/npy.hpp"
#include "formats/readers.hpp"

#ifdef HAVE_LIBZIP
#include <zip.h>

#include <algorithm>
#include <deque>

namespace formats {
namespace {

class Archive {
public:
  Archive(std::string_view bytes, const Parts &parts) : parts_(parts), size_(bytes.size()) {
    zip_source_t *source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
    zip_.reset(source == nullptr ? nullptr : zip_open_from_source(source, ZIP_RDONLY, nullptr));
    if (!zip_) {
      zip_source_free(source);
      parts.fail("the zip archive is cut short or damaged");
    }
  }

  [[nodiscard]] std::vector<std::string> array_names() const {
    std::vector<std::string> names;
    for (zip_int64_t k = 0; k < zip_get_num_entries(zip_.get(), 0); ++k) {
      const char *name = zip_get_name(zip_.get(), k, 0);
      if (const std::string_view file = name == nullptr ? "" : name; file.ends_with(".npy")) {
        names.emplace_back(file.substr(0, file.size() - 4));
      }
    }
    return names;
  }

  [[nodiscard]] bool has(const std::string &name) const {
    return zip_name_locate(zip_.get(), (name + ".npy").c_str(), 0) >= 0;
  }

  // Valid while the archive lives.
  NpyArray array(const std::string &name) {
    const std::unique_ptr<zip_file_t, int (*)(zip_file_t *)> file(
        zip_fopen(zip_.get(), (name + ".npy").c_str(), 0), zip_fclose);
    std::string &bytes = members_.emplace_back();
    std::string block(size_t{1} << 16, '\0');
    zip_int64_t count = -1;
    while (file && (count = zip_fread(file.get(), block.data(), block.size())) > 0) {
      unpacked_ += static_cast<double>(count);
      check_inflation(parts_.file(), static_cast<double>(size_), unpacked_);
      bytes.append(block, 0, count);
    }
    if (count < 0) {
      parts_.fail("the array ", quote(name), " is missing or damaged");
    }
    return parse_npy(bytes, parts_);
  }

  Numbers numbers(const std::string &name) { return numbers(array(name)); }

  [[nodiscard]] Numbers numbers(const NpyArray &array) const {
    if (!array.numbers) {
      parts_.fail("the sparse matrix does not hold numbers in single or double precision");
    }
    return *array.numbers;
  }

private:
  const Parts &parts_;
  size_t size_;
  double unpacked_ = 0;
  std::unique_ptr<zip_t, void (*)(zip_t *)> zip_{nullptr, zip_discard};
  std::deque<std::string> members_;
};

// The place in the data of the element with these indices.
int64_t place(const NpyArray &array, std::initializer_list<int64_t> indices) {
  int64_t offset = 0;
  for (size_t step = 0; step < indices.size(); ++step) {
    const size_t axis = array.by_columns ? indices.size() - 1 - step : step;
    offset = offset * array.shape[axis] + indices.begin()[axis];
  }
  return offset;
}

class SparseReader {
public:
  SparseReader(Archive &archive, Matrix &matrix)
      : archive_(archive), matrix_(matrix), data_(archive.array("data")),
        values_(archive.numbers(data_)) {
    matrix.complex = values_.complex();
  }

  void read() {
    std::string format(archive_.array("format").data);
    std::erase(format, '\0'); // it may be UTF-32
    if (format == "csr" || format == "csc") {
      read_compressed(format == "csr");
    } else if (format == "coo") {
      read_coordinates();
    } else if (format == "dia") {
      read_diagonals();
    } else if (format == "bsr") {
      read_blocks();
    } else {
      matrix_.refuse(join("the sparse format ", quote(format), " is unknown; save K.tocsr()"));
    }
  }

private:
  void require(bool holds) const {
    if (!holds) {
      matrix_.refuse("the arrays of the sparse matrix do not fit together");
    }
  }

  void read_compressed(bool by_rows) {
    const Numbers indices = archive_.numbers("indices");
    require(indices.size() == values_.size());
    matrix_.reserve(values_.size());
    for_compressed(matrix_, archive_.numbers("indptr"), by_rows ? matrix_.rows : matrix_.columns,
                   values_.size(), [&](int64_t line, int64_t k) {
                     const int64_t other = indices.whole(k);
                     add_entry(matrix_, by_rows ? line : other, by_rows ? other : line,
                               values_.value(k));
                   });
  }

  void read_coordinates() {
    const Numbers rows = archive_.numbers("row");
    const Numbers columns = archive_.numbers("col");
    require(rows.size() == values_.size() && columns.size() == values_.size());
    for (int64_t k = 0; k < values_.size(); ++k) {
      add_entry(matrix_, rows.whole(k), columns.whole(k), values_.value(k));
    }
  }

  // data[k, column] lies in row column - offsets[k].
  void read_diagonals() {
    const Numbers offsets = archive_.numbers("offsets");
    require(data_.shape.size() == 2 && data_.shape[0] == offsets.size());
    for (int64_t k = 0; k < offsets.size(); ++k) {
      for (int64_t column = 0; column < std::min(data_.shape[1], matrix_.columns); ++column) {
        const int64_t row = column - offsets.whole(k);
        const Complex value = values_.value(place(data_, {k, column}));
        if (row >= 0 && row < matrix_.rows && value != 0.0) {
          add_entry(matrix_, row, column, value);
        }
      }
    }
  }

  void read_blocks() {
    const Numbers indices = archive_.numbers("indices");
    require(data_.shape.size() == 3 && data_.shape[0] == indices.size() && data_.shape[1] > 0 &&
            data_.shape[2] > 0);
    const int64_t height = data_.shape[1];
    const int64_t width = data_.shape[2];
    for_compressed(matrix_, archive_.numbers("indptr"), matrix_.rows / height, indices.size(),
                   [&](int64_t line, int64_t k) {
                     require(indices.whole(k) >= 0 && indices.whole(k) < matrix_.columns / width);
                     for (int64_t i = 0; i < height; ++i) {
                       for (int64_t j = 0; j < width; ++j) {
                         add_entry(matrix_, line * height + i, indices.whole(k) * width + j,
                                   values_.value(place(data_, {k, i, j})));
                       }
                     }
                   });
  }

  Archive &archive_;
  Matrix &matrix_;
  NpyArray data_;
  Numbers values_;
};

} // namespace

void read_npz(std::string_view bytes, Parts &parts) {
  Archive archive(bytes, parts);
  if (archive.has("format") && archive.has("shape") && archive.has("data")) {
    const Numbers shape = archive.numbers("shape");
    if (shape.size() != 2) {
      parts.fail("the sparse array must have two dimensions; reshape it to a column");
    }
    Export part = parts.start("", shape.whole(0), shape.whole(1), false);
    SparseReader(archive, part.matrix).read();
    parts.add(std::move(part));
    return;
  }
  const std::vector<std::string> names = archive.array_names();
  if (names.empty()) {
    parts.fail("this zip archive holds no NumPy array. Unpack it, or if it is a spreadsheet, ",
               "save it as CSV");
  }
  for (const std::string &name : names) {
    if (parts.wants(name)) {
      add_npy(archive.array(name), name, parts);
    }
  }
}

} // namespace formats

#else

void formats::read_npz(std::string_view /*bytes*/, Parts &parts) {
  parts.fail("infgmres was built without libzip, which .npz files need; convert the file ",
             "with scipy.io.mmwrite");
}

#endif
