#include "copies.h"

#include <math.h>

problem copies_of(const problem *p, int count) {
    problem large = *p;
    large.n *= count;
    large.m *= count;
    for (block b = X; b < BLOCKS; b++) {
        const matrix *one = &p->blocks[b];
        if (!one->data) continue;
        matrix *all = &large.blocks[b];
        *all = problem_blank(&large, b, 0, p->parts);
        for (int j = 0; j < all->cols; j++) {
            for (int i = 0; i < all->rows; i++) {
                bool is_copy = i / one->rows == j / one->cols;
                matrix_set(all, i, j, is_copy ? matrix_get(one, i % one->rows, j % one->cols) : 0);
            }
        }
    }
    return large;
}

matrix last_copy(const matrix *m, int count) {
    matrix one = matrix_new(m->rows / count, m->cols / count, 0, m->parts);
    for (int j = 0; j < one.cols; j++) {
        for (int i = 0; i < one.rows; i++) {
            matrix_set(&one, i, j, matrix_get(m, m->rows - one.rows + i, m->cols - one.cols + j));
        }
    }
    return one;
}

double largest_between_copies(const matrix *m, int count) {
    double largest = 0;
    for (int j = 0; j < m->cols; j++) {
        for (int i = 0; i < m->rows; i++) {
            if (i * count / m->rows != j * count / m->cols) largest = fmax(largest, cabs(matrix_get(m, i, j)));
        }
    }
    return largest;
}
