// Several host threads reconstruct at once, filter one geometry, and share one complex.

#define _POSIX_C_SOURCE 200809L

#include <pthread.h>

#include "check.h"

enum { HOSTS = LENGTH(METHODS) };

static isopeel_points points;
static isopeel_geometry *geometry;
static isopeel_complex *shared;
static uint64_t expected[ISOPEEL_METHOD_SKIN + 1];
static pthread_barrier_t together;

static uint64_t peel_and_hash(isopeel_context *context, isopeel_complex *candidates) {
    isopeel_mesh *mesh;
    OK(isopeel_peel(context, candidates));
    OK(isopeel_extract(context, candidates, NULL, &mesh));
    return take_hash(context, mesh);
}

static void *host(void *argument) {
    const uint32_t *method = argument;
    isopeel_context *context = new_context(1 + *method % 3);
    isopeel_options options = with_method(*method);

    pthread_barrier_wait(&together);
    CHECK(hash_of(context, &points, &options) == expected[*method]);

    // All but one of them want the triangulation, which does not exist yet.
    isopeel_complex *candidates;
    pthread_barrier_wait(&together);
    OK(isopeel_filter(context, geometry, &options, &candidates));
    CHECK(peel_and_hash(context, candidates) == expected[*method]);
    isopeel_complex_free(candidates);

    pthread_barrier_wait(&together);
    CHECK(peel_and_hash(context, shared) == expected[ISOPEEL_METHOD_PEEL]);
    isopeel_context_free(context);
    return NULL;
}

int main(void) {
    isopeel_context *context = new_context(1);
    points = torus(32);
    for (size_t i = 0; i < HOSTS; i++) {
        isopeel_options options = with_method(METHODS[i]);
        expected[METHODS[i]] = hash_of(context, &points, &options);
    }
    isopeel_options peel = with_method(ISOPEEL_METHOD_PEEL);
    OK(isopeel_build(context, &points, NULL, &geometry));
    OK(isopeel_filter(context, geometry, &peel, &shared));
    isopeel_geometry_free(geometry);
    OK(isopeel_build(context, &points, NULL, &geometry));

    pthread_t hosts[HOSTS];
    CHECK(pthread_barrier_init(&together, NULL, HOSTS) == 0);
    for (size_t i = 0; i < HOSTS; i++) CHECK(pthread_create(&hosts[i], NULL, host, (void *)&METHODS[i]) == 0);
    for (size_t i = 0; i < HOSTS; i++) CHECK(pthread_join(hosts[i], NULL) == 0);

    isopeel_complex_free(shared);
    isopeel_geometry_free(geometry);
    isopeel_context_free(context);
    free_points(points);
}
