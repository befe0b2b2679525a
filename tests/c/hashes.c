// Prints a hash of the mesh that each method makes of each cloud. scripts/test-cross compares platforms by it.

#include <inttypes.h>

#include "check.h"

static void print_hashes(const char *name, isopeel_points points) {
    isopeel_context *context = new_context(2);
    for (size_t i = 0; i < LENGTH(METHODS); i++) {
        isopeel_options options = with_method(METHODS[i]);
        printf("%s, method %d: %016" PRIx64 "\n", name, (int)METHODS[i], hash_of(context, &points, &options));
    }
    isopeel_context_free(context);
    free_points(points);
}

// A noisy half of a torus, seen from above, closed and finished.
static void print_finished_scan(isopeel_points points) {
    isopeel_context *context = new_context(2);
    isopeel_options options = with_method(ISOPEEL_METHOD_AUTO);
    isopeel_finish_options steps = {.struct_size = sizeof steps, .sharpen = 1, .smooth_caps = 1, .max_faces = 1000};
    isopeel_mesh *mesh, *finished;
    points.count /= 2;
    options.has_viewpoint = options.watertight = 1;
    options.viewpoint[2] = 9;
    OK(isopeel_reconstruct(context, &points, &options, &mesh));
    CHECK(report_of(context, mesh).points_fused > 0);
    OK(isopeel_mesh_finish(context, mesh, &steps, &finished));
    printf("scan: %016" PRIx64 "\n", take_hash(context, mesh));
    printf("finished scan: %016" PRIx64 "\n", take_hash(context, finished));
    isopeel_context_free(context);
}

int main(void) {
    print_hashes("even", torus(40));
    print_hashes("full of ties", shaken_torus(40, 0));
    print_hashes("uneven", shaken_torus(40, 3));

    isopeel_points open = torus(40);
    open.count /= 2;
    print_hashes("open", open);

    isopeel_points noisy = torus(80);
    uint64_t seed = 2;
    for (uint64_t i = 0; i < 3 * noisy.count; i++) ((double *)noisy.positions)[i] += 0.05 * jitter(&seed);
    print_finished_scan(noisy);
    print_hashes("noisy", noisy);
}
