#include "analysis/pressure/learning/regression.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_linalg.h>
#include <gsl/gsl_statistics_double.h>

/* A component that leaves this share of the first one's covariance has explained everything. */
#define EXHAUSTED 1e-20

G_DEFINE_AUTOPTR_CLEANUP_FUNC(gsl_matrix, gsl_matrix_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(gsl_vector, gsl_vector_free)

/* The normal equations, gram · slopes = covariance, of the standardised inputs that vary. */
typedef struct {
  guint size;
  guint inputs[MYAKU_N_INPUTS];
  double means[MYAKU_N_INPUTS];
  double scales[MYAKU_N_INPUTS];
  gsl_matrix *gram; /* its lower triangle */
  gsl_vector *covariance;
  gsl_vector *slopes;
} Equations;

static void
equations_clear(Equations *self)
{
  g_clear_pointer(&self->gram, gsl_matrix_free);
  g_clear_pointer(&self->covariance, gsl_vector_free);
  g_clear_pointer(&self->slopes, gsl_vector_free);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Equations, equations_clear)

static void
standardise(Equations *self, const MyakuTrainingSet *rows, const double *emphasis)
{
  for (guint input = 0; input < MYAKU_N_INPUTS; input++) {
    const double *column = &rows->inputs[0][input];

    if (emphasis[input] == 0 || rows->ranges[input].low == rows->ranges[input].high)
      continue;
    self->inputs[self->size] = input;
    self->means[self->size] = gsl_stats_mean(column, MYAKU_N_INPUTS, rows->n_rows);
    self->scales[self->size] = emphasis[input] / gsl_stats_sd(column, MYAKU_N_INPUTS, rows->n_rows);
    self->size++;
  }
}

/* FALSE if no input varies. */
static gboolean
equations_init(Equations *self, const MyakuTrainingSet *rows, const double *emphasis)
{
  standardise(self, rows, emphasis);
  if (self->size == 0)
    return FALSE;

  g_autoptr(gsl_matrix) design = gsl_matrix_alloc(self->size, rows->n_rows);
  gsl_vector_const_view truths = gsl_vector_const_view_array(rows->truths, rows->n_rows);

  for (guint i = 0; i < self->size; i++)
    for (guint row = 0; row < rows->n_rows; row++)
      gsl_matrix_set(design, i, row,
                     (rows->inputs[row][self->inputs[i]] - self->means[i]) * self->scales[i]);
  self->gram = gsl_matrix_calloc(self->size, self->size);
  self->covariance = gsl_vector_calloc(self->size);
  self->slopes = gsl_vector_calloc(self->size);
  gsl_blas_dsyrk(CblasLower, CblasNoTrans, 1, design, 0, self->gram);
  gsl_blas_dgemv(CblasNoTrans, 1, design, &truths.vector, 0, self->covariance);
  return TRUE;
}

static void
undo_standardising(const Equations *self, const MyakuTrainingSet *rows, MyakuLinear *linear)
{
  *linear = (MyakuLinear){.intercept = gsl_stats_mean(rows->truths, 1, rows->n_rows)};
  for (guint i = 0; i < self->size; i++) {
    double weight = gsl_vector_get(self->slopes, i) * self->scales[i];

    linear->weights[self->inputs[i]] = weight;
    linear->intercept -= weight * self->means[i];
  }
}

void
myaku_fit_ridge(const MyakuTrainingSet *rows, const double *emphasis, double penalty,
                MyakuLinear *linear)
{
  g_auto(Equations) equations = {0};

  g_return_if_fail(penalty > 0);

  if (equations_init(&equations, rows, emphasis)) {
    gsl_matrix_add_diagonal(equations.gram, penalty * rows->n_rows / rows->n_people);
    gsl_linalg_cholesky_decomp1(equations.gram);
    gsl_linalg_cholesky_solve(equations.gram, equations.covariance, equations.slopes);
  }
  undo_standardising(&equations, rows, linear);
}

/* With one target, each component of PLS is one step of conjugate gradients on the normal
 * equations: both give the least squares within the same Krylov space. */
static void
take_components(Equations *self, guint n_components)
{
  g_autoptr(gsl_vector) direction = gsl_vector_calloc(self->size);
  g_autoptr(gsl_vector) image = gsl_vector_calloc(self->size);
  gsl_vector *residual = self->covariance;
  double first = gsl_pow_2(gsl_blas_dnrm2(residual));
  double left = first;
  double previous = first;

  for (guint i = 0; i < MIN(n_components, self->size) && left > EXHAUSTED * first; i++) {
    double curvature;

    gsl_vector_axpby(1, residual, left / previous, direction);
    gsl_blas_dsymv(CblasLower, 1, self->gram, direction, 0, image);
    gsl_blas_ddot(direction, image, &curvature);
    gsl_blas_daxpy(left / curvature, direction, self->slopes);
    gsl_blas_daxpy(-left / curvature, image, residual);
    previous = left;
    left = gsl_pow_2(gsl_blas_dnrm2(residual));
  }
}

void
myaku_fit_pls(const MyakuTrainingSet *rows, const double *emphasis, guint n_components,
              MyakuLinear *linear)
{
  g_auto(Equations) equations = {0};

  if (equations_init(&equations, rows, emphasis))
    take_components(&equations, n_components);
  undo_standardising(&equations, rows, linear);
}
