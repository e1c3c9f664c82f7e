#pragma once

#include "analysis/pressure/learning/examples.h"

/* A regression tree (CART) of MYAKU_TREE_SIZE nodes, on the inputs whose emphasis is not 0. */
void myaku_fit_tree(const MyakuTrainingSet *rows, const double *emphasis, MyakuTreeNode *tree);
