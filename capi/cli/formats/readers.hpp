// One reader for each format. Each throws an Error that names the file and the cause.
#pragma once

#include "formats/export.hpp"
#include "formats/table.hpp"

namespace formats {

// Text. The next line of `lines` is the file's first.
Export read_abaqus_keywords(LineReader &lines);
void read_dmig(LineReader &lines, Parts &parts);
void read_harwell_boeing(LineReader &lines, Parts &parts);
void read_output4(LineReader &lines, Parts &parts);

// Whether a line is the one by which the format is known.
bool is_dmig_card(std::string_view line);
bool is_harwell_boeing_type(std::string_view line);
bool is_output4_header(std::string_view line);

// Numbers in columns: triplets, Abaqus's five columns or a full square; and vectors of that length.
Export term_from_table(const Table &table, Notes &notes);
Export vectors_from_table(const Table &table, int64_t length, Notes &notes);
Export columns_from_table(const Table &table); // as they stand

// Binary, from all the bytes of the file.
void read_mat(std::string_view bytes, Parts &parts);
void read_npy(std::string_view bytes, Parts &parts);
void read_npz(std::string_view bytes, Parts &parts);
void read_petsc(std::string_view bytes, Parts &parts);

bool is_mat(std::string_view head);
bool is_petsc(std::string_view head);

} // namespace formats
