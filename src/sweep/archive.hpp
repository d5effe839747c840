#pragma once

#include "basis/subspace.hpp"
#include "solution/solution.hpp"

#include <set>

namespace infgmres {

// With its place in a solution, and without x.
Index bytes_of_point(const Accuracy &accuracy);

// The finished parts of the solution. The span that is growing comes after those in here, and may
// have finished pieces already.
class Archive {
public:
  // Of the growing span. Returns its number.
  Index add_piece(Piece piece);
  // From now on that piece serves mu. What solve found there is remembered, if it is given.
  void anchor(Complex mu, Index piece, std::shared_ptr<const PointValue> found = nullptr);
  void add_direct(Complex mu, std::shared_ptr<const PointValue> value);
  void forget_point(Complex mu);
  // The values beside this direct one get their piece when they are first asked for.
  void put_off_span(Complex mu) { unspanned_.insert(mu); }
  // Raises the errors of the latest piece by that factor, and returns the targets that it serves.
  SmallVector doubt_latest_piece(double factor);
  void close(Span span);
  // Takes in what another run of the same problem has finished. The growing span has no piece.
  void adopt(Solution saved);

  // Further steps at will are to serve all values that the growing span served.
  void forget_pieces_of_growing_span();
  void forget_remembered();
  void forget_points_without_slopes();
  void clear();

  // All of x~(mu), but for the settings. `growing` may be null if a span has been closed.
  [[nodiscard]] Solution solution(const Subspace *growing, bool with_vectors) const;

  // Null unless the growing span has a piece.
  [[nodiscard]] const Piece *latest_piece() const;
  // As in Goal.
  std::vector<char> &vanishing() { return parts_.goal.vanishing; }
  [[nodiscard]] const std::vector<char> &vanishing() const { return parts_.goal.vanishing; }
  [[nodiscard]] bool has_estimates() const { return !parts_.anchors.empty() || has_unspanned(); }
  [[nodiscard]] bool has_unspanned() const { return !unspanned_.empty(); }
  [[nodiscard]] SmallVector unspanned() const { return {unspanned_.begin(), unspanned_.end()}; }
  [[nodiscard]] bool has_spans() const { return !parts_.spans.empty(); }
  [[nodiscard]] bool has_direct(Complex mu) const {
    const auto point = parts_.points.find(mu);
    return point != parts_.points.end() && point->second->direct;
  }
  [[nodiscard]] bool lacks_vectors() const { return lacks_vectors_; }
  void note_lack_of_vectors() { lacks_vectors_ = true; }
  [[nodiscard]] Index rank() const { return parts_.rank(); }
  [[nodiscard]] Index pieces() const { return std::ssize(parts_.pieces); }
  [[nodiscard]] Index bytes() const { return bytes_ + remembered_; }
  [[nodiscard]] Index remembered_bytes() const { return remembered_; }

private:
  Solution parts_;
  Index bytes_ = 0;
  Index remembered_ = 0; // bytes
  std::set<Complex, Precedes> unspanned_;
  bool lacks_vectors_ = false;
};

} // namespace infgmres
