// The time of a point in small calls on a warm context, as an engine makes them, beside that in a call on a million.
//
//   cc -O2 benches/small.c -Iinclude -Ltarget/release -lisopeel -lm -o small
//   LD_LIBRARY_PATH=target/release ./small
//
// The sizes take turns, and each figure is a median. Exits 1 if a point of 10,000 takes over twice a million's time.

#define _DEFAULT_SOURCE

#include "../tests/c/check.h"
#include "clock.h"

enum { TURNS = 7, SIZES = 6 };
static const size_t COUNTS[SIZES] = {1000000, 50000, 20000, 10000, 3000, 1000};

static isopeel_points random_sphere(size_t count) {
    xyz *positions = malloc(count * sizeof *positions);
    CHECK(positions);
    for (size_t i = 0; i < count; i++) {
        double z = 2 * drand48() - 1, angle = 2 * M_PI * drand48();
        memcpy(positions[i], (xyz){sqrt(1 - z * z) * cos(angle), sqrt(1 - z * z) * sin(angle), z}, sizeof(xyz));
    }
    isopeel_points points;
    OK(isopeel_points_init(&points, sizeof points, ISOPEEL_F64, positions, count));
    return points;
}

static int by_value(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

// The mean time of as many calls as make 200,000 points.
static double seconds_a_call(isopeel_context *context, const isopeel_points *points, size_t count) {
    size_t calls = (200000 + count - 1) / count;
    double start = now();
    for (size_t call = 0; call < calls; call++) {
        isopeel_mesh *mesh;
        OK(isopeel_reconstruct(context, points, NULL, &mesh));
        isopeel_mesh_free(mesh);
    }
    return (now() - start) / (double)calls;
}

int main(void) {
    isopeel_context *context = new_context(0);
    isopeel_points clouds[SIZES];
    double seconds[SIZES][TURNS];
    for (int size = 0; size < SIZES; size++) clouds[size] = random_sphere(COUNTS[size]);
    for (int turn = 0; turn < TURNS; turn++) {
        for (int size = 0; size < SIZES; size++) seconds[size][turn] = seconds_a_call(context, &clouds[size], COUNTS[size]);
    }
    int too_slow = 0;
    for (int size = 0; size < SIZES; size++) {
        qsort(seconds[size], TURNS, sizeof(double), by_value);
        double *own = seconds[size], ratio = own[TURNS / 2] / seconds[0][TURNS / 2] * (double)COUNTS[0] / (double)COUNTS[size];
        printf("%7zu points: %.2f ms (%.2f to %.2f); a point takes %.2f times as long as in a million\n", COUNTS[size],
               1e3 * own[TURNS / 2], 1e3 * own[0], 1e3 * own[TURNS - 1], ratio);
        too_slow |= COUNTS[size] == 10000 && ratio > 2;
        free_points(clouds[size]);
    }
    isopeel_context_free(context);
    return too_slow;
}
