// The kernels of a block step against plain loops.
#include "linalg/inner_products.hpp"
#include "linalg/sparse_product.hpp"
#include "model_matrices.hpp"
#include "random_numbers.hpp"

#include <numeric>

namespace infgmres {
namespace {

void check_inner_products(Instructions instructions, Index rank, Index count, bool complex,
                          bool conjugate) {
  // In two chunks, of which neither fills its last register.
  constexpr Index rows = 90;
  constexpr Index chunk = 45;
  const Index parts = width(complex);
  const Buffer<double> u = random_numbers(rows * rank * parts, 1);
  const Buffer<double> p = random_numbers(rows * count * parts, 2);
  LongColumns columns{{}, rows, complex};
  for (Index i = 0; i < rank; ++i) {
    columns.starts.push_back(u.data() + i * rows * parts);
  }
  std::vector<Index> places(count);
  std::iota(places.begin(), places.end(), 0);
  Machine machine({rows, 0, rows}, 2);
  InnerProducts products(columns, count, conjugate, machine, instructions);
  for (int member = 0; member < 2; ++member) {
    products.add(member * chunk, chunk, p.data() + member * chunk * count * parts, places, member);
  }
  const SmallMatrix result = products.sum();
  for (Index place = 0; place < rank * count; ++place) {
    const Index i = place % rank;
    const Index j = place / rank;
    Complex expected = 0;
    for (Index row = 0; row < rows; ++row) {
      const Complex left = at(u, complex, i * rows + row);
      expected += (conjugate ? std::conj(left) : left) *
                  at(p, complex, (row / chunk * count + j) * chunk + row % chunk);
    }
    ASSERT_LT(std::abs(result(i, j) - expected), 1e-12) << rank << " x " << count;
  }
}

TEST(InnerProducts, MatchPlainLoopsWithEachSetOfInstructions) {
  for (const auto instructions :
       {Instructions::portable, Instructions::avx2, Instructions::avx512}) {
    for (Index rank = 1; rank <= 13 && instructions <= best_instructions(); rank += 3) {
      for (const Index count : {1, 2, 3, 4, 9}) {
        check_inner_products(instructions, rank, count, false, false);
        check_inner_products(instructions, rank, count, true, false);
        check_inner_products(instructions, rank, count, true, true);
      }
    }
  }
}

TEST(SparseProduct, MatchesPlainLoopsAtEveryWidth) {
  constexpr Index n = 49;
  constexpr Index begin = 3;
  constexpr Index end = 44;
  const model::Matrix real = model::convection(7, 3);
  for (const auto &[matrix, complex] :
       {std::pair{real, false}, {real, true}, {model::scaled(real, {1, -2}), true}}) {
    for (Index columns = 1; columns <= 35; ++columns) {
      const Index stride = columns + 1;
      const Buffer<double> x = random_numbers(n * stride * width(complex), 3);
      Buffer<double> product((end - begin) * columns * width(complex), not_a_number);
      multiply_rows(model::compressed(matrix), {x.data(), stride, columns, complex}, begin, end,
                    product.data());
      for (Index place = 0; place < (end - begin) * columns; ++place) {
        Complex expected = 0;
        for (const auto &[column, value] : matrix[begin + place % (end - begin)]) {
          expected += value * at(x, complex, column * stride + place / (end - begin));
        }
        ASSERT_LT(std::abs(at(product, complex, place) - expected), 1e-12) << columns;
      }
    }
  }
}

} // namespace
} // namespace infgmres
