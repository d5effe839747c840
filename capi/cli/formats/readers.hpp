// One reader for each format. Each throws an Error that names the file and the cause.
#pragma once

#include "formats/export.hpp"
#include "formats/table.hpp"

namespace formats {

// Text. The next line of `lines` is the file's first.
Export read_abaqus_keywords(LineReader &lines);
void read_dmig(LineReader &lines, Parts &parts, Notes &notes);
void read_harwell_boeing(LineReader &lines, Parts &parts);
void read_output4(LineReader &lines, Parts &parts);

// Whether a line is the one by which the format is known.
bool is_nastran_line(std::string_view line);
bool is_harwell_boeing_type(std::string_view line);
bool is_output4_header(std::string_view line);

// For the formats that state no count of entries.
void note_abrupt_end(const LineReader &lines, Notes &notes);

// Numbers in columns: triplets, Abaqus's five columns or a full square; and vectors of that length,
// which is 0 if it is not known.
bool could_be_term(const Table &table);
Export term_from_table(const Table &table, Notes &notes);
Export vectors_from_table(const Table &table, int64_t length, Notes &notes);
Export columns_from_table(const Table &table); // as they stand

// Binary, from all the bytes of the file.
void read_mat(std::string_view bytes, Parts &parts);
void read_npy(std::string_view bytes, Parts &parts);
void read_npz(std::string_view bytes, Parts &parts);
void read_binary_output4(std::string_view bytes, Parts &parts);
void read_petsc(std::string_view bytes, std::string_view precision, Parts &parts, Notes &notes);

// Removes "single", "double" or "quad" from the end of the NAME of FILE/NAME, and returns it.
std::string take_precision(std::string &part);

bool is_binary_output4(std::string_view head);
bool is_mat(std::string_view head);
bool is_petsc(std::string_view head);

} // namespace formats
