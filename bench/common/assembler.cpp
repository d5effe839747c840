#include "common/assembler.hpp"

#include <algorithm>

namespace bench {
namespace {

template <class Entry, class T>
void add_term(const Term &term, const std::vector<int> &places, T f, T *values) {
  const auto *entries = reinterpret_cast<const Entry *>(term.values);
  for (std::size_t entry = 0; entry < places.size(); ++entry) {
    if (places[entry] >= 0) {
      values[places[entry]] += f * entries[entry];
    }
  }
}

} // namespace

Assembler::Assembler(const Workload &workload, bool lower_triangle)
    : workload_(workload), formulas_(workload), places_(workload.terms.size()) {
  std::vector<int> place(workload.n, -1);
  for (Index row = 0; row < workload.n; ++row) {
    const Index last = lower_triangle ? row : workload.n - 1;
    const int first = offsets_.back();
    for (const Term &term : workload.terms) {
      for (const Index column : term.row(row)) {
        if (column <= last && place[column] < first) {
          place[column] = first;
          columns_.push_back(static_cast<int>(column));
        }
      }
    }
    std::sort(columns_.begin() + first, columns_.end());
    offsets_.push_back(static_cast<int>(columns_.size()));
    for (int entry = first; entry < offsets_.back(); ++entry) {
      place[columns_[entry]] = entry;
    }
    for (std::size_t k = 0; k < places_.size(); ++k) {
      for (const Index column : workload.terms[k].row(row)) {
        places_[k].push_back(column <= last ? place[column] : -1);
      }
    }
  }
}

void Assembler::fill(double mu, std::vector<double> &values) const {
  values.assign(columns_.size() * (workload_.complex ? 2 : 1), 0.0);
  auto *pairs = reinterpret_cast<Complex *>(values.data());
  const std::vector<Complex> f = formulas_.coefficients(mu);
  for (std::size_t k = 0; k < f.size(); ++k) {
    const Term &term = workload_.terms[k];
    if (term.complex) {
      add_term<Complex>(term, places_[k], f[k], pairs);
    } else if (workload_.complex) {
      add_term<double>(term, places_[k], f[k], pairs);
    } else {
      add_term<double>(term, places_[k], f[k].real(), values.data());
    }
  }
}

std::vector<double> right_hand_sides(const Workload &workload) {
  std::vector<double> rhs(workload.doubles());
  for (Index i = 0; i < workload.n * workload.loads; ++i) {
    rhs[workload.complex ? 2 * i : i] = workload.b[i];
  }
  return rhs;
}

} // namespace bench
