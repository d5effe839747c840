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
  InnerProducts products(columns, std::vector(count, conjugate), machine, instructions);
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

TEST(SparseProduct, TermsThatShareALoopGiveTheBitsOfSingleOnes) {
  constexpr Index n = 49;
  constexpr Index terms = 9;
  // The seventh has a pattern of its own.
  std::vector<SparseMatrix> matrices;
  for (Index k = 0; k < terms; ++k) {
    matrices.push_back(model::compressed(model::convection(7, 3.0 + static_cast<double>(k))));
    matrices[k].pattern = matrices[k == 6 ? k : 0].pattern;
  }
  for (const bool complex : {false, true}) {
    const Index doubles = (n - 3) * width(complex);
    const Buffer<double> x = random_numbers(n * terms * width(complex), 3);
    std::vector<SparseFactors> factors;
    Buffer<double> singly(terms * doubles);
    for (Index k = 0; k < terms; ++k) {
      factors.push_back({&matrices[k], Interleaved{x.data(), terms, terms, complex}.part(k, 1)});
      multiply_rows(matrices[k], factors[k].x, 3, n, &singly[k * doubles]);
    }
    Buffer<double> together(terms * doubles, not_a_number);
    multiply_rows(factors, 3, n, together.data());
    EXPECT_TRUE(together == singly);
  }
}

} // namespace
} // namespace infgmres
