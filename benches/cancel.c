// How soon a cancelled call returns, as a share of the whole job's time, on a million points.
//
//   cc -O2 benches/cancel.c -Iinclude -Ltarget/release -lisopeel -lm -pthread -o cancel
//   LD_LIBRARY_PATH=target/release ./cancel METHOD...     by the numbers of isopeel_method
//
// Each stage is cancelled ever later, in steps of a twentieth of the job, until it gets to its end.

#define _DEFAULT_SOURCE

#include <signal.h>
#include <sys/time.h>

#include "../tests/c/check.h"
#include "clock.h"

static isopeel_context *context;
static double job;

static void on_alarm(int signal) {
    (void)signal;
    isopeel_context_cancel(context);
}

static void cancel_after(double seconds) {
    struct itimerval once = {.it_value = {(time_t)seconds, (suseconds_t)(fmod(seconds, 1) * 1e6)}};
    CHECK(setitimer(ITIMER_REAL, &once, NULL) == 0);
}

// A call that ends well after its cancel has still kept the host waiting.
#define MEASURE(name, call)                                             \
    do {                                                                \
        double slowest = 0;                                             \
        isopeel_status status = ISOPEEL_ERROR_CANCELLED;                \
        for (double wait = job / 200; status; wait += job / 20) {       \
            RETURNS(ISOPEEL_ERROR_CANCELLED, status);                   \
            double due = now() + wait;                                  \
            cancel_after(wait);                                         \
            status = call;                                              \
            slowest = fmax(slowest, now() - due);                       \
            cancel_after(0);                                            \
            OK(isopeel_context_resume(context));                        \
        }                                                               \
        printf(", %s %.1f%%", name, 100 * slowest / job);               \
        too_slow |= slowest > job / 10;                                 \
    } while (0)

// Even points on a sphere whose radius varies by a tenth.
static isopeel_points bumpy_sphere(size_t count) {
    xyz *positions = malloc(count * sizeof *positions);
    CHECK(positions);
    for (size_t i = 0; i < count; i++) {
        double z = 1 - (2.0 * (double)i + 1) / (double)count, angle = 2.399963229728653 * (double)i;
        double x = sqrt(1 - z * z) * cos(angle), y = sqrt(1 - z * z) * sin(angle);
        double radius = 1 + 0.1 * sin(5 * x + 1) * sin(4 * y + 2) * sin(3 * z + 3);
        memcpy(positions[i], (xyz){radius * x, radius * y, radius * z}, sizeof(xyz));
    }
    isopeel_points points;
    OK(isopeel_points_init(&points, sizeof points, ISOPEEL_F64, positions, count));
    return points;
}

int main(int argc, char **argv) {
    isopeel_points points = bumpy_sphere(1000000);
    context = new_context(0);
    CHECK(sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_alarm}, NULL) == 0);
    int too_slow = 0;
    for (int i = 1; i < argc; i++) {
        isopeel_options options = with_method((uint32_t)atoi(argv[i]));
        isopeel_geometry *geometry;
        isopeel_complex *candidates;
        isopeel_mesh *mesh;
        double start = now();
        OK(isopeel_reconstruct(context, &points, &options, &mesh));
        job = now() - start;
        uint64_t expected = take_hash(context, mesh);

        printf("method %s takes %.2f s; the slowest cancel", argv[i], job);
        MEASURE("build", isopeel_build(context, &points, &options, &geometry));
        MEASURE("filter", isopeel_filter(context, geometry, &options, &candidates));
        MEASURE("peel", isopeel_peel(context, candidates));
        MEASURE("extract", isopeel_extract(context, candidates, &options, &mesh));
        printf("\n");
        fflush(stdout);
        CHECK(take_hash(context, mesh) == expected);
        isopeel_complex_free(candidates);
        isopeel_geometry_free(geometry);
    }
    isopeel_context_free(context);
    free_points(points);
    return too_slow;
}
