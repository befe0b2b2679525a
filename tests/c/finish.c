// Finishing: in a library that has it, or with the argument "absent" in one that does not.

#include "check.h"

int main(int argc, char **argv) {
    // A square of four faces around its middle.
    const double xyz[] = {0, 0, 0, 2, 0, 0, 2, 2, 0, 0, 2, 0, 1, 1, 0};
    const uint8_t colors[15] = {0};
    uint32_t faces[] = {0, 1, 4, 1, 2, 4, 2, 3, 4, 3, 0, 4}, budget = 2;
    uint64_t count;
    isopeel_context *context;
    isopeel_points points;
    isopeel_finish_options options;
    isopeel_mesh *mesh, *made, *levels[2];
    CHECK(argc == 2 && isopeel_context_new(&context) == ISOPEEL_OK);
    isopeel_points_init(&points, sizeof points, ISOPEEL_F64, xyz, 5);
    isopeel_finish_options_init(&options, sizeof options);
    OK(isopeel_mesh_new(context, &points, faces, 4, &mesh));
    CHECK(isopeel_mesh_wedge_vertices(context, mesh, NULL, &count) == ISOPEEL_OK && count == 5);
    CHECK(isopeel_mesh_pixels(context, mesh, NULL, &count) == ISOPEEL_OK && count == 0);

    CHECK(isopeel_mesh_new(context, &points, NULL, 4, &made) == ISOPEEL_ERROR_INVALID_ARGUMENT && !made);
    faces[11] = 5;
    CHECK(isopeel_mesh_new(context, &points, faces, 4, &made) == ISOPEEL_ERROR_INVALID_MESH && !made);
    SAYS("corner 5 of face 3");

    if (strcmp(argv[1], "absent") == 0) {
        CHECK(isopeel_mesh_finish(context, mesh, &options, &made) == ISOPEEL_ERROR_UNSUPPORTED && !made);
        RETURNS(ISOPEEL_ERROR_UNSUPPORTED, isopeel_mesh_texture(context, mesh, 16, &points, colors, &made));
    } else {
        OK(isopeel_mesh_levels(context, mesh, NULL, &budget, 1, levels));
        CHECK(isopeel_mesh_faces(context, levels[0], NULL, &count) == ISOPEEL_OK && count == 4);
        CHECK(isopeel_mesh_faces(context, levels[1], NULL, &count) == ISOPEEL_OK && count == 2);
        RETURNS(ISOPEEL_ERROR_INVALID_ARGUMENT, isopeel_mesh_texture(context, levels[1], 16, &points, NULL, &made));
        OK(isopeel_mesh_texture(context, levels[1], 16, &points, colors, &made));
        CHECK(isopeel_mesh_pixels(context, made, NULL, &count) == ISOPEEL_OK && count == 256);
        CHECK(isopeel_mesh_wedge_coordinates(context, made, NULL, &count) == ISOPEEL_OK && count == 4);
        isopeel_mesh_free(made);
        isopeel_mesh_free(levels[0]);
        isopeel_mesh_free(levels[1]);

        options.tolerance = -1;
        RETURNS(ISOPEEL_ERROR_INVALID_ARGUMENT, isopeel_mesh_levels(context, mesh, &options, &budget, 1, levels));
        CHECK(!levels[0] && !levels[1] && strstr(isopeel_context_message(context), "tolerance"));
        RETURNS(ISOPEEL_ERROR_INVALID_ARGUMENT, isopeel_mesh_finish(context, mesh, NULL, NULL));
    }
    isopeel_mesh_free(mesh);
    isopeel_context_free(context);
    return 0;
}
