#include "sweep/prices.hpp"

#include "sweep/lockstep.hpp"

namespace infgmres {
namespace {

// The nominal core, on which FactorCost is based too.
constexpr double tall_flop = 1 / 30e9;   // in products with U
constexpr double lapack_flop = 1 / 25e9; // in the small problem
constexpr double reflector_flop = 1 / 12e9;
constexpr double streamed_byte = 1 / 10e9;
constexpr double sparse_entry = 1.2e-9;    // to read it
constexpr double sparse_product = 0.15e-9; // for each double that it multiplies

constexpr double upkeep_of_vector = 2e-6; // in the small matrices, at each step

constexpr double complex_over_real = 2.5; // for a factorization and its solves

constexpr double products_in_solve = 20; // where its cost is not known
constexpr double solves_in_set_up = 20;
// Of a direct callback's solve, what a block pays only once. MUMPS takes 1.5 solves for six
// columns.
constexpr double share_of_pass = 0.9;
constexpr double block_solves_in_set_up = 8; // MUMPS takes about 3 on a 2D mesh, and more in 3D

} // namespace

Prices prices_of(const Builder &builder) {
  const Problem &problem = builder.space.problem;
  const Subspace &span = builder.span();
  const auto n = static_cast<double>(problem.distribution().global_rows);
  const auto terms = static_cast<double>(problem.terms().size());
  const auto columns = static_cast<double>(problem.columns());
  const double entries =
      problem.assembled() ? static_cast<double>(problem.stored_entries()) : 10 * n * terms;
  const double basis_parts = span.basis.complex() ? 2 : 1;
  const double parts = span.basis.complex() || builder.inverse.complex() ? 2 : 1;

  Prices prices;
  const InnerTraits traits = builder.inverse.traits();
  prices.accurate = traits.accurate;
  prices.pass = 2 * entries * sparse_entry + 2e-5;
  prices.column = parts * (2 * entries * sparse_product + n * (terms + 6) * 1.5e-9);
  if (const std::optional<FactorCost> &cost = traits.cost) {
    prices.set_up = cost->factor_time + 2 * entries * sparse_entry;
    prices.pass += cost->solve_time;
    prices.column += cost->column_time;
  } else {
    const double solve = products_in_solve * parts * (entries / terms + 10 * n) * sparse_entry;
    const bool blocks = traits.accurate && builder.inverse.callback().solve_block != nullptr;
    const double shared = blocks ? share_of_pass * solve : 0;
    prices.set_up = (blocks ? block_solves_in_set_up : solves_in_set_up) * (prices.column + solve);
    prices.pass += shared;
    prices.column += solve - shared;
  }

  // The right-hand side, Gram-Schmidt, U^H U and the projections each multiply with U.
  const bool galerkin = span.has_projection();
  const double products = terms + 1 + (galerkin ? terms : 0);
  const double per_product = 2 * parts * basis_parts;
  const Index sketch_rows = span.basis.sketch_rows_for(0);
  prices.rows = sketch_rows > 0 ? static_cast<double>(sketch_rows) : n;
  const double reflections = 2 * prices.rows * (terms * (terms - 1) + 3) * per_product;
  prices.basis = n * products * per_product * tall_flop + reflections * reflector_flop;
  prices.basis_pass = 4 * n * 8 * basis_parts * streamed_byte + upkeep_of_vector;

  prices.fit_square = 8 * (columns * (terms + 3) + 8) * lapack_flop + 3.5e-9 * terms;
  prices.images = terms;
  prices.fit_cube = galerkin ? (span.is_symmetric() ? 4.0 : 8.0) / 3 * lapack_flop
                             : std::max(terms - 1, 1.0) * parts * parts * 2 * reflector_flop;
  const double neighbors = std::max(1.5 * columns, 16.0);
  // A direct solve passes over the entries of each term, and not over its rows.
  const double alone =
      prices.set_up + prices.step(columns, 0) - columns * parts * n * terms * 1.5e-9;
  const double spans = prices.step(columns, neighbors / 2);
  prices.puts_off_spans = traits.cost && spans > tuning.most_share_of_spans * alone;
  prices.direct = alone + (prices.puts_off_spans ? alone - prices.set_up : spans);
  if (builder.expansion() && builder.expansion()->pencil) {
    prices.direct *= complex_over_real;
  }
  if (const std::optional<double> price = price_in_lockstep(builder);
      price && *price < tuning.most_share_in_lockstep * prices.direct) {
    prices.direct = *price;
    prices.in_lockstep = prices.puts_off_spans = true;
  }
  return prices;
}

} // namespace infgmres
