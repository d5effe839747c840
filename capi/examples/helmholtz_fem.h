/* The Helmholtz problem of Correnty, Jarlebring and Soodhalter (Section 5.2), at any size:
 *
 *   (laplacian + mu (1 + mu k)^2 + sin(mu) beta) u = h,   u = 0 on the boundary,
 *
 * with k = 1 + min(x1, 1 - x1) sin(30 pi x1), beta = sin(2 pi x1) and h = exp(-30 x1). The domain
 * is the unit square less two discs, or the unit cube. Linear finite elements turn it into
 *
 *   (A0 + mu A1 + 2 mu^2 A2 + mu^3 A3 + sin(mu) A4) x = b,
 *
 * where A0 is minus the stiffness matrix. A boundary node keeps its row and column, which hold 1 on
 * the diagonal of A0 and nothing else; b is 0 there. Every matrix is exactly symmetric.
 */
#ifndef HELMHOLTZ_FEM_H
#define HELMHOLTZ_FEM_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { HELMHOLTZ_TERMS = 5 };

typedef struct helmholtz_fem {
  int dimension;
  int64_t side; /* grid points along an edge of the square or cube */
  int64_t n;

  /* Compressed rows, counted from 0 and sorted. The five matrices share one pattern. */
  int64_t *offsets;
  int64_t *indices;
  double *values[HELMHOLTZ_TERMS];
  const char *coefficients[HELMHOLTZ_TERMS]; /* "1", "mu", "2*mu^2", "mu^3", "sin(mu)" */
  double *b;

  double *coordinates; /* dimension numbers for each node */
  int64_t *grid_index; /* i1 + side (i2 + side i3) of each node, ascending; the discs leave gaps */
} helmholtz_fem;

/* The problem in 2 or 3 dimensions on the grid whose n is nearest to wanted_n, with at least three
 * points a side. NULL if the dimension is another, wanted_n is outside 1..2^31, or memory runs out.
 * It takes about 380 bytes a node in 2D and 770 in 3D. */
helmholtz_fem *helmholtz_fem_create(int dimension, int64_t wanted_n);

/* Writes the offsets[n] values of A(mu). */
void helmholtz_fem_matrix(const helmholtz_fem *fem, double mu, double *values);

/* NULL is allowed. */
void helmholtz_fem_destroy(helmholtz_fem *fem);

#ifdef __cplusplus
}
#endif

#endif
