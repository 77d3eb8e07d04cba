/* Independent copies of a small problem make a large one, whose solution the oracle can still find. */
#ifndef COPIES_H
#define COPIES_H

#include "problem.h"

/* The problem with `count` copies of each block down its diagonal. */
problem copies_of(const problem *p, int count);

/* The last of the `count` blocks on the diagonal of `m`. */
matrix last_copy(const matrix *m, int count);

/* The largest modulus outside those blocks. */
double largest_between_copies(const matrix *m, int count);

#endif
