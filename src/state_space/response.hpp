#pragma once

#include "modes/path.hpp"
#include "solution/solution.hpp"
#include "state_space/factorizations.hpp"

namespace infgmres {

// What takes no power from its loads: H, as an impedance or a mobility, or s H, where H is a
// compliance.
enum class Passive { no, itself, its_rate };

struct Sample {
  Complex mu;
  Complex s;          // over Response::unit
  SmallMatrix h;      // over the scales of its rows and columns
  RealMatrix allowed; // the error that a model may have in each entry
};

// Samples of the transfer function H from the loads to the rows of a solution.
class Response {
public:
  // Of the tolerance. The rest is for the solution's own error, and for values between the samples.
  static constexpr double share_of_the_fit = 0.7;
  // Fractions that cancel further below their peak than this are hard to fit.
  static constexpr double depth_of_a_sum = 1e-9;

  // `entrywise` holds each output to the tolerance, and otherwise the norm for each load.
  Response(const Solution &solution, SmallVector targets, Complex s_per_mu, double tolerance,
           bool entrywise);

  // Adds samples on the peaks that those poles would make. The caller holds no BlasThreads.
  void resolve(std::span<const Complex> poles);

  // Allows errors of that depth everywhere, once. False if that changes nothing.
  bool give_up_stop_bands();

  [[nodiscard]] Index outputs() const { return std::ssize(output_scales); }
  [[nodiscard]] Index inputs() const { return std::ssize(input_scales); }
  [[nodiscard]] Index rank() const { return solution_.rank(); }
  // The places of the samples, along the band.
  [[nodiscard]] std::vector<Index> in_order() const;
  [[nodiscard]] bool is_in_band(double frequency) const {
    return frequency <= 1 && (from_zero || frequency >= lowest);
  }
  [[nodiscard]] bool is_sampled_system() const { return path_.is_circle(); }
  // Whether the coefficients show that H(conj s) = conj H(s).
  [[nodiscard]] bool is_known_real() const;

  std::vector<Sample> samples;
  double tolerance;
  bool entrywise;
  double unit = 0;        // the largest |s|
  double lowest = 1;      // the least frequency above 0, in that unit
  bool from_zero = false; // whether 0 is in the band
  std::vector<double> output_scales;
  std::vector<double> input_scales;
  Passive passive = Passive::no;
  double stop_band_error = 0; // allowed everywhere
  // The solution's largest estimated error between its targets, and its mu.
  std::pair<double, Complex> doubt{0, 0};

private:
  struct Raw {
    Complex mu;
    SmallMatrix h;
    RealMatrix sizes;
    RealMatrix errors; // absolute
  };

  [[nodiscard]] std::vector<Raw> evaluated(const SmallVector &mu) const;
  [[nodiscard]] Passive passivity_of(std::span<const Raw> values) const;
  void choose_scales(std::span<const Raw> values);
  void add(Raw raw);

  const Solution &solution_;
  Path path_;
  Complex s_per_mu_;
};

} // namespace infgmres
