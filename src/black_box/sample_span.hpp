#pragma once

#include "black_box/entry_basis.hpp"
#include "linalg/small_matrix.hpp"

#include <array>
#include <map>

namespace infgmres::black_box {

// The real and the imaginary parts of the entries of A(mu), or of b(mu).
using Entries = std::array<Buffer<double>, 2>;

// The samples of A, or of b, as complex coordinates in a real basis. Real members keep a complex
// symmetric matrix symmetric, and cost half as much to apply.
class SampleSpan {
public:
  struct Sample {
    SmallVector coordinates; // later ones are zero
    double size = 0;

    [[nodiscard]] Complex operator[](Index k) const {
      return k < std::ssize(coordinates) ? coordinates[k] : 0;
    }
  };

  EntryBasis basis;
  std::map<Index, Sample> samples; // by the number of the target

  void add(Index target, Entries entries);

  // The size of the noise in the entries, relative to a sample's, or 0 if none has shown.
  [[nodiscard]] double noise() const { return noise_; }
  // The relative size below which differences between samples mean nothing.
  [[nodiscard]] double resolution() const;
  void settle_for(double resolution) { least_resolution_ = resolution; }

  // As few vectors as span the samples to the resolution. The coordinates then refer to those,
  // and no more samples can be added.
  std::vector<Buffer<double>> take_terms();

private:
  void listen_for_noise(double novelty);

  std::vector<double> novelties_; // the relative rests of the latest samples, while each has one
  double noise_ = 0;
  double least_resolution_ = 0;
};

} // namespace infgmres::black_box
