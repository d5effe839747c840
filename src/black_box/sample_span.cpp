#include "black_box/sample_span.hpp"

namespace infgmres::black_box {
namespace {

constexpr double rounding = 32 * epsilon; // what assembling and reducing leave of a known sample
constexpr double loudest_noise = 1e-3;
constexpr Index noisy_samples = 8;

// The real or imaginary parts of the coordinates, for a sample of size 1.
Buffer<double> part_of(const SampleSpan::Sample &sample, int part, Index rank) {
  Buffer<double> vector(rank, 0.0);
  for (Index k = 0; k < rank && sample.size > 0; ++k) {
    vector[k] = (part == 0 ? sample[k].real() : sample[k].imag()) / sample.size;
  }
  return vector;
}

} // namespace

double SampleSpan::resolution() const {
  return std::max({rounding, 4 * noise_, least_resolution_});
}

void SampleSpan::add(Index target, Entries entries) {
  Sample sample{{}, std::max(basis.size_of(entries[0]), basis.size_of(entries[1]))};
  double novelty = 0;
  for (const int part : {0, 1}) {
    std::vector<double> coordinates = basis.reduce(entries[part]);
    if (const double rest = basis.size_of(entries[part]); rest > resolution() * sample.size) {
      novelty = std::max(novelty, rest / sample.size);
      coordinates.push_back(basis.append(std::move(entries[part])));
    }
    sample.coordinates.resize(coordinates.size());
    for (std::size_t k = 0; k < coordinates.size(); ++k) {
      sample.coordinates[k] += part == 0 ? Complex(coordinates[k]) : Complex(0, coordinates[k]);
    }
  }
  samples[target] = std::move(sample);
  listen_for_noise(novelty);
}

// The rests of a smooth function fall off as the basis grows. Those of noise stay level.
void SampleSpan::listen_for_noise(double novelty) {
  if (novelty == 0 || novelty > loudest_noise) {
    novelties_.clear();
    return;
  }
  novelties_.push_back(novelty);
  if (std::ssize(novelties_) < noisy_samples) {
    return;
  }
  const auto latest = std::span(novelties_).last(noisy_samples);
  const double earlier = std::ranges::min(latest.first(noisy_samples / 2));
  const double later = std::ranges::min(latest.last(noisy_samples / 2));
  if (later > earlier / 2 && std::ranges::max(latest) < 10 * later) {
    noise_ = std::ranges::max(latest);
    novelties_.clear();
  }
}

// Elimination with complete pivoting on the coordinates. Taken in the order of the samples, members
// that were made from small rests carry errors, which further members had to correct.
std::vector<Buffer<double>> SampleSpan::take_terms() {
  const Index rank = basis.rank();
  EntryBasis mixtures(Buffer<double>(rank, 1.0));
  std::vector<Buffer<double>> rests;
  for (const auto &[target, sample] : samples) {
    rests.push_back(part_of(sample, 0, rank));
    rests.push_back(part_of(sample, 1, rank));
  }
  while (mixtures.rank() < rank) {
    const auto largest = std::ranges::max_element(
        rests, {}, [&](const Buffer<double> &rest) { return mixtures.size_of(rest); });
    if (mixtures.size_of(*largest) <= resolution()) {
      break;
    }
    mixtures.append(*largest);
    std::ranges::for_each(rests, [&](Buffer<double> &rest) { mixtures.reduce(rest); });
  }

  std::vector<Buffer<double>> terms = basis.take_mixtures(mixtures);
  if (mixtures.rank() == rank) {
    return terms;
  }
  for (auto &[target, sample] : samples) {
    Entries parts{part_of(sample, 0, rank), part_of(sample, 1, rank)};
    const std::vector<double> real = mixtures.reduce(parts[0]);
    const std::vector<double> imaginary = mixtures.reduce(parts[1]);
    sample.coordinates.resize(real.size());
    for (std::size_t t = 0; t < real.size(); ++t) {
      sample.coordinates[t] = sample.size * Complex(real[t], imaginary[t]);
    }
  }
  return terms;
}

} // namespace infgmres::black_box
