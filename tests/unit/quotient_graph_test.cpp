// The ordering of a build without SuiteSparse, judged by CHOLMOD's counts and against AMD.
#include "inner/direct/ordering/quotient_graph.hpp"

#include <cholmod.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <random>
#include <set>

namespace infgmres::ordering {
namespace {

using Links = std::vector<std::set<int>>; // to lower numbers

Pattern lower_triangle(const Links &links) {
  Pattern pattern{{0}, {}};
  for (const std::set<int> &row : links) {
    pattern.columns.insert(pattern.columns.end(), row.begin(), row.end());
    pattern.offsets.push_back(std::ssize(pattern.columns));
  }
  return pattern;
}

// Of the Cholesky factor. Without an order, it takes AMD's.
double entries_below_diagonal(Pattern pattern, Vertex *order) {
  std::vector<int> offsets(pattern.offsets.begin(), pattern.offsets.end());
  pattern.columns.push_back(0); // so that it has an address
  cholmod_sparse matrix{};
  matrix.nrow = matrix.ncol = pattern.rows();
  matrix.nzmax = pattern.columns.size();
  matrix.p = offsets.data();
  matrix.i = pattern.columns.data();
  matrix.stype = matrix.sorted = matrix.packed = 1;
  cholmod_common common;
  cholmod_start(&common);
  common.supernodal = CHOLMOD_SIMPLICIAL;
  common.nmethods = 1;
  common.method[0].ordering = order == nullptr ? CHOLMOD_AMD : CHOLMOD_GIVEN;
  cholmod_factor *factor = cholmod_analyze_p(&matrix, order, nullptr, 0, &common);
  EXPECT_NE(factor, nullptr) << "the order is no permutation";
  const double entries = common.lnz - static_cast<double>(pattern.rows());
  cholmod_free_factor(&factor, &common);
  cholmod_finish(&common);
  return entries;
}

void expect_as_good_as_amd(const Links &links) {
  const Pattern pattern = lower_triangle(links);
  Elimination found = eliminate_by_degree(graph_of(pattern), static_cast<Vertex>(links.size()));
  ASSERT_EQ(found.order.size(), links.size());
  const double entries = entries_below_diagonal(pattern, found.order.data());
  EXPECT_LE(entries, 1.1 * entries_below_diagonal(pattern, nullptr));
  EXPECT_GE(found.entries_below_diagonal, entries);
  EXPECT_LE(found.entries_below_diagonal, 1.1 * entries);
}

Links box(int side, int layers) {
  Links links(side * side * layers);
  for (int v = 0; v < std::ssize(links); ++v) {
    for (const int step : {1, side, side * side}) {
      if (v / step % side > 0) {
        links[v].insert(v - step);
      }
    }
  }
  return links;
}

TEST(QuotientGraph, OrdersMeshesAndRandomGraphsAsWellAsAmd) {
  expect_as_good_as_amd(box(60, 1));
  expect_as_good_as_amd(box(14, 14));
  std::mt19937 random(1);
  for (int trial = 0; trial < 60; ++trial) {
    SCOPED_TRACE(trial);
    const int n = 1 + trial * trial / 4;
    Links links(n);
    for (int v = 1; v < n; ++v) {
      for (int k = 0; k < trial % 5; ++k) {
        links[v].insert(static_cast<int>(random() % v));
      }
      if (trial % 3 == 0) {
        links[v].insert(0); // a hub
      }
    }
    expect_as_good_as_amd(links);
  }
}

TEST(QuotientGraph, WorksTowardsTheVerticesThatComeLater) {
  // Only from its free end can a chain be eliminated without fill.
  Vertices expected(49);
  std::iota(expected.begin(), expected.end(), 0);
  Links chain(50);
  for (int v = 1; v < 50; ++v) {
    chain[v].insert(v - 1);
  }
  const Elimination found = eliminate_by_degree(graph_of(lower_triangle(chain)), 49);
  EXPECT_TRUE(std::ranges::is_permutation(found.order, expected));
  EXPECT_TRUE(std::equal(expected.begin(), expected.end() - 2, found.order.begin()));
  EXPECT_TRUE(eliminate_by_degree({}, 0).order.empty());
}

} // namespace
} // namespace infgmres::ordering
