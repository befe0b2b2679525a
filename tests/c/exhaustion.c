// The host takes all the memory that the system gives, and hands it back a megabyte at a time. Each call returns a
// status, until one succeeds. Run it under a limit, such as `ulimit -d 1000000`.

#include "check.h"

int main(void) {
    static void *blocks[4096];
    isopeel_context *context = new_context(2);
    isopeel_points points = torus(200);
    isopeel_mesh *mesh;
    size_t held = 0, refusals = 0;
    while ((blocks[held] = malloc(1 << 20))) CHECK(++held < LENGTH(blocks));

    isopeel_status status;
    do {
        CHECK(held > 0);
        free(blocks[--held]);
        status = isopeel_reconstruct(context, &points, NULL, &mesh);
    } while (status == ISOPEEL_ERROR_OUT_OF_MEMORY && ++refusals);
    OK(status);
    CHECK(refusals > 16 && report_of(context, mesh).faces == 2 * points.count);
}
