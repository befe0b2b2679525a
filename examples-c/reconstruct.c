// The one call: points in, vertices and faces out.
//
//   cargo build --release
//   cc examples-c/reconstruct.c -Iinclude -Ltarget/release -lisopeel -lm -o reconstruct
//   LD_LIBRARY_PATH=target/release ./reconstruct [POINTS]

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <isopeel.h>

// Spreads points evenly over the unit sphere, along a spiral that turns by the golden angle.
static void sample_sphere(float *xyz, size_t count) {
    for (size_t i = 0; i < count; i++) {
        double z = 1 - (2.0 * (double)i + 1) / (double)count, radius = sqrt(1 - z * z);
        double angle = 2.399963229728653 * (double)i;
        xyz[3 * i] = (float)(radius * cos(angle));
        xyz[3 * i + 1] = (float)(radius * sin(angle));
        xyz[3 * i + 2] = (float)z;
    }
}

// Copies the mesh into arrays of our own, and prints the volume that it encloses.
static isopeel_status print_mesh(isopeel_context *context, const isopeel_mesh *mesh) {
    isopeel_report report;
    isopeel_report_init(&report, sizeof report);
    isopeel_status status = isopeel_mesh_report(context, mesh, &report);
    if (status != ISOPEEL_OK) return status;

    double(*vertices)[3] = malloc(report.vertices * sizeof *vertices);
    uint32_t(*faces)[3] = malloc(report.faces * sizeof *faces);
    isopeel_buffer buffer;
    isopeel_buffer_init(&buffer, sizeof buffer, ISOPEEL_F64, vertices, report.vertices);
    status = isopeel_mesh_vertices(context, mesh, &buffer, NULL);
    isopeel_buffer_init(&buffer, sizeof buffer, ISOPEEL_U32, faces, report.faces);
    if (status == ISOPEEL_OK) status = isopeel_mesh_faces(context, mesh, &buffer, NULL);

    if (status == ISOPEEL_OK) {
        double volume = 0;
        for (uint64_t i = 0; i < report.faces; i++) {
            const double *a = vertices[faces[i][0]], *b = vertices[faces[i][1]], *c = vertices[faces[i][2]];
            for (int x = 0, y = 1, z = 2; x < 3; x++, y = z, z = (z + 1) % 3) {
                volume += a[x] * (b[y] * c[z] - b[z] * c[y]) / 6;
            }
        }
        printf("%" PRIu64 " faces, enclosing a volume of %.2f\n", report.faces, volume);
    }
    free(vertices);
    free(faces);
    return status;
}

int main(int argc, char **argv) {
    size_t count = argc > 1 ? strtoul(argv[1], NULL, 10) : 5000;
    float *xyz = calloc(count, 3 * sizeof *xyz);
    isopeel_context *context;
    if (!xyz || isopeel_context_new(&context) != ISOPEEL_OK) {
        free(xyz);
        return EXIT_FAILURE;
    }
    sample_sphere(xyz, count);

    isopeel_points points;
    isopeel_points_init(&points, sizeof points, ISOPEEL_F32, xyz, count);
    isopeel_mesh *mesh;
    isopeel_status status = isopeel_reconstruct(context, &points, NULL, &mesh);
    if (status == ISOPEEL_OK) status = print_mesh(context, mesh);
    if (status != ISOPEEL_OK) fprintf(stderr, "%s: %s\n", isopeel_status_name(status), isopeel_context_message(context));

    isopeel_mesh_free(mesh);
    isopeel_context_free(context);
    free(xyz);
    return status == ISOPEEL_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
