// Traps, flush-to-zero and other rounding modes change no triangle, and are as the host left them.

#define _GNU_SOURCE

#include <fenv.h>

#include "check.h"

#ifdef __SSE2__
#include <xmmintrin.h>
static unsigned control(void) { return _mm_getcsr(); }
static void set_control(unsigned bits) { _mm_setcsr(bits); }
static void flush_to_zero(void) { set_control(control() | 0x8040); }
#elif defined(__aarch64__) && defined(__GNUC__) && !defined(__clang__)
static unsigned control(void) { return __builtin_aarch64_get_fpcr(); }
static void set_control(unsigned bits) { __builtin_aarch64_set_fpcr(bits); }
static void flush_to_zero(void) { set_control(control() | 1u << 24); }
#else
static unsigned control(void) { return 0; }
static void set_control(unsigned bits) { (void)bits; }
static void flush_to_zero(void) {}
#endif

static void trap_everything(void) {
#ifdef __GLIBC__
    feenableexcept(FE_ALL_EXCEPT);
#endif
}

static void round_up(void) { fesetround(FE_UPWARD); }
static void round_down(void) { fesetround(FE_DOWNWARD); }
static void round_to_zero(void) { fesetround(FE_TOWARDZERO); }

static void (*const STATES[])(void) = {trap_everything, flush_to_zero, round_up, round_down, round_to_zero};

// The hash of the mesh, and of its vertices as floats, whose rounding is arithmetic too.
static uint64_t fingerprint(isopeel_context *context, const isopeel_points *points, const isopeel_options *options) {
    isopeel_mesh *mesh;
    uint32_t (*rounded)[3];
    uint64_t count, sum = 0;
    OK(isopeel_reconstruct(context, points, options, &mesh));
    FETCH(rounded, count, ISOPEEL_F32, isopeel_mesh_vertices, context, mesh);
    for (uint64_t i = 0; i < count; i++) sum += rounded[i][0];
    free(rounded);
    return sum + take_hash(context, mesh);
}

static void no_state_matters(const isopeel_points *points, uint32_t method) {
    isopeel_options options = with_method(method);
    for (size_t state = 0; state < LENGTH(STATES); state++) {
        isopeel_context *context = new_context(1 + (uint32_t)(state + method) % 2);
        static uint64_t expected;
        if (state == 0) expected = fingerprint(context, points, &options);

        feclearexcept(FE_ALL_EXCEPT);
        unsigned usual = control();
        STATES[state]();
        unsigned before = control();
        int rounding = fegetround();
        CHECK(fingerprint(context, points, &options) == expected);
        CHECK(control() == before && fegetround() == rounding && !fetestexcept(FE_ALL_EXCEPT));
        fesetenv(FE_DFL_ENV);
        // MinGW's fesetenv() leaves flush-to-zero on.
        set_control(usual);
        isopeel_context_free(context);
    }
}

int main(void) {
    // A lathed torus is full of ties, which any change in rounding would break the other way.
    isopeel_points points = shaken_torus(20, 0);
    for (size_t i = 0; i < LENGTH(METHODS); i++) no_state_matters(&points, METHODS[i]);

    // Subnormal floats, which flush-to-zero would read as one point.
    float *tiny = malloc(3 * points.count * sizeof *tiny);
    for (uint64_t i = 0; i < 3 * points.count; i++) tiny[i] = (float)(((const double *)points.positions)[i] * 1e-39);
    isopeel_points subnormal;
    OK(isopeel_points_init(&subnormal, sizeof subnormal, ISOPEEL_F32, tiny, points.count));
    no_state_matters(&subnormal, ISOPEEL_METHOD_AUTO);
    free(tiny);
    free_points(points);
}
