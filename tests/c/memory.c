// When memory or threads run out, by our limit or the system's, a call returns and the process lives.
//
//   memory [AROUND METHOD]    tries the system's limits on a larger torus

#define _GNU_SOURCE

#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"

static void our_limit_fails_calls_cleanly_and_forgets_them(uint32_t method) {
    isopeel_context *context = new_context(2);
    isopeel_points points = torus(24);
    isopeel_options options = with_method(method);
    uint64_t expected = hash_of(context, &points, &options), limit = 10000;

    isopeel_mesh *mesh;
    for (;; limit += limit / 2) {
        OK(isopeel_context_set_memory_limit(context, limit));
        isopeel_status status = isopeel_reconstruct(context, &points, &options, &mesh);
        if (status == ISOPEEL_OK) break;
        RETURNS(ISOPEEL_ERROR_OUT_OF_MEMORY, status);
        SAYS("memory limit");
    }
    CHECK(limit > sizeof(xyz) * points.count && take_hash(context, mesh) == expected);

    OK(isopeel_context_set_memory_limit(context, 1));
    RETURNS(ISOPEEL_ERROR_OUT_OF_MEMORY, isopeel_reconstruct(context, &points, &options, &mesh));
    SAYS(": 0 are in use");
    free_points(points);
    isopeel_context_free(context);
}

static rlim_t address_space(void) {
    unsigned long pages;
    FILE *file = fopen("/proc/self/statm", "r");
    CHECK(file && fscanf(file, "%lu", &pages) == 1);
    fclose(file);
    return pages * (rlim_t)sysconf(_SC_PAGESIZE);
}

// The status of a reconstruction in a child process that has `room` bytes of address space to spare.
static isopeel_status within(rlim_t room, const isopeel_points *points, uint32_t method) {
    enum { SURVIVED = 100 };
    pid_t child = fork();
    if (child == 0) {
        isopeel_context *context = new_context(2);
        isopeel_options options = with_method(method);
        isopeel_mesh *mesh;
        rlim_t limit = address_space() + room;
        CHECK(setrlimit(RLIMIT_AS, &(struct rlimit){limit, limit}) == 0);
        isopeel_status status = isopeel_reconstruct(context, points, &options, &mesh);
        CHECK(status != ISOPEEL_OK || report_of(context, mesh).faces == 2 * points->count);
        _exit(SURVIVED + status);
    }
    int result;
    CHECK(waitpid(child, &result, 0) == child && WIFEXITED(result) && WEXITSTATUS(result) >= SURVIVED);
    return WEXITSTATUS(result) - SURVIVED;
}

static void the_systems_limit_gives_a_status(size_t around, uint32_t method) {
    isopeel_points points = torus(around);
    RETURNS(ISOPEEL_ERROR_OUT_OF_MEMORY, within(0, &points, method));
    isopeel_status status;
    for (rlim_t room = 1 << 16; (status = within(room, &points, method)) != ISOPEEL_OK; room += room / 7) {
        RETURNS(ISOPEEL_ERROR_OUT_OF_MEMORY, status);
    }
    free_points(points);
}

// The library's threads start through this, which refuses them past a count as `ulimit -u` would.
static atomic_int threads_left = 1 << 30, threads_refused;

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*start)(void *), void *argument) {
    if (threads_left-- <= 0) {
        threads_refused++;
        return EAGAIN;
    }
    int (*real)(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);
    *(void **)&real = dlsym(RTLD_NEXT, "pthread_create");
    return real(thread, attributes, start, argument);
}

static void refused_threads_only_slow_a_call(void) {
    isopeel_context *context = new_context(1);
    isopeel_points points = torus(24);
    threads_left = 0;
    uint64_t expected = hash_of(context, &points, NULL);
    CHECK(threads_refused == 0);

    OK(isopeel_context_set_threads(context, 8));
    for (int allowed = 0; allowed < 8; allowed++) {
        threads_left = allowed;
        threads_refused = 0;
        CHECK(hash_of(context, &points, NULL) == expected && threads_refused > 0);
    }
    free_points(points);
    isopeel_context_free(context);
}

int main(int argc, char **argv) {
    if (argc == 3) {
        the_systems_limit_gives_a_status(strtoul(argv[1], NULL, 10), (uint32_t)strtoul(argv[2], NULL, 10));
        return 0;
    }
    // These come first, while the heap has no freed room in which a child could work unnoticed.
    the_systems_limit_gives_a_status(200, ISOPEEL_METHOD_AUTO);
    the_systems_limit_gives_a_status(80, ISOPEEL_METHOD_PEEL);
    for (size_t i = 0; i < LENGTH(METHODS); i++) our_limit_fails_calls_cleanly_and_forgets_them(METHODS[i]);
    refused_threads_only_slow_a_call();
}
