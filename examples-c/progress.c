// Progress and cancel from another thread. A worker meshes a terrain while the main thread polls, as a
// user interface would on each frame. The first run is cancelled, and the second runs to its end.
//
//   ./progress [POINTS_ON_A_SIDE]

#define _POSIX_C_SOURCE 200809L

#include <inttypes.h>
#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include <isopeel.h>

struct job {
    isopeel_context *context;
    isopeel_points points;
    isopeel_mesh *mesh;
    isopeel_status status;
    atomic_int done;
};

static void *work(void *argument) {
    struct job *job = argument;
    job->status = isopeel_reconstruct(job->context, &job->points, NULL, &job->mesh);
    job->done = 1;
    return NULL;
}

// Runs the job on a thread of its own, and cancels it once the share `patience` of it is done.
static isopeel_status run(struct job *job, float patience) {
    static const char *const names[] = {"idle", "read", "build", "filter", "peel", "extract", "write"};
    pthread_t worker;
    job->done = 0;
    if (pthread_create(&worker, NULL, work, job) != 0) return ISOPEEL_ERROR_OUT_OF_MEMORY;

    for (uint32_t shown = ISOPEEL_STAGE_IDLE; !job->done;) {
        uint32_t stage;
        float fraction;
        isopeel_context_progress(job->context, &stage, &fraction);
        if (stage != shown && stage != ISOPEEL_STAGE_IDLE && stage <= ISOPEEL_STAGE_WRITE) {
            printf("%3.0f%% %s\n", 100.0 * fraction, names[stage]);
            shown = stage;
        }
        if (fraction >= patience) isopeel_context_cancel(job->context);
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    }
    pthread_join(worker, NULL);

    // A cancel holds until it is cleared, so one that comes just before the call starts is not lost.
    isopeel_context_resume(job->context);
    uint64_t faces = 0;
    if (job->status == ISOPEEL_OK) job->status = isopeel_mesh_faces(job->context, job->mesh, NULL, &faces);
    printf("%s: %" PRIu64 " faces\n", isopeel_status_name(job->status), faces);
    isopeel_mesh_free(job->mesh);
    return job->status;
}

int main(int argc, char **argv) {
    size_t side = argc > 1 ? strtoul(argv[1], NULL, 10) : 600;
    struct job job = {0};
    float(*terrain)[3] = calloc(side * side, sizeof *terrain);
    if (!terrain || isopeel_context_new(&job.context) != ISOPEEL_OK) {
        free(terrain);
        return EXIT_FAILURE;
    }
    for (size_t i = 0; i < side * side; i++) {
        terrain[i][0] = (float)(i % side);
        terrain[i][1] = (float)(i / side);
        terrain[i][2] = 5 * sinf(terrain[i][0] / 30) * cosf(terrain[i][1] / 40);
    }
    isopeel_points_init(&job.points, sizeof job.points, ISOPEEL_F32, terrain, side * side);

    run(&job, 0.1f);
    isopeel_status status = run(&job, INFINITY);

    isopeel_context_free(job.context);
    free(terrain);
    return status == ISOPEEL_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
