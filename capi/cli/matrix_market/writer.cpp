#include "matrix_market/writer.hpp"

namespace matrix_market {

ArrayWriter::ArrayWriter(const std::string &path, std::int64_t rows, std::int64_t columns,
                         bool complex)
    : output_(path), complex_(complex) {
  output_ << "%%MatrixMarket matrix array " << (complex ? "complex" : "real") << " general\n"
          << std::to_string(rows) << " " << std::to_string(columns) << "\n";
}

void ArrayWriter::append(std::span<const std::complex<double>> entries) {
  for (const std::complex<double> entry : entries) {
    output_ << entry.real();
    if (complex_) {
      output_ << " " << entry.imag();
    }
    output_ << "\n";
  }
}

} // namespace matrix_market
