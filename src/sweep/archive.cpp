#include "sweep/archive.hpp"

#include <bit>

namespace infgmres {
namespace {

Index bytes_of_columns(const TallMatrix &matrix) {
  return matrix.columns() * matrix.column_bytes();
}

Index bytes_of_direct(const PointValue &value) {
  return (value.slope ? 2 : 1) * bytes_of_columns(value.x) + bytes_of_point(value.accuracy);
}

Piece all_of(const Span &span, Index number) { return {number, span.model->rank()}; }

} // namespace

Index bytes_of_point(const Accuracy &accuracy) {
  return 512 + 32 * std::ssize(accuracy.outputs.all()) + 48 * std::ssize(accuracy.norms) +
         (accuracy.slope ? bytes_of_point(*accuracy.slope) : 0);
}

Index Archive::add_piece(Piece piece) {
  piece.basis = std::ssize(parts_.spans);
  parts_.pieces.push_back(std::move(piece));
  return pieces() - 1;
}

void Archive::anchor(Complex mu, Index piece, std::shared_ptr<const PointValue> found) {
  parts_.anchors[mu] = piece;
  if (found) {
    const Index bytes = bytes_of_point(found->accuracy);
    parts_.points[mu] = std::move(found);
    remembered_ += bytes;
  }
}

void Archive::add_direct(Complex mu, std::shared_ptr<const PointValue> value) {
  const Index bytes = bytes_of_direct(*value);
  parts_.points[mu] = std::move(value);
  bytes_ += bytes;
}

void Archive::forget_point(Complex mu) {
  parts_.points.erase(mu);
  unspanned_.erase(mu);
}

const Piece *Archive::latest_piece() const {
  const bool growing = pieces() > 0 && parts_.pieces.back().basis == std::ssize(parts_.spans);
  return growing ? &parts_.pieces.back() : nullptr;
}

SmallVector Archive::doubt_latest_piece(double factor) {
  SmallVector served;
  for (const auto &[mu, piece] : parts_.anchors) {
    if (piece == pieces() - 1 && !has_direct(mu)) {
      served.push_back(mu);
      parts_.points.erase(mu);
    }
  }
  parts_.pieces.back().doubt *= factor;
  return served;
}

void Archive::close(Span span) {
  const Index number = std::ssize(parts_.spans);
  // A span that serves no target is of no use, unless there is no other.
  const bool serves = latest_piece() != nullptr;
  if (!serves && number > 0) {
    return;
  }
  parts_.spans.reserve(std::bit_ceil(parts_.spans.size() + 1));
  if (!serves) {
    parts_.pieces.push_back(all_of(span, number));
  }
  bytes_ += bytes_of_columns(span.vectors) + bytes_of_model(*span.model);
  parts_.spans.push_back(std::move(span));
}

void Archive::adopt(Solution saved) {
  Index pieces = 0;
  for (const auto &[mu, piece] : saved.anchors) {
    pieces = std::max(pieces, piece + 1);
  }
  saved.pieces.resize(pieces);
  saved.spans.resize(pieces > 0 ? saved.pieces.back().basis + 1 : 0);
  Solution both = parts_;
  both.append(saved);
  parts_ = std::move(both);
  for (const Span &span : saved.spans) {
    bytes_ += bytes_of_columns(span.vectors) + bytes_of_model(*span.model);
  }
  for (const auto &[mu, point] : saved.points) {
    bytes_ += bytes_of_direct(*point);
  }
  lacks_vectors_ = lacks_vectors_ || saved.outputs;
}

void Archive::forget_pieces_of_growing_span() {
  if (latest_piece() == nullptr) {
    return;
  }
  std::erase_if(parts_.pieces,
                [&](const Piece &piece) { return piece.basis == std::ssize(parts_.spans); });
  std::erase_if(parts_.anchors, [&](const auto &anchor) { return anchor.second >= pieces(); });
}

void Archive::forget_remembered() {
  std::erase_if(parts_.points, [](const auto &point) { return !point.second->direct; });
  remembered_ = 0;
}

void Archive::forget_points_without_slopes() {
  const auto lacks_slope = [](const auto &point) { return !point.second->accuracy.slope; };
  std::erase_if(parts_.points, lacks_slope);
  std::erase_if(unspanned_, [&](Complex mu) { return !has_direct(mu); });
}

void Archive::clear() { *this = {}; }

Solution Archive::solution(const Subspace *growing, bool with_vectors) const {
  Solution solution = parts_;
  const Index number = std::ssize(solution.spans);
  const bool serves = latest_piece() != nullptr;
  // Vectors that a finished solve has put in no piece are left out, since they have no estimate.
  const bool settled = growing != nullptr && growing->settled_rank == growing->basis.rank() &&
                       !solution.pieces.empty();
  if (growing != nullptr && (serves || !settled)) {
    const Span &span = solution.spans.emplace_back(growing->snapshot(with_vectors, true));
    if (!serves || (!settled && std::max(solution.pieces.back().extent,
                                         solution.pieces.back().rank) < span.model->rank())) {
      solution.pieces.push_back(all_of(span, number));
      solution.pieces.back().caution = growing->caution;
    }
  }
  return solution;
}

} // namespace infgmres
