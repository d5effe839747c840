#pragma once

#include "storage/file_frame.hpp"

// The bytes of a span, and of the matrices in it.
namespace infgmres {

void write_numbers(FileWriter &file, std::span<const Complex> numbers);
SmallVector read_numbers(FileReader &file, const char *what, Index count);

// The reader knows the shape.
void write_matrix(FileWriter &file, const SmallMatrix &matrix);
SmallMatrix read_matrix(FileReader &file, const char *what, Index rows, Index columns,
                        Finite finite = Finite::yes);

void write_vectors(FileWriter &file, const TallMatrix &vectors);
TallMatrix read_vectors(FileReader &file, Index count, Finite finite = Finite::yes);

double read_caution(FileReader &file);

void write_span(FileWriter &file, const Span &span, const Solution &solution);
// The solution has its settings. A span of format 1 also holds the caution of its one piece.
Span read_span(FileReader &file, const Solution &solution, double &caution);

} // namespace infgmres
