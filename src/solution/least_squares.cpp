#include "solution/least_squares.hpp"

namespace infgmres {

void LeastSquares::extend(Index rank) {
  if (rank_ == 0) {
    q_.reserve(rank, std::max<Index>(model_.height(rank) - rank + model_.height(0), 0) / 2 + 1);
    triangle_.reserve(rank * (rank + 1) / 2);
    used_.reserve(rank);
  }
  // Several images at a time share each pass over the reflectors.
  constexpr Index group = 12;
  while (rank_ < rank) {
    const Index reflectors = q_.size();
    std::vector<SplitVector> images;
    for (Index j = rank_; j < std::min(rank_ + group, rank); ++j) {
      model_.add_image(f_, j, 1, images.emplace_back(model_.height(j + 1), q_.complex()));
    }
    q_.reduce(images);
    for (SplitVector &image : images) {
      q_.reduce(image, reflectors);
      // A pivot among the rounding errors would add more to the residual than it could remove.
      if (q_.triangularize(image, 2 * image_rounding(model_.rounding, f_, rank_))) {
        used_.push_back(rank_);
        for (Index i = 0; i < image.size(); ++i) {
          triangle_.push_back(image[i]);
        }
      }
      ++rank_;
    }
  }
}

void LeastSquares::back_substitute(SmallVector reduced, std::span<Complex> y) const {
  for (Index j = q_.size() - 1; j >= 0; --j) {
    const std::span column = std::span(triangle_).subspan(j * (j + 1) / 2, j + 1);
    y[used_[j]] = reduced[j] / column[j];
    add_multiple(-y[used_[j]], column.first(j), reduced);
  }
}

SmallMatrix LeastSquares::solve(const SmallMatrix &rhs) const {
  std::vector<SplitVector> columns(rhs.columns(), SplitVector(model_.height(rank_), q_.complex()));
  for (Index j = 0; j < rhs.columns(); ++j) {
    for (Index i = 0; i < rhs.rows(); ++i) {
      columns[j].set(i, rhs(i, j));
    }
  }
  q_.reduce(columns);
  SmallMatrix y(rank_, rhs.columns());
  for (Index j = 0; j < rhs.columns(); ++j) {
    SmallVector reduced(q_.size());
    for (Index i = 0; i < q_.size(); ++i) {
      reduced[i] = columns[j][i];
    }
    back_substitute(std::move(reduced), y.column(j));
  }
  return y;
}

SmallMatrix LeastSquares::noise() const {
  SmallMatrix y(rank_, SmallSolution::noise_columns);
  for (Index j = 0; j < y.columns(); ++j) {
    for (Index i = 0; i < rank_; ++i) {
      y(i, j) = 1 / image_rounding(model_.rounding, f_, i);
    }
    SmallVector random(q_.size());
    for (Index i = 0; i < q_.size(); ++i) {
      random[i] = random_phase(i, j);
    }
    back_substitute(std::move(random), y.column(j));
  }
  return y;
}

SmallMatrix LeastSquares::shapes(Index first_vectors) const {
  SmallMatrix y(rank_, SmallSolution::shape_columns);
  for (Index j = 0; j < y.columns(); ++j) {
    SmallVector random(q_.size());
    for (Index i = 0; i < q_.size(); ++i) {
      random[i] = used_[i] < first_vectors ? 0 : random_phase(i, j);
    }
    back_substitute(std::move(random), y.column(j));
  }
  return y;
}

} // namespace infgmres
