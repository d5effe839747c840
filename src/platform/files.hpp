#pragma once

#include <cstdio>
#include <string>

// Each of these sets errno when it fails.
namespace platform {

bool may_write(const std::string &path);

// Makes a file whose name is the stem and a number that no file there has, and opens it for binary
// writing. Null if it cannot.
std::FILE *create_numbered(const std::string &stem, std::string &name, bool owner_only = false);

// Returns once all that was written is on the disk.
bool flush_to_disk(std::FILE *file);

// Renames, also over a file that exists.
bool replace_file(const std::string &from, const std::string &to);

bool is_terminal(std::FILE *file);

} // namespace platform
