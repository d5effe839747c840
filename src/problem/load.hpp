#pragma once

#include "linalg/sparse_columns.hpp"

#include <mutex>

namespace infgmres {

// One column of a right-hand side. A sparse one stays so until a sweep needs all its rows.
class Load {
public:
  Load(VectorView given, bool complex) : rows_(given.rows), complex_(complex) {
    whole_.assign(given, complex);
  }
  Load(Index rows, SparseEntries entries, bool complex)
      : rows_(rows), complex_(complex), sparse_(true), entries_(std::move(entries)) {}

  [[nodiscard]] bool complex() const { return complex_; }
  [[nodiscard]] VectorView whole() const;
  void append_to(SparseColumns &columns) const;

private:
  Index rows_;
  bool complex_;
  bool sparse_ = false;
  SparseEntries entries_;
  mutable std::mutex mutex_;
  mutable Vector whole_;
};

} // namespace infgmres
