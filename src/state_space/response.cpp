#include "state_space/response.hpp"

#include "linalg/blas_threads.hpp"

#include <numeric>

namespace infgmres {
namespace {

constexpr Index least_samples = 150;
// An entry that is further below the largest at its frequency is held to an absolute error.
constexpr double dynamic_range = 1e-4;
// A peak with less damping has no top that could be matched.
constexpr double undamped = 1e-7;

SmallVector filled(const Path &path) {
  SmallVector mu = path.targets();
  if (mu.size() == 1) {
    const Complex step = mu[0] == 0.0 ? 1e-6 : 1e-6 * mu[0];
    mu = {mu[0] - step, mu[0], mu[0] + step};
  }
  while (std::ssize(mu) < least_samples) {
    SmallVector finer{mu[0]};
    for (std::size_t i = 1; i < mu.size(); ++i) {
      // The geometric mean, on a ray from 0.
      const double from = std::sqrt(path.frequency(mu[i - 1]));
      const double to = std::sqrt(path.frequency(mu[i]));
      finer.push_back(path.between(mu[i - 1], mu[i], from * to > 0 ? from / (from + to) : 0.5));
      finer.push_back(mu[i]);
    }
    mu = std::move(finer);
  }
  return mu;
}

double typical(std::vector<double> sizes) {
  std::erase_if(sizes, [](double size) { return !std::isnormal(size); });
  std::ranges::sort(sizes);
  return sizes.empty() ? 1 : sizes[sizes.size() / 2];
}

// Only a symmetric projection shows that an output is not where its load is.
bool may_be_ports(const Solution &solution) {
  const Span &span = solution.spans.front();
  const Projection &projection = span.model->projection;
  if (!projection.symmetric || projection.loads.columns() != solution.columns) {
    return true;
  }
  for (Index i = 0; i < solution.columns; ++i) {
    Complex overlap = 0;
    for (Index k = 0; k < span.outputs.columns(); ++k) {
      overlap += std::conj(span.outputs(i, k)) * projection.loads(k, i);
    }
    const SmallMatrix output(span.outputs.part(i, 1, 0, span.outputs.columns()));
    if (std::abs(overlap) <
        (1 - 1e-9) * euclidean_norm(output.all()) * euclidean_norm(projection.loads.column(i))) {
      return false;
    }
  }
  return true;
}

// Whether A grows with mu^2 beside b, as that of a structure does.
bool is_of_second_order(const Formulas &formulas, Complex mu) {
  const Coefficients values = formulas.at(mu);
  const Coefficients slopes = formulas.derivative_at(mu);
  const auto degree = [&](const SmallVector &f, const SmallVector &slope) {
    double highest = -infinity;
    for (std::size_t k = 0; k < f.size(); ++k) {
      highest = std::fmax(highest, (mu * slope[k] / f[k]).real());
    }
    return highest;
  };
  return degree(values.terms, slopes.terms) - degree(values.loads, slopes.loads) > 1.5;
}

} // namespace

Response::Response(const Solution &solution, SmallVector targets, Complex s_per_mu, double wanted,
                   bool each_entry)
    : tolerance(wanted), entrywise(each_entry), solution_(solution), path_(std::move(targets)),
      s_per_mu_(s_per_mu) {
  const SmallVector mu = filled(path_);
  for (const Complex each : mu) {
    unit = std::max(unit, std::abs(s_per_mu * each));
  }
  for (const Complex each : mu) {
    const double frequency = path_.frequency(each) * std::abs(s_per_mu) / unit;
    from_zero = from_zero || frequency == 0;
    lowest = frequency > 0 ? std::min(lowest, frequency) : lowest;
  }
  std::vector<Raw> values = evaluated(mu);
  if (values.size() < 2) {
    fail(INFGMRES_ERROR_STATE, "the solution is not finite in its band, so there is no model");
  }
  passive = passivity_of(values);
  choose_scales(values);
  for (Raw &raw : values) {
    add(std::move(raw));
  }
}

std::vector<Response::Raw> Response::evaluated(const SmallVector &mu) const {
  const Index rows = solution_.distribution.rows;
  const Index columns = solution_.columns;
  const Index count = std::ssize(mu);
  SmallMatrix x(rows, columns * count);
  RealMatrix norms(columns, count);
  RealMatrix errors(entrywise ? rows : 1, columns * count);
  Results results{
      .x = reinterpret_cast<double *>(x.all().data()), .complex = true, .norms = norms.all.data()};
  (entrywise ? results.output_errors : results.errors) = errors.all.data();
  solution_.evaluate({reinterpret_cast<const double *>(mu.data()), count, true}, results);

  const Goal &goal = solution_.goal;
  const bool estimated =
      std::ranges::any_of(solution_.pieces, [](const Piece &piece) { return piece.extent > 0; });
  std::vector<Raw> values;
  for (Index k = 0; k < count; ++k) {
    Raw raw{mu[k],
            SmallMatrix(x.part(0, rows, k * columns, columns)),
            {rows, columns},
            {rows, columns}};
    for (Index place = 0; place < rows * columns; ++place) {
      const Index i = place % rows;
      const Index j = place / rows;
      const bool vanishes = entrywise && !goal.vanishing.empty() && goal.vanishing[place] != 0;
      const double size = !entrywise ? norms(j, k) / std::sqrt(static_cast<double>(rows))
                          : vanishes ? goal.output_norms[i] * norms(j, k)
                                     : std::abs(raw.h(i, j));
      raw.sizes(i, j) = size;
      raw.errors(i, j) =
          estimated && size > 0 ? size * errors(entrywise ? i : 0, k * columns + j) : 0;
    }
    if (all_finite(raw.h.all()) && is_finite(euclidean_norm(raw.errors.all))) {
      values.push_back(std::move(raw));
    }
  }
  return values;
}

Passive Response::passivity_of(std::span<const Raw> values) const {
  const Index ports = solution_.columns;
  const auto is_frequency = [&](const Raw &raw) {
    const Complex s = s_per_mu_ * raw.mu;
    return std::abs(s.real()) <= 4 * epsilon * std::abs(s);
  };
  if (!entrywise || solution_.distribution.rows != ports || !may_be_ports(solution_) ||
      !std::ranges::all_of(values, is_frequency)) {
    return Passive::no;
  }
  // A response that is both, as a spring's, is taken for what the order of A suggests.
  const bool structure = is_of_second_order(*solution_.formulas, values[values.size() / 2].mu);
  const BlasThreads serial;
  for (const bool rate : {structure, !structure}) {
    const auto absorbs = [&](const Raw &raw) {
      const Complex turn = rate ? s_per_mu_ * raw.mu / std::abs(s_per_mu_ * raw.mu) : 1.0;
      SmallMatrix part(ports, ports);
      double slack = 0;
      for (Index j = 0; j < ports; ++j) {
        for (Index i = 0; i < ports; ++i) {
          const double scale = std::sqrt(raw.sizes(i, i)) * std::sqrt(raw.sizes(j, j));
          part(i, j) = (turn * raw.h(i, j) + std::conj(turn * raw.h(j, i))) / (2 * scale);
          slack = std::hypot(slack, (tolerance * raw.sizes(i, j) + raw.errors(i, j)) / scale);
        }
      }
      return !(hermitian_eigenpairs(part)[0] < -slack);
    };
    if (std::ranges::all_of(values, absorbs)) {
      return rate ? Passive::its_rate : Passive::itself;
    }
  }
  return Passive::no;
}

// Ports get the same scale on both sides, which keeps H passive.
void Response::choose_scales(std::span<const Raw> values) {
  const Index rows = solution_.distribution.rows;
  output_scales.assign(rows, 1);
  input_scales.assign(solution_.columns, 1);
  const auto scale_of = [&](Index first_row, Index end_row, Index first_column, Index end_column) {
    std::vector<double> sizes;
    for (const Raw &raw : values) {
      double &largest = sizes.emplace_back(0);
      for (Index j = first_column; j < end_column; ++j) {
        for (Index i = first_row; i < end_row; ++i) {
          largest = std::max(largest, raw.sizes(i, j) / output_scales[i] / input_scales[j]);
        }
      }
    }
    return typical(std::move(sizes));
  };
  for (Index i = 0; i < rows && entrywise; ++i) {
    if (passive != Passive::no) {
      output_scales[i] = input_scales[i] = std::sqrt(scale_of(i, i + 1, i, i + 1));
    } else {
      output_scales[i] = scale_of(i, i + 1, 0, inputs());
    }
  }
  for (Index j = 0; j < inputs() && passive == Passive::no; ++j) {
    input_scales[j] = scale_of(0, rows, j, j + 1);
  }
}

void Response::add(Raw raw) {
  const auto scale = [&](Index place) {
    return output_scales[place % outputs()] * input_scales[place / outputs()];
  };
  const Index count = outputs() * inputs();
  double largest = 0;
  for (Index place = 0; place < count; ++place) {
    largest = std::max(largest, raw.sizes.all[place] / scale(place));
  }
  const bool target = solution_.anchors.contains(raw.mu);
  const double floor = entrywise ? solution_.goal.output_floor : 0;
  RealMatrix allowed(outputs(), inputs());
  for (Index place = 0; place < count; ++place) {
    // A response of exactly 0, as a velocity has at rest, is held to the typical one.
    const double size =
        std::max({raw.sizes.all[place] / scale(place), dynamic_range * (largest > 0 ? largest : 1),
                  floor / (tolerance * scale(place))});
    const double error = raw.errors.all[place] / scale(place);
    allowed.all[place] =
        std::max(share_of_the_fit * tolerance * size, std::max(2 * error, stop_band_error));
    raw.h.all()[place] /= scale(place);
    if (!target && error / size > doubt.first) {
      doubt = {error / size, raw.mu};
    }
  }
  samples.push_back({raw.mu, s_per_mu_ * raw.mu / unit, std::move(raw.h), std::move(allowed)});
}

void Response::resolve(std::span<const Complex> poles) {
  SmallVector known;
  for (const Sample &sample : samples) {
    known.push_back(sample.mu);
  }
  const auto first = std::ssize(known);
  for (const Complex s : poles) {
    const Complex pole = s * unit / s_per_mu_;
    if (!path_.is_beside(pole)) {
      continue;
    }
    const Complex foot = path_.foot(pole);
    const double size = path_.size(pole);
    const bool sharp = std::abs(pole - foot) < undamped * size;
    const double half_width = sharp ? 1e-3 * size : std::abs(pole - foot);
    // Of the two directions, the foot of one moves along the band.
    for (const Complex step : {Complex(-1.1, 0), {0.9, 0}, {0, -1.1}, {0, 0.9}, {0.1, 0.1}}) {
      const Complex mu = path_.foot(foot + half_width * step);
      const auto is_close = [&](Complex other) {
        return abs_squared(other - mu) < half_width * half_width / 4;
      };
      if (!(sharp && is_close(foot)) && std::ranges::none_of(known, is_close)) {
        known.push_back(mu);
      }
    }
  }
  if (std::ssize(known) > first) {
    for (Raw &raw : evaluated({known.begin() + first, known.end()})) {
      add(std::move(raw));
    }
  }
}

bool Response::give_up_stop_bands() {
  double floor = 0;
  double least = infinity;
  for (const Sample &sample : samples) {
    floor = std::max(floor, depth_of_a_sum * euclidean_norm(sample.h.all()));
    least = std::min(least, std::ranges::min(sample.allowed.all));
  }
  if (stop_band_error > 0 || least >= floor) {
    return false;
  }
  stop_band_error = floor;
  for (Sample &sample : samples) {
    std::ranges::for_each(sample.allowed.all, [&](double &each) { each = std::max(each, floor); });
  }
  return true;
}

std::vector<Index> Response::in_order() const {
  std::vector<Index> order(samples.size());
  std::iota(order.begin(), order.end(), 0);
  const bool upright = !path_.is_real();
  std::ranges::stable_sort(order, {}, [&](Index k) {
    const Complex mu = samples[k].mu;
    return path_.is_circle() ? std::arg(mu) : upright ? mu.imag() : mu.real();
  });
  return order;
}

bool Response::is_known_real() const {
  const Formulas &formulas = *solution_.formulas;
  if (solution_.complex_data || formulas.calls_user_function() || formulas.misfit) {
    return false;
  }
  const Complex mu = samples[samples.size() / 3].mu;
  const auto mirror = [](const SmallVector &a, const SmallVector &b) {
    return std::ranges::equal(a, b, [](Complex x, Complex y) {
      return std::abs(x - std::conj(y)) <= 1e-12 * std::abs(x);
    });
  };
  try {
    const Coefficients here = formulas.at(mu);
    const Coefficients there = formulas.at(std::conj(s_per_mu_ * mu) / s_per_mu_);
    return mirror(here.terms, there.terms) && mirror(here.loads, there.loads);
  } catch (const Error &) {
    return false; // a table ends before the mirror image
  }
}

} // namespace infgmres
