#pragma once

#include "formula/formulas.hpp"
#include "storage/file_frame.hpp"

// The coefficients in a saved solution, with the constants, tables and fits that they use.
namespace infgmres {

void write_formulas(FileWriter &file, const Formulas &formulas);

// No file holds a callback, so those are taken by name from the given definitions.
Formulas read_formulas(FileReader &file, const Definitions &given);
// Format 1 has the texts alone, and every name in them that is not reserved is a callback.
Formulas read_formulas_of_format_1(FileReader &file, const Definitions &given);

} // namespace infgmres
