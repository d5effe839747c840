#include "inner/direct/ordering/nested_dissection.hpp"

#include <cholmod.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdlib>
#include <numeric>
#include <random>
#include <set>

namespace infgmres {
namespace {

using Rows = std::vector<std::set<int>>;

Pattern pattern_of(const Rows &rows) {
  Pattern pattern{{0}, {}};
  for (const std::set<int> &row : rows) {
    pattern.columns.insert(pattern.columns.end(), row.begin(), row.end());
    pattern.offsets.push_back(std::ssize(pattern.columns));
  }
  return pattern;
}

void link(Rows &rows, int i, int j) {
  rows[i].insert(j);
  rows[j].insert(i);
}

// Nodes are joined to all those of the cells around them, and have `fields` unknowns each.
Rows mesh(int nx, int ny, int nz, int fields = 1) {
  Rows rows(nx * ny * nz * fields);
  for (int i = 0; i < std::ssize(rows); ++i) {
    const int node = i / fields;
    for (int step = 0; step < 27 * fields; ++step) {
      const int x = node % nx + step % 3 - 1;
      const int y = node / nx % ny + step / 3 % 3 - 1;
      const int z = node / nx / ny + step / 9 % 3 - 1;
      if (x >= 0 && x < nx && y >= 0 && y < ny && z >= 0 && z < nz) {
        rows[i].insert(((z * ny + y) * nx + x) * fields + step / 27);
      }
    }
  }
  return rows;
}

Buffer<Index> order_of(const Rows &rows, int threads = 2) {
  Team team(threads);
  return nested_dissection(pattern_of(rows), team);
}

bool is_permutation(Buffer<Index> order, std::size_t n) {
  Buffer<Index> all(n);
  std::iota(all.begin(), all.end(), 0);
  std::ranges::sort(order);
  return order == all;
}

struct Cost {
  double entries;
  double flops;
};

// Of the Cholesky factor, as CHOLMOD counts it. Without an order, it takes AMD's.
Cost cost_of(const Rows &rows, const Buffer<Index> &order = {}) {
  Pattern pattern = pattern_of(rows);
  std::vector<int> offsets(pattern.offsets.begin(), pattern.offsets.end());
  std::vector<int> given(order.begin(), order.end());
  cholmod_sparse matrix{};
  matrix.nrow = matrix.ncol = rows.size();
  matrix.nzmax = pattern.entries();
  matrix.p = offsets.data();
  matrix.i = pattern.columns.data();
  matrix.stype = matrix.sorted = matrix.packed = 1;
  matrix.xtype = CHOLMOD_PATTERN;
  cholmod_common common;
  cholmod_start(&common);
  common.supernodal = CHOLMOD_SIMPLICIAL;
  common.nmethods = 1;
  common.method[0].ordering = given.empty() ? CHOLMOD_AMD : CHOLMOD_GIVEN;
  cholmod_factor *factor =
      cholmod_analyze_p(&matrix, given.empty() ? nullptr : given.data(), nullptr, 0, &common);
  EXPECT_NE(factor, nullptr);
  const Cost cost{common.lnz, common.fl};
  cholmod_free_factor(&factor, &common);
  cholmod_finish(&common);
  return cost;
}

// George's order for a box of the mesh: two halves, and then the plane between them.
void dissect_by_planes(int side, std::array<int, 3> low, std::array<int, 3> size,
                       Buffer<Index> &order) {
  const auto axis = std::ranges::max_element(size) - size.begin();
  const int first = low[axis];
  const int length = size[axis];
  if (length == 1) {
    order.push_back((low[2] * side + low[1]) * side + low[0]);
    return;
  }
  const int half = length / 2;
  for (const auto &[start, count] :
       {std::pair(0, half), std::pair(half + 1, length - half - 1), std::pair(half, 1)}) {
    low[axis] = first + start;
    size[axis] = count;
    if (count > 0) {
      dissect_by_planes(side, low, size, order);
    }
  }
}

TEST(NestedDissection, OrdersTinyEmptyAndFullPatterns) {
  for (const int n : {0, 1, 2, 3, 7, 300}) {
    Rows rows(n);
    EXPECT_TRUE(is_permutation(order_of(rows), n)) << "empty, n = " << n;
    for (int i = 0; i < n * n; ++i) {
      rows[i / n].insert(i % n);
    }
    EXPECT_TRUE(is_permutation(order_of(rows), n)) << "full, n = " << n;
    // Without its pairs of neighbors it has no twins, and no separator either.
    for (int i = 0; i < n; ++i) {
      rows[i].erase(i ^ 1);
    }
    EXPECT_TRUE(is_permutation(order_of(rows), n)) << "nearly full, n = " << n;
  }
}

TEST(NestedDissection, OrdersRandomUnsymmetricPatterns) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 60; ++trial) {
    const int n = 1 + static_cast<int>(random() % 1500);
    Rows rows(n);
    // Every third pattern has hubs.
    for (int entry = 0; entry < n * (1 + trial % 8) / 2; ++entry) {
      rows[random() % n].insert(static_cast<int>(random() % (trial % 3 == 0 ? 1 + n / 20 : n)));
    }
    EXPECT_TRUE(is_permutation(order_of(rows), n)) << "trial " << trial;
  }
}

TEST(NestedDissection, TakesATriangleForTheWholePattern) {
  const Rows whole = mesh(30, 30, 1);
  Rows triangle = whole;
  for (int i = 0; i < std::ssize(triangle); ++i) {
    std::erase_if(triangle[i], [i](int j) { return j >= i; });
  }
  EXPECT_EQ(order_of(triangle), order_of(whole));
}

TEST(NestedDissection, IsAboutAsGoodAsPlanesOnMeshes) {
  for (const auto &[side, layers] : {std::pair(127, 1), std::pair(19, 19)}) {
    const Rows rows = mesh(side, side, layers);
    Buffer<Index> planes;
    dissect_by_planes(side, {0, 0, 0}, {side, side, layers}, planes);
    const double flops = cost_of(rows, order_of(rows)).flops;
    EXPECT_LT(flops, 1.2 * cost_of(rows, planes).flops) << layers << " layers";
    EXPECT_LT(flops, cost_of(rows).flops) << layers << " layers";
  }
}

TEST(NestedDissection, KeepsTheUnknownsOfANodeTogether) {
  const Buffer<Index> nodes = order_of(mesh(9, 8, 7));
  const Buffer<Index> unknowns = order_of(mesh(9, 8, 7, 3));
  ASSERT_TRUE(is_permutation(unknowns, 3 * nodes.size()));
  for (std::size_t k = 0; k < unknowns.size(); ++k) {
    ASSERT_EQ(unknowns[k] / 3, unknowns[k - k % 3] / 3);
  }
  EXPECT_LT(cost_of(mesh(9, 8, 7, 3), unknowns).entries,
            1.1 * 9 * cost_of(mesh(9, 8, 7), nodes).entries);
}

TEST(NestedDissection, PutsADenseRowLastAndKeepsPartsApart) {
  const Rows one = mesh(40, 40, 1);
  const int size = static_cast<int>(one.size());
  const int hub = 3 * size / 2;
  // Three interleaved copies, with one row joined to all others.
  Rows rows(3 * size);
  for (int i = 0; i < 3 * size; ++i) {
    for (const int j : one[i / 3]) {
      rows[i].insert(3 * j + i % 3);
    }
    link(rows, i, hub);
  }
  const Buffer<Index> order = order_of(rows);
  EXPECT_EQ(order.back(), hub);
  EXPECT_LT(cost_of(rows, order).entries, 1.1 * 3 * (cost_of(one, order_of(one)).entries + size));
}

TEST(NestedDissection, DependsOnNeitherTheTeamNorOtherCallers) {
  const Rows rows = mesh(20, 20, 14);
  const Buffer<Index> expected = order_of(rows, 1);
  Buffer<Index> beside;
  std::thread other([&] { beside = order_of(rows, 2); });
  EXPECT_EQ(order_of(rows, 5), expected);
  other.join();
  EXPECT_EQ(beside, expected);
}

TEST(NestedDissection, LeavesRandAndSignalHandlersAlone) {
  std::srand(7);
  const int expected = std::rand();
  // METIS puts a handler back by signal(), which loses its flags.
  struct sigaction own {};
  own.sa_sigaction = [](int, siginfo_t *, void *) {};
  own.sa_flags = SA_SIGINFO;
  struct sigaction abort_action {};
  struct sigaction term_action {};
  sigaction(SIGABRT, &own, &abort_action);
  sigaction(SIGTERM, &own, &term_action);

  std::srand(7);
  order_of(mesh(30, 30, 1));
  EXPECT_EQ(std::rand(), expected);
  for (const auto &[number, before] :
       {std::pair(SIGABRT, &abort_action), std::pair(SIGTERM, &term_action)}) {
    struct sigaction after {};
    sigaction(number, before, &after);
    EXPECT_EQ(after.sa_sigaction, own.sa_sigaction);
    EXPECT_NE(after.sa_flags & SA_SIGINFO, 0);
  }
}

} // namespace
} // namespace infgmres
