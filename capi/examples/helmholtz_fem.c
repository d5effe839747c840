/* Each grid cell is cut into 2 triangles or 6 tetrahedra along its main diagonal. In 2D the nodes
 * near a circle move onto it, and those further inside are left out. Lengths are in cell widths
 * until a row is stored, so that equal elements give equal bits. */
#include "helmholtz_fem.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { NEIGHBORS = 27, LOAD = 0 };
enum node_kind { NODE_FREE, NODE_FIXED, NODE_ON_CIRCLE, NODE_ABSENT };

static const double pi = 3.14159265358979323846;
static const double disc_centers[2][2] = {{0.3, 0.7}, {0.82, 0.25}};
static const double disc_radius = 0.05;

/* The corners of the simplices of a cell; bit a of a corner is its offset along axis a. */
static const int triangles[2][4] = {{0, 1, 3}, {0, 2, 3}};
static const int tetrahedra[6][4] = {{0, 1, 3, 7}, {0, 1, 5, 7}, {0, 2, 3, 7},
                                     {0, 2, 6, 7}, {0, 4, 5, 7}, {0, 4, 6, 7}};

typedef struct grid {
  int dimension;
  int64_t side, points;
  unsigned char *kind; /* of each point */
  int64_t *node;       /* of each point */
  /* For each value of i1: h, and then the weights 1, k, k^2 and beta of the mass matrices. */
  double (*weights)[HELMHOLTZ_TERMS];
} grid;

/* One row, by the place of the column in the 3 x 3 x 3 block around the node. */
typedef struct stencil {
  double values[NEIGHBORS][HELMHOLTZ_TERMS];
  int64_t point[NEIGHBORS]; /* 0, which is no free point, where there is no entry */
  double load;
} stencil;

/* Moves the position onto a circle if it is near one. */
static enum node_kind fit_to_discs(double cells, double *position) {
  for (int disc = 0; disc < 2; ++disc) {
    const double dx = position[0] - disc_centers[disc][0] * cells;
    const double dy = position[1] - disc_centers[disc][1] * cells;
    const double distance = sqrt(dx * dx + dy * dy);
    const double outside = distance - disc_radius * cells;
    if (outside < -1 || distance == 0) {
      return outside < -1 ? NODE_ABSENT : NODE_FIXED;
    }
    if (outside < 0.5) {
      position[0] -= outside * dx / distance;
      position[1] -= outside * dy / distance;
      return NODE_ON_CIRCLE;
    }
  }
  return NODE_FREE;
}

static enum node_kind locate(const grid *mesh, int64_t point, double *position) {
  int on_edge = 0;
  for (int axis = 0; axis < mesh->dimension; ++axis, point /= mesh->side) {
    const int64_t step = point % mesh->side;
    position[axis] = (double)step;
    on_edge |= step == 0 || step == mesh->side - 1;
  }
  if (on_edge) {
    return NODE_FIXED;
  }
  return mesh->dimension == 2 ? fit_to_discs((double)(mesh->side - 1), position) : NODE_FREE;
}

static void cross(const double *u, const double *v, double *product) {
  product[0] = u[1] * v[2] - u[2] * v[1];
  product[1] = u[2] * v[0] - u[0] * v[2];
  product[2] = u[0] * v[1] - u[1] * v[0];
}

static double dot(const double *u, const double *v) {
  return u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
}

/* Returns |det| of the simplex, and writes det times the gradient of each hat function. */
static double shape_gradients(int dimension, double positions[4][3], double gradients[4][3]) {
  double edges[3][3] = {{0}, {0}, {0, 0, 1}};
  for (int edge = 0; edge < dimension; ++edge) {
    for (int axis = 0; axis < 3; ++axis) {
      edges[edge][axis] = positions[edge + 1][axis] - positions[0][axis];
    }
  }
  memset(gradients[0], 0, sizeof gradients[0]);
  for (int edge = 0; edge < dimension; ++edge) {
    cross(edges[(edge + 1) % 3], edges[(edge + 2) % 3], gradients[edge + 1]);
    for (int axis = 0; axis < 3; ++axis) {
      gradients[0][axis] -= gradients[edge + 1][axis];
    }
  }
  return fabs(dot(edges[0], gradients[1]));
}

/* Adds the simplex's share of the row of its vertex `own`. The weights are interpolated linearly,
 * and then integrated exactly. */
static void add_simplex(const grid *mesh, const int64_t *cell, const int *corners, int own,
                        stencil *row) {
  const int dimension = mesh->dimension;
  double positions[4][3] = {{0}}, gradients[4][3] = {{0}}, sums[HELMHOLTZ_TERMS] = {0};
  int64_t points[4] = {0};
  int places[4] = {0};
  for (int vertex = 0; vertex <= dimension; ++vertex) {
    for (int axis = dimension - 1; axis >= 0; --axis) {
      const int offset = corners[vertex] >> axis & 1;
      positions[vertex][axis] = (double)(cell[axis] + offset);
      points[vertex] = points[vertex] * mesh->side + cell[axis] + offset;
      places[vertex] = places[vertex] * 3 + 1 + offset - (corners[own] >> axis & 1);
    }
    if (mesh->kind[points[vertex]] == NODE_ON_CIRCLE) {
      locate(mesh, points[vertex], positions[vertex]);
    }
    for (int term = 0; term < HELMHOLTZ_TERMS; ++term) {
      sums[term] += mesh->weights[cell[0] + (corners[vertex] & 1)][term];
    }
  }
  const double det = shape_gradients(dimension, positions, gradients);
  if (det == 0) {
    return;
  }
  const double stiffness = 1 / (det * (dimension == 2 ? 2 : 6));
  const double mass = det / (dimension == 2 ? 120 : 720);
  const double *own_weights = mesh->weights[cell[0] + (corners[own] & 1)];
  row->load += mass * (dimension + 3) * (sums[LOAD] + own_weights[LOAD]);
  for (int vertex = 0; vertex <= dimension; ++vertex) {
    if (mesh->kind[points[vertex]] != NODE_FREE) {
      continue;
    }
    const double *weights = mesh->weights[cell[0] + (corners[vertex] & 1)];
    double *values = row->values[places[vertex]];
    row->point[places[vertex]] = points[vertex];
    values[0] -= stiffness * dot(gradients[own], gradients[vertex]);
    for (int term = 1; term < HELMHOLTZ_TERMS; ++term) {
      values[term] +=
          (vertex == own ? 2 : 1) * mass * (sums[term] + (own_weights[term] + weights[term]));
    }
  }
}

static void assemble_stencil(const grid *mesh, const int64_t *steps, stencil *row) {
  const int dimension = mesh->dimension;
  memset(row, 0, sizeof *row);
  for (int corner = (1 << dimension) - 1; corner >= 0; --corner) {
    const int64_t cell[3] = {steps[0] - (corner & 1), steps[1] - (corner >> 1 & 1),
                             steps[2] - (corner >> 2)};
    for (int simplex = 0; simplex < (dimension == 2 ? 2 : 6); ++simplex) {
      const int *corners = dimension == 2 ? triangles[simplex] : tetrahedra[simplex];
      for (int vertex = 0; vertex <= dimension; ++vertex) {
        if (corners[vertex] == corner) {
          add_simplex(mesh, cell, corners, vertex, row);
        }
      }
    }
  }
}

static void append_entry(helmholtz_fem *fem, int64_t node, int64_t column, const double *values,
                         double stiffness_unit, double mass_unit) {
  const int64_t entry = fem->offsets[node + 1]++;
  fem->indices[entry] = column;
  for (int term = 0; term < HELMHOLTZ_TERMS; ++term) {
    fem->values[term][entry] = values[term] * (term == 0 ? stiffness_unit : mass_unit);
  }
}

/* The same row as an earlier node's, with its columns moved along. */
static void repeat_row(helmholtz_fem *fem, int64_t node, int64_t earlier) {
  for (int64_t from = fem->offsets[earlier]; from < fem->offsets[earlier + 1]; ++from) {
    const int64_t entry = fem->offsets[node + 1]++;
    fem->indices[entry] = fem->indices[from] + node - earlier;
    for (int term = 0; term < HELMHOLTZ_TERMS; ++term) {
      fem->values[term][entry] = fem->values[term][from];
    }
  }
  fem->b[node] = fem->b[earlier];
}

static void assemble_row(const grid *mesh, int64_t node, helmholtz_fem *fem) {
  const int64_t side = mesh->side, point = fem->grid_index[node];
  const int64_t steps[3] = {point % side, point / side % side, point / side / side};
  fem->offsets[node + 1] = fem->offsets[node];
  if (mesh->kind[point] != NODE_FREE) {
    const double identity[HELMHOLTZ_TERMS] = {1};
    append_entry(fem, node, node, identity, 1, 1);
    fem->b[node] = 0;
  } else if (mesh->dimension == 3 && steps[1] >= 3 && steps[1] <= side - 3) {
    repeat_row(fem, node, node - side); /* nothing depends on x2 away from the boundary */
  } else {
    const double width = 1 / (double)(side - 1);
    const double stiffness_unit = mesh->dimension == 2 ? 1 : width;
    const double mass_unit = stiffness_unit * width * width;
    stencil row;
    assemble_stencil(mesh, steps, &row);
    for (int place = 0; place < NEIGHBORS; ++place) {
      if (row.point[place] != 0) {
        append_entry(fem, node, mesh->node[row.point[place]], row.values[place], stiffness_unit,
                     mass_unit);
      }
    }
    fem->b[node] = row.load * mass_unit;
  }
}

static void tabulate_weights(grid *mesh) {
  for (int64_t step = 0; step < mesh->side; ++step) {
    const double x = (double)step / (double)(mesh->side - 1);
    const double k = 1 + fmin(x, 1 - x) * sin(30 * pi * x);
    const double weights[HELMHOLTZ_TERMS] = {exp(-30 * x), 1, k, k * k, sin(2 * pi * x)};
    memcpy(mesh->weights[step], weights, sizeof weights);
  }
}

static void number_nodes(grid *mesh, helmholtz_fem *fem) {
  for (int64_t point = 0; point < mesh->points; ++point) {
    double position[3] = {0};
    mesh->kind[point] = (unsigned char)locate(mesh, point, position);
    if (mesh->kind[point] == NODE_ABSENT) {
      continue;
    }
    for (int axis = 0; axis < mesh->dimension; ++axis) {
      fem->coordinates[fem->n * mesh->dimension + axis] = position[axis] / (double)(mesh->side - 1);
    }
    fem->grid_index[fem->n] = point;
    mesh->node[point] = fem->n++;
  }
}

static void *allocate(int64_t count, size_t size, int *failed) {
  void *memory = calloc((size_t)count, size);
  *failed |= memory == NULL;
  return memory;
}

helmholtz_fem *helmholtz_fem_create(int dimension, int64_t wanted_n) {
  static const char *const coefficients[] = {"1", "mu", "2*mu^2", "mu^3", "sin(mu)"};
  if (dimension < 2 || dimension > 3 || wanted_n < 1 || wanted_n > INT64_C(1) << 31) {
    return NULL;
  }
  helmholtz_fem *fem = calloc(1, sizeof *fem);
  if (fem == NULL) {
    return NULL;
  }
  const double area = 1 - 2 * pi * disc_radius * disc_radius;
  const double side = dimension == 2 ? sqrt((double)wanted_n / area) : cbrt((double)wanted_n);
  grid mesh = {.dimension = dimension, .side = llround(fmax(side, 3))};
  mesh.points = mesh.side * mesh.side * (dimension == 2 ? 1 : mesh.side);
  fem->dimension = dimension;
  fem->side = mesh.side;

  const int64_t most_entries = mesh.points * (dimension == 2 ? 7 : 15);
  int failed = 0;
  mesh.kind = allocate(mesh.points, sizeof *mesh.kind, &failed);
  mesh.node = allocate(mesh.points, sizeof *mesh.node, &failed);
  mesh.weights = allocate(mesh.side, sizeof *mesh.weights, &failed);
  fem->offsets = allocate(mesh.points + 1, sizeof(int64_t), &failed);
  fem->indices = allocate(most_entries, sizeof(int64_t), &failed);
  fem->b = allocate(mesh.points, sizeof(double), &failed);
  fem->coordinates = allocate(mesh.points * dimension, sizeof(double), &failed);
  fem->grid_index = allocate(mesh.points, sizeof(int64_t), &failed);
  for (int term = 0; term < HELMHOLTZ_TERMS; ++term) {
    fem->values[term] = allocate(most_entries, sizeof(double), &failed);
    fem->coefficients[term] = coefficients[term];
  }

  if (failed) {
    helmholtz_fem_destroy(fem);
    fem = NULL;
  } else {
    tabulate_weights(&mesh);
    number_nodes(&mesh, fem);
    for (int64_t node = 0; node < fem->n; ++node) {
      assemble_row(&mesh, node, fem);
    }
  }
  free(mesh.kind);
  free(mesh.node);
  free(mesh.weights);
  return fem;
}

void helmholtz_fem_matrix(const helmholtz_fem *fem, double mu, double *values) {
  const double factors[HELMHOLTZ_TERMS] = {1, mu, 2 * mu * mu, mu * mu * mu, sin(mu)};
  for (int64_t entry = 0; entry < fem->offsets[fem->n]; ++entry) {
    double sum = 0;
    for (int term = 0; term < HELMHOLTZ_TERMS; ++term) {
      sum += factors[term] * fem->values[term][entry];
    }
    values[entry] = sum;
  }
}

void helmholtz_fem_destroy(helmholtz_fem *fem) {
  if (fem == NULL) {
    return;
  }
  for (int term = 0; term < HELMHOLTZ_TERMS; ++term) {
    free(fem->values[term]);
  }
  free(fem->offsets);
  free(fem->indices);
  free(fem->b);
  free(fem->coordinates);
  free(fem->grid_index);
  free(fem);
}
