// Files from a path and from memory. Run in an empty folder.
//
//   files [absent]    with the argument, the library must say that it has no formats

#include "check.h"

static isopeel_context *context;

static isopeel_points points_of(const isopeel_cloud *cloud) {
    isopeel_points points;
    OK(isopeel_points_init(&points, sizeof points, 0, NULL, 0));
    OK(isopeel_cloud_points(context, cloud, 1, &points));
    return points;
}

static void read_options_settle_an_ambiguous_table(void) {
    const char table[] = "9;9;9;9;9;9;9\n7;1,5;2;3;255;0;10\n8;4;5;6,25;0;255;20\n";
    isopeel_read_options options;
    OK(isopeel_read_options_init(&options, sizeof options));
    options.format = "text";
    options.columns = "_,x,y,z,r,g,b";
    options.decimal_mark = ',';
    options.skip_lines = 1;

    isopeel_cloud *cloud;
    xyz *positions;
    uint8_t (*colors)[3];
    uint64_t count;
    OK(isopeel_read_memory(context, table, strlen(table), &options, &cloud));
    FETCH(positions, count, ISOPEEL_F64, isopeel_cloud_positions, context, cloud);
    CHECK(count == 2 && positions[0][0] == 1.5 && positions[1][2] == 6.25);
    FETCH(colors, count, ISOPEEL_U8, isopeel_cloud_colors, context, cloud);
    CHECK(count == 2 && colors[0][0] == 255 && colors[1][2] == 20 && !points_of(cloud).normals);
    isopeel_cloud_free(cloud);

    options.skip_colors = 1;
    OK(isopeel_read_memory(context, table, strlen(table), &options, &cloud));
    OK(isopeel_cloud_colors(context, cloud, NULL, &count));
    CHECK(count == 0);
    isopeel_cloud_free(cloud);

    options.name = "table.csv";
    RETURNS(ISOPEEL_ERROR_FORMAT, isopeel_read_memory(context, table, 0, &options, &cloud));
    SAYS("table.csv");

    options.format = "doc";
    RETURNS(ISOPEEL_ERROR_INVALID_ARGUMENT, isopeel_read_memory(context, table, strlen(table), &options, &cloud));
    SAYS("doc");
    free(positions), free(colors);
}

static void a_mesh_comes_back_with_its_colors_and_normals(const isopeel_points *points, isopeel_mesh *mesh) {
    uint8_t (*colors)[3] = calloc(points->count, sizeof *colors), (*read)[3], *bytes;
    for (uint64_t i = 0; i < points->count; i++) colors[i][1] = ((const double *)points->positions)[3 * i] > 0 ? 200 : 50;
    isopeel_write_options options;
    OK(isopeel_write_options_init(&options, sizeof options));
    options.colors = colors[0];
    options.color_count = points->count;
    options.with_normals = 1;
    const char *paths[] = {"t\xc3\xb6rus.ply", "t\xc3\xb6rus.ply"};
    OK(isopeel_write_file(context, mesh, paths[0], &options));

    isopeel_cloud *cloud;
    xyz *positions, *normals;
    uint64_t count;
    OK(isopeel_read_files(context, paths, 2, NULL, &cloud));
    FETCH(positions, count, ISOPEEL_F64, isopeel_cloud_positions, context, cloud);
    FETCH(normals, count, ISOPEEL_F64, isopeel_cloud_normals, context, cloud);
    FETCH(read, count, ISOPEEL_U8, isopeel_cloud_colors, context, cloud);
    CHECK(count == 2 * points->count);
    for (uint64_t i = 0; i < count; i++) {
        CHECK(read[i][1] == (positions[i][0] > 0 ? 200 : 50) && fabs(normals[i][2] - positions[i][2] / 0.35) < 0.2);
    }
    isopeel_cloud_free(cloud);

    isopeel_buffer buffer;
    RETURNS(ISOPEEL_ERROR_INVALID_ARGUMENT, isopeel_write_memory(context, mesh, &options, NULL, &count));
    options.format = "ply";
    OK(isopeel_write_memory(context, mesh, &options, NULL, &count));
    OK(isopeel_buffer_init(&buffer, sizeof buffer, ISOPEEL_U8, bytes = malloc(count), count));
    OK(isopeel_write_memory(context, mesh, &options, &buffer, NULL));
    OK(isopeel_read_memory(context, bytes, count, NULL, &cloud));
    isopeel_points again = points_of(cloud);
    CHECK(again.normals && again.normal_type == ISOPEEL_F32);
    again.normals = NULL;
    CHECK(hash_of(context, &again, NULL) == hash_of(context, points, NULL));
    isopeel_cloud_free(cloud);

    RETURNS(ISOPEEL_ERROR_FORMAT, isopeel_read_memory(context, bytes, 1000, NULL, &cloud));
    OK(isopeel_context_set_memory_limit(context, 1));
    options.with_normals = 0;
    RETURNS(ISOPEEL_ERROR_OUT_OF_MEMORY, isopeel_write_memory(context, mesh, &options, &buffer, NULL));
    OK(isopeel_context_set_memory_limit(context, 0));
    free(colors), free(read), free(bytes), free(positions), free(normals);
}

static void a_format_that_spoils_map_coordinates_leaves_a_warning(void) {
    const xyz corners[] = {{4e6, 5e6, 0}, {4e6 + 0.01, 5e6, 0}, {4e6, 5e6 + 0.01, 0}};
    isopeel_points points;
    isopeel_mesh *mesh;
    OK(isopeel_points_init(&points, sizeof points, ISOPEEL_F64, corners, 3));
    OK(isopeel_reconstruct(context, &points, NULL, &mesh));
    OK(isopeel_write_file(context, mesh, "far.stl", NULL));
    SAYS("32");
    OK(isopeel_write_file(context, mesh, "far.ply", NULL));
    CHECK(*isopeel_context_message(context) == '\0');
    isopeel_mesh_free(mesh);
}

int main(int argc, char **argv) {
    context = new_context(2);
    isopeel_points points = torus(24);
    isopeel_mesh *mesh;
    isopeel_cloud *cloud;
    const char *missing = "missing.ply";
    OK(isopeel_reconstruct(context, &points, NULL, &mesh));
    if (argc > 1 && strcmp(argv[1], "absent") == 0) {
        RETURNS(ISOPEEL_ERROR_UNSUPPORTED, isopeel_read_files(context, &missing, 1, NULL, &cloud));
        RETURNS(ISOPEEL_ERROR_UNSUPPORTED, isopeel_write_file(context, mesh, "torus.ply", NULL));
        SAYS("without file formats");
    } else {
        RETURNS(ISOPEEL_ERROR_IO, isopeel_read_files(context, &missing, 1, NULL, &cloud));
        SAYS(missing);
        RETURNS(ISOPEEL_ERROR_INVALID_ARGUMENT, isopeel_read_files(context, NULL, 1, NULL, &cloud));
        RETURNS(ISOPEEL_ERROR_INVALID_ARGUMENT, isopeel_write_file(context, mesh, NULL, NULL));
        RETURNS(ISOPEEL_ERROR_IO, isopeel_write_file(context, mesh, "no/such/folder.ply", NULL));
        read_options_settle_an_ambiguous_table();
        a_mesh_comes_back_with_its_colors_and_normals(&points, mesh);
        a_format_that_spoils_map_coordinates_leaves_a_warning();
    }
    isopeel_mesh_free(mesh);
    free_points(points);
    isopeel_context_free(context);
}
