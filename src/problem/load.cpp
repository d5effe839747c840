#include "problem/load.hpp"

namespace infgmres {

VectorView Load::whole() const {
  if (sparse_) {
    const std::scoped_lock lock(mutex_);
    if (whole_.rows() != rows_) {
      Vector filled;
      filled.set_zero(rows_, complex_);
      with_scalar(complex_, [&]<class T>() {
        for (const auto &[row, value] : entries_) {
          as<T>(filled.data())[row] += narrow<T>(value);
        }
      });
      whole_ = std::move(filled);
    }
  }
  return whole_;
}

void Load::append_to(SparseColumns &columns) const {
  if (sparse_) {
    columns.append(entries_);
  } else {
    columns.append(whole_);
  }
}

} // namespace infgmres
