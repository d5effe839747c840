// Reads a matrix as the command does, and prints the seconds, the entries and their sum.
#include "formats/read.hpp"

#include <chrono>
#include <iomanip>
#include <iostream>
#include <numeric>

int main(int argc, char **argv) try {
  if (argc != 2) {
    throw std::runtime_error("usage: bench_read FILE");
  }
  const auto start = std::chrono::steady_clock::now();
  formats::File file(argv[1]);
  formats::Notes notes;
  const formats::Matrix matrix = formats::read(file.input(), {}, notes).matrix;
  const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
  std::cout << std::setprecision(17) << time.count() << " " << matrix.entries() << " "
            << std::reduce(matrix.values.begin(), matrix.values.end()) << "\n";
} catch (const std::exception &error) {
  std::cerr << error.what() << "\n";
  return 2;
}
