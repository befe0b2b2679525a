// Meshes a sphere in tiles, with one tile's state in a handle at a time. A real program would keep the points
// and the saved tiles on a disk, or send each job to another machine.
//
//     tiles POINTS TILES

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <isopeel.h>

typedef double xyz[3];

typedef struct {
    void *data;
    uint64_t size;
} bytes;

static isopeel_context *context;

static void check(isopeel_status status) {
    if (status == ISOPEEL_OK) return;
    fprintf(stderr, "%s: %s\n", isopeel_status_name(status), isopeel_context_message(context));
    exit(EXIT_FAILURE);
}

static void *allocate(uint64_t count, size_t size) {
    void *memory = calloc((size_t)count + 1, size);
    if (!memory) check(ISOPEEL_ERROR_OUT_OF_MEMORY);
    return memory;
}

static isopeel_buffer room(uint32_t type, size_t item_size, uint64_t count) {
    isopeel_buffer buffer;
    check(isopeel_buffer_init(&buffer, sizeof buffer, type, allocate(count, item_size), count));
    return buffer;
}

static bytes job_of(const isopeel_join *join, uint32_t tile) {
    uint64_t size;
    check(isopeel_join_job(context, join, tile, NULL, &size));
    isopeel_buffer buffer = room(ISOPEEL_U8, 1, size);
    check(isopeel_join_job(context, join, tile, &buffer, NULL));
    return (bytes){buffer.data, size};
}

typedef isopeel_status tile_bytes(isopeel_context *, const isopeel_tile *, const isopeel_buffer *, uint64_t *);

static bytes bytes_of(const isopeel_tile *tile, tile_bytes *give) {
    uint64_t size;
    check(give(context, tile, NULL, &size));
    isopeel_buffer buffer = room(ISOPEEL_U8, 1, size);
    check(give(context, tile, &buffer, NULL));
    return (bytes){buffer.data, size};
}

// Meshes the points that the job wants. With many tiles, sort the cloud by isopeel_layout_locate() first, and
// look only at the tile itself and its isopeel_join_neighbors().
static isopeel_tile *mesh(bytes job, const isopeel_points *cloud) {
    isopeel_buffer wanted = room(ISOPEEL_U8, 1, cloud->count);
    check(isopeel_job_wants(context, job.data, job.size, cloud, &wanted, NULL));
    xyz *positions = allocate(cloud->count, sizeof *positions);
    uint64_t *ids = allocate(cloud->count, sizeof *ids), count = 0;
    for (uint64_t id = 0; id < cloud->count; id++) {
        if (!((uint8_t *)wanted.data)[id]) continue;
        for (int axis = 0; axis < 3; axis++) positions[count][axis] = ((const double *)cloud->positions)[3 * id + axis];
        ids[count++] = id;
    }
    isopeel_points points;
    isopeel_tile *tile;
    check(isopeel_points_init(&points, sizeof points, ISOPEEL_F64, positions, count));
    check(isopeel_tile_mesh(context, job.data, job.size, &points, ids, &tile));
    free(wanted.data);
    free(positions);
    free(ids);
    return tile;
}

// Carries out one job, and gives the number of faces that it finished.
static uint64_t work(isopeel_join *join, uint32_t index, uint32_t step, bytes *saved, const isopeel_points *cloud) {
    bytes job = job_of(join, index);
    isopeel_tile *before = NULL, *after = NULL;
    isopeel_piece *piece = NULL;
    uint64_t faces = 0;
    if (step != ISOPEEL_STEP_MESH) check(isopeel_tile_load(context, saved->data, saved->size, &before));

    if (step == ISOPEEL_STEP_FINISH) {
        check(isopeel_tile_finish(context, before, job.data, job.size, &piece));
        check(isopeel_piece_faces(context, piece, NULL, &faces));
    } else {
        if (step == ISOPEEL_STEP_MESH) after = mesh(job, cloud);
        if (step == ISOPEEL_STEP_REVISE) check(isopeel_tile_revise(context, before, job.data, job.size, &after));
        bytes summary = bytes_of(after, isopeel_tile_summary);
        check(isopeel_join_accept(context, join, summary.data, summary.size));
        free(summary.data);
        free(saved->data);
        *saved = bytes_of(after, isopeel_tile_save);
    }
    isopeel_piece_free(piece);
    isopeel_tile_free(before);
    isopeel_tile_free(after);
    free(job.data);
    return faces;
}

int main(int argc, char **argv) {
    uint64_t count = argc > 1 ? strtoull(argv[1], NULL, 10) : 100000;
    uint32_t tiles = argc > 2 ? (uint32_t)strtoul(argv[2], NULL, 10) : 8;
    check(isopeel_context_new(&context));
    xyz *positions = allocate(count, sizeof *positions);
    for (uint64_t i = 0; i < count; i++) {
        double z = 1 - (2 * (double)i + 1) / (double)count, angle = 2.399963229728653 * (double)i;
        positions[i][0] = sqrt(1 - z * z) * cos(angle);
        positions[i][1] = sqrt(1 - z * z) * sin(angle);
        positions[i][2] = z;
    }
    isopeel_points cloud, sample;
    check(isopeel_points_init(&cloud, sizeof cloud, ISOPEEL_F64, positions, count));
    check(isopeel_points_init(&sample, sizeof sample, ISOPEEL_F64, positions, count / 10));
    sample.position_stride = 10 * sizeof *positions;

    isopeel_join *join;
    check(isopeel_join_new(context, &sample, tiles, NULL, &join));
    bytes *saved = allocate(tiles, sizeof *saved);
    isopeel_buffer pending = room(ISOPEEL_U32, 2 * sizeof(uint32_t), tiles);
    uint32_t(*jobs)[2] = pending.data;
    uint64_t faces = 0, due;
    do {
        check(isopeel_join_pending(context, join, &pending, &due));
        for (uint64_t i = 0; i < due; i++) faces += work(join, jobs[i][0], jobs[i][1], &saved[jobs[i][0]], &cloud);
    } while (jobs[0][1] != ISOPEEL_STEP_FINISH);

    isopeel_report report;
    check(isopeel_report_init(&report, sizeof report));
    check(isopeel_join_report(context, join, &report));
    printf("%llu faces in %u pieces, %s\n", (unsigned long long)faces, tiles, report.watertight ? "watertight" : "open");

    for (uint32_t tile = 0; tile < tiles; tile++) free(saved[tile].data);
    free(saved);
    free(jobs);
    free(positions);
    isopeel_join_free(join);
    isopeel_context_free(context);
    return EXIT_SUCCESS;
}
