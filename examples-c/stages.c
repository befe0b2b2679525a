// The four stages, with one build serving several values of alpha, as it would behind a slider.
// The complex is counted before and after peeling.

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <isopeel.h>

enum { RINGS = 100, AROUND = 30 };

// A host's own vertex type. isopeel reads the positions where they lie.
struct sample {
    int id;
    double position[3];
};

// A torus with radii 1 and 0.3. Neighbors are about 0.07 apart.
static void sample_torus(struct sample *samples) {
    const double turn = 6.283185307179586;
    for (int i = 0; i < RINGS * AROUND; i++) {
        double u = turn * (i / AROUND + 0.2 * sin(i * 1.7)) / RINGS, v = turn * (i % AROUND + 0.2 * sin(i)) / AROUND;
        double reach = 1 + 0.3 * cos(v);
        samples[i] = (struct sample){i, {reach * cos(u), reach * sin(u), 0.3 * sin(v)}};
    }
}

static isopeel_status try_alpha(isopeel_context *context, const isopeel_geometry *geometry, double alpha) {
    isopeel_options options;
    isopeel_options_init(&options, sizeof options);
    options.method = ISOPEEL_METHOD_PEEL;
    options.alpha = alpha;
    isopeel_report report;
    isopeel_report_init(&report, sizeof report);

    isopeel_complex *candidates = NULL;
    isopeel_mesh *mesh = NULL;
    uint64_t before = 0, after = 0;
    isopeel_status status = isopeel_filter(context, geometry, &options, &candidates);
    if (status == ISOPEEL_OK) status = isopeel_complex_tetrahedra(context, candidates, NULL, &before);
    if (status == ISOPEEL_OK) status = isopeel_peel(context, candidates);
    if (status == ISOPEEL_OK) status = isopeel_complex_tetrahedra(context, candidates, NULL, &after);
    if (status == ISOPEEL_OK) status = isopeel_extract(context, candidates, &options, &mesh);
    if (status == ISOPEEL_OK) status = isopeel_mesh_report(context, mesh, &report);

    if (status == ISOPEEL_OK) {
        printf("alpha %g: %" PRIu64 " faces, Euler number %" PRId64 ", %" PRIu64 " boundary loops; %" PRIu64
               " of %" PRIu64 " tetrahedra left\n",
               alpha, report.faces, report.euler, report.boundary_loops, after, before);
    } else {
        printf("alpha %g: %s: %s\n", alpha, isopeel_status_name(status), isopeel_context_message(context));
    }
    isopeel_complex_free(candidates);
    isopeel_mesh_free(mesh);
    return status;
}

int main(void) {
    static struct sample samples[RINGS * AROUND];
    sample_torus(samples);
    isopeel_points points;
    isopeel_points_init(&points, sizeof points, ISOPEEL_F64, samples[0].position, RINGS * AROUND);
    points.position_stride = sizeof(struct sample);

    isopeel_context *context;
    if (isopeel_context_new(&context) != ISOPEEL_OK) return EXIT_FAILURE;
    isopeel_geometry *geometry;
    isopeel_status status = isopeel_build(context, &points, NULL, &geometry);
    if (status != ISOPEEL_OK) fprintf(stderr, "%s\n", isopeel_context_message(context));

    if (status == ISOPEEL_OK) {
        // Out of range, too small for any face, too small to close, and two that suit.
        const double alphas[] = {0, 0.001, 0.045, 0.1, 0.15};
        for (size_t i = 0; i < sizeof alphas / sizeof *alphas; i++) status = try_alpha(context, geometry, alphas[i]);
    }
    isopeel_geometry_free(geometry);
    isopeel_context_free(context);
    return status == ISOPEEL_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
