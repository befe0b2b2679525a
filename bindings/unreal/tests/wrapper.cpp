// The C++ headers in a module of the user's, which has exceptions on and sees the engine's macros first.

#include "expect.hpp"

#include "CoreMinimal.h"

#include <isopeel_tiles.hpp>

template <class Call> static bool is_cancelled(Call call) {
    try {
        call();
        return false;
    } catch (const isopeel::Error &error) {
        return error.status() == ISOPEEL_ERROR_CANCELLED;
    }
}

int main() {
    isopeel::Context context;
    const isopeel::Mesh mesh = isopeel::reconstruct(context, sphere(500));
    // The macro is still the engine's.
    check(mesh.faces().size() == 996);
    EXPECT(!is_cancelled([&] { mesh.validate(context); }));
    context.cancel();
    EXPECT(is_cancelled([&] { mesh.validate(context); }));
    EXPECT(is_cancelled([&] { context.throw_if_failed(isopeel_mesh_check(context.get(), mesh.get())); }));
}
