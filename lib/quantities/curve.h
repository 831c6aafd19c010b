/* A curve through scattered points, of which many may be wrong.
 *
 * It is a broken line through the medians of equal shares of the points. Cross-validation decides
 * how many knots the points can carry, so a few give a straight line. */
#ifndef PT_QUANTITIES_CURVE_H
#define PT_QUANTITIES_CURVE_H

#include "base/memory.h"

enum { PT_CURVE_KNOTS_MAX = 64 };

typedef struct {
    double x, y;
} pt_point;

/* Start from {0}. */
typedef struct {
    pt_point *items;
    size_t count, capacity;
} pt_points;

static inline bool pt_points_add(pt_points *points, double x, double y, pt_diag *diag) {
    if (!PT_RESERVE(points->items, points->capacity, points->count + 1, diag))
        return false;
    points->items[points->count++] = (pt_point){x, y};
    return true;
}

/* What the curve does where the points say no more. */
typedef enum { PT_CURVE_LEVEL, PT_CURVE_SLOPED } pt_curve_trend;

/* {0} is zero everywhere. */
typedef struct {
    double slope;
    pt_point knots[PT_CURVE_KNOTS_MAX]; /* The heights are what the slope leaves. */
    size_t knot_count;
    double spread; /* A robust standard deviation of points that a fit has not seen. */
} pt_curve;

static inline pt_curve pt_constant_curve(double y) { return (pt_curve){0, {{0, y}}, 1}; }

bool pt_curve_fit(const pt_points *points, pt_curve_trend trend, pt_curve *curve, pt_diag *diag);
double pt_curve_at(const pt_curve *curve, double x);

#endif
