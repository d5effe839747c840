// The ranges of --parameter, and the designs of --design and --designs.
#pragma once

#include "results.hpp"

namespace cli {

// Numbers by name, as the library takes them.
struct Named {
  std::vector<std::string> names;
  std::vector<double> values;
  std::string context; // where the user wrote them

  [[nodiscard]] std::string spaced_names() const;
};

// With two values for each name.
Named read_ranges(const Arguments &arguments, const Formulas &formulas);

Family solve_family(infgmres_solver *solver, const Named &ranges, Diagnostics &diagnostics);

Family load_family(const Arguments &arguments);

// Any one of its solutions, for their common sizes.
Solution sample_of(const Family &family);

// The lines that info adds.
std::string describe_parameters(const Family &family);

class Designs {
public:
  // Refuses what cannot be done with them, before the solve.
  Designs(const Arguments &arguments, const Formulas &formulas);

  // Saves the family if that is asked for. One design gets all results, and a table the CSV.
  void write(const Family &family, const Job &job, const Outputs &outputs, Results &results,
             Diagnostics &diagnostics) const;

private:
  std::vector<Named> designs_;
};

} // namespace cli
