// isopeel for C++17: move-only owners over the C API in isopeel.h, which documents every call and field.
// Licence: MIT OR Apache-2.0.
//
//   isopeel::Context context;
//   isopeel::Mesh mesh = isopeel::reconstruct(context, isopeel::Points(xyz, count));
//   std::vector<std::array<uint32_t, 3>> faces = mesh.faces().to_vector();
//
// A failure throws isopeel::Error. Give each call that runs at the same time its own Context.
// isopeel_tiles.hpp adds the runs in tiles.

#ifndef ISOPEEL_HPP
#define ISOPEEL_HPP

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "isopeel.h"

namespace isopeel {

/// The version of the library that is loaded, in the form of ISOPEEL_VERSION.
inline uint32_t version() noexcept { return isopeel_version(); }

/// A call's failure. what() names the cause.
class Error : public std::runtime_error {
public:
    Error(isopeel_status status, const char *message)
        : std::runtime_error(*message ? message : isopeel_status_name(status)), status_(status) {}

    isopeel_status status() const noexcept { return status_; }

private:
    isopeel_status status_;
};

namespace detail {

template <class T> constexpr uint32_t type_of() {
    if constexpr (std::is_same_v<T, float>) {
        return ISOPEEL_F32;
    } else if constexpr (std::is_same_v<T, double>) {
        return ISOPEEL_F64;
    } else if constexpr (std::is_same_v<T, uint8_t>) {
        return ISOPEEL_U8;
    } else if constexpr (std::is_same_v<T, uint64_t>) {
        return ISOPEEL_U64;
    } else if constexpr (std::is_same_v<T, int32_t>) {
        return ISOPEEL_I32;
    } else {
        static_assert(std::is_same_v<T, uint32_t>, "isopeel's numbers are float, double, uint8_t, int32_t, uint32_t or uint64_t");
        return ISOPEEL_U32;
    }
}

/// Owns a handle. Calls on one that was moved from throw. The views that it gives keep the handle alive.
template <class Handle, void (*Free)(Handle *)> class Owner {
public:
    /// Takes over a handle from the C API.
    explicit Owner(Handle *handle) noexcept {
        Slot owned(handle);
        try {
            if (handle) slot_ = std::make_shared<Slot>(std::move(owned));
        } catch (const std::bad_alloc &) {
            // The handle is freed, and calls throw as after a move.
        }
    }
    Owner(Owner &&) noexcept = default;
    Owner &operator=(Owner &&) noexcept = default;

    /// The handle, for the C API.
    Handle *get() const noexcept { return slot_ ? slot_->get() : nullptr; }
    /// Gives the handle up to the caller, who must free it, and not before its views are done with.
    Handle *release() noexcept { return slot_ ? slot_->release() : nullptr; }

protected:
    std::shared_ptr<const Handle> share() const noexcept { return {slot_, get()}; }

private:
    struct Deleter {
        void operator()(Handle *handle) const noexcept { Free(handle); }
    };
    using Slot = std::unique_ptr<Handle, Deleter>;
    std::shared_ptr<Slot> slot_;
};

} // namespace detail

/// How far a call has come.
struct Progress {
    isopeel_stage stage;
    float fraction;
};

/// The threads and memory limit of calls. Any thread may call cancel() and progress() at any time.
class Context : public detail::Owner<isopeel_context, isopeel_context_free> {
public:
    using Owner::Owner;
    Context() : Owner(make_handle()) {}

    /// 0 for one on each core.
    void set_threads(uint32_t threads) { throw_if_failed(isopeel_context_set_threads(get(), threads)); }
    /// 0 for no limit.
    void set_memory_limit(uint64_t bytes) { throw_if_failed(isopeel_context_set_memory_limit(get(), bytes)); }
    /// Stops the running call, and fails later ones until resume().
    void cancel() noexcept { isopeel_context_cancel(get()); }
    void resume() noexcept { isopeel_context_resume(get()); }

    Progress progress() const noexcept {
        uint32_t stage = ISOPEEL_STAGE_IDLE;
        float fraction = 0;
        isopeel_context_progress(get(), &stage, &fraction);
        return {static_cast<isopeel_stage>(stage), fraction};
    }

    /// The last call's warnings, one on each line, or why it failed.
    std::string message() const { return isopeel_context_message(get()); }

    /// The kind of warning on a line of message(), counted from 0, or ISOPEEL_WARNING_NONE past the last.
    isopeel_warning warning(uint32_t line) const noexcept {
        return static_cast<isopeel_warning>(isopeel_context_warning(get(), line));
    }

    /// Throws unless a call of the C API with this context succeeded.
    void throw_if_failed(isopeel_status status) const {
        if (status != ISOPEEL_OK) throw Error(status, isopeel_context_message(get()));
    }
    /// The same. Unreal has a macro of this name, which the parentheses keep from expanding.
    void (check)(isopeel_status status) const { throw_if_failed(status); }

private:
    static isopeel_context *make_handle() {
        isopeel_context *handle;
        if (isopeel_status status = isopeel_context_new(&handle)) throw Error(status, "");
        return handle;
    }
};

/// isopeel_options, starting at the defaults.
struct Options : isopeel_options {
    Options(isopeel_method chosen = ISOPEEL_METHOD_AUTO) noexcept {
        isopeel_options_init(this, sizeof(isopeel_options));
        method = chosen;
    }

    void set_viewpoint(double x, double y, double z) noexcept {
        has_viewpoint = 1;
        viewpoint[0] = x, viewpoint[1] = y, viewpoint[2] = z;
    }
};

using Report = isopeel_report;

/// A view of the caller's points. It copies nothing, so they must outlive it, unless they are a temporary vector.
struct Points : isopeel_points {
    /// `first` is the first point's x, as float or double. `stride` is in bytes, or 0 for packed points.
    template <class Real> Points(const Real *first, size_t size, size_t stride = 0) noexcept {
        static_assert(std::is_floating_point_v<Real>, "coordinates are float or double");
        isopeel_points_init(this, sizeof(isopeel_points), detail::type_of<Real>(), first, size);
        position_stride = stride;
    }

    template <class Real, class Allocator>
    Points(const std::vector<std::array<Real, 3>, Allocator> &triples) noexcept
        : Points(triples.empty() ? nullptr : triples[0].data(), triples.size(), sizeof triples[0]) {}

    /// Takes over a temporary, which then lives as long as this and its copies.
    template <class Real, class Allocator>
    Points(std::vector<std::array<Real, 3>, Allocator> &&triples)
        : Points(std::make_shared<const std::vector<std::array<Real, 3>, Allocator>>(std::move(triples)), Kept{}) {}
    template <class Real, class Allocator>
    Points(const std::vector<std::array<Real, 3>, Allocator> &&triples)
        : Points(std::vector<std::array<Real, 3>, Allocator>(triples)) {}

    /// Three separate arrays, such as the columns of a matrix. `stride` is that within each, or 0 for packed numbers.
    template <class Real>
    static Points from_axes(const Real *x, const Real *y, const Real *z, size_t size, size_t stride = 0) noexcept {
        Points points(x, size, stride);
        points.positions_y = y, points.positions_z = z;
        return points;
    }

    /// The same points, with an outward normal for each.
    template <class Real> [[nodiscard]] Points with_normals(const Real *first, size_t stride = 0) const noexcept {
        Points points = *this;
        points.normals = first;
        points.normal_type = detail::type_of<Real>();
        points.normal_stride = stride;
        points.normals_y = points.normals_z = nullptr;
        return points;
    }

    /// The same, from three separate arrays.
    template <class Real>
    [[nodiscard]] Points with_normals(const Real *x, const Real *y, const Real *z, size_t stride = 0) const noexcept {
        Points points = with_normals(x, stride);
        points.normals_y = y, points.normals_z = z;
        return points;
    }

    /// The same points, each with the place that it was measured from.
    template <class Real> [[nodiscard]] Points with_sensors(const Real *first, size_t stride = 0) const noexcept {
        Points points = *this;
        points.sensors = first;
        points.sensor_type = detail::type_of<Real>();
        points.sensor_stride = stride;
        points.sensors_y = points.sensors_z = nullptr;
        return points;
    }

    /// The same, from three separate arrays.
    template <class Real>
    [[nodiscard]] Points with_sensors(const Real *x, const Real *y, const Real *z, size_t stride = 0) const noexcept {
        Points points = with_sensors(x, stride);
        points.sensors_y = y, points.sensors_z = z;
        return points;
    }

private:
    friend class Cloud;
    struct Kept {};
    template <class Vector> Points(std::shared_ptr<const Vector> triples, Kept) noexcept : Points(*triples) { kept_ = triples; }

    std::shared_ptr<const void> kept_;
};

/// Subtracted from positions before they are rounded.
using Origin = std::array<double, 3>;

/// One of a handle's arrays, whose items are N numbers each. It keeps the handle alive, but not a context.
template <class Handle, class Number, size_t N> class Array {
public:
    using Function = isopeel_status (*)(isopeel_context *, const Handle *, const isopeel_buffer *, uint64_t *);
    template <class T> using Item = std::conditional_t<N == 1, T, std::array<T, N>>;

    /// `context` is for arrays that take work to make.
    Array(Function function, std::shared_ptr<const Handle> handle, Context *context = nullptr) noexcept
        : function_(function), handle_(std::move(handle)), context_(context) {}
    /// Over a handle of the C API, which must outlive it.
    Array(Function function, const Handle *handle, Context *context = nullptr) noexcept
        : Array(function, std::shared_ptr<const Handle>(std::shared_ptr<void>(), handle), context) {}

    size_t size() const { return call(nullptr); }

    /// A copy. Real numbers come as double, or as float with to_vector<float>(). Indices also come as int32_t.
    template <class T = Number> std::vector<Item<T>> to_vector(const Origin &origin = {}) const {
        std::vector<Item<T>> items(size());
        items.resize(copy_to(reinterpret_cast<T *>(items.data()), items.size(), sizeof(Item<T>), origin));
        return items;
    }

    /// Copies into room for `capacity` items that are `stride` bytes apart, and returns their number.
    template <class T> size_t copy_to(T *first, size_t capacity, size_t stride = 0, const Origin &origin = {}) const {
        static_assert(std::is_same_v<T, Number> || (std::is_floating_point_v<T> && std::is_floating_point_v<Number>) ||
                          (std::is_same_v<T, int32_t> && std::is_same_v<Number, uint32_t>),
                      "this array holds another kind of number");
        isopeel_buffer buffer;
        isopeel_buffer_init(&buffer, sizeof buffer, detail::type_of<T>(), first, capacity);
        buffer.stride = stride;
        for (size_t axis = 0; axis < 3; axis++) buffer.origin[axis] = origin[axis];
        return call(&buffer);
    }

private:
    size_t call(const isopeel_buffer *buffer) const {
        Context spare = context_ ? Context(nullptr) : Context();
        const Context &context = context_ ? *context_ : spare;
        uint64_t count;
        context.throw_if_failed(function_(context.get(), handle_.get(), buffer, &count));
        return static_cast<size_t>(count);
    }

    Function function_;
    std::shared_ptr<const Handle> handle_;
    Context *context_;
};

namespace detail {

/// Calls a function that takes a context first and gives a new handle last.
template <class Result, class Function, class... Arguments>
Result make(Context &context, Function function, Arguments... arguments) {
    decltype(std::declval<Result>().get()) handle;
    context.throw_if_failed(function(context.get(), arguments..., &handle));
    return Result(handle);
}

/// Calls a function that takes a context first and gives an array of single numbers last.
template <class Number, class Function, class... Arguments>
std::vector<Number> fetch(Context &context, Function function, Arguments... arguments) {
    uint64_t count;
    context.throw_if_failed(function(context.get(), arguments..., nullptr, &count));
    std::vector<Number> numbers(static_cast<size_t>(count));
    isopeel_buffer buffer;
    isopeel_buffer_init(&buffer, sizeof buffer, type_of<Number>(), numbers.data(), count);
    context.throw_if_failed(function(context.get(), arguments..., &buffer, &count));
    numbers.resize(static_cast<size_t>(count));
    return numbers;
}

template <class Function, class Handle> Report report(Function function, const Handle *handle) {
    Context context;
    Report filled;
    isopeel_report_init(&filled, sizeof filled);
    context.throw_if_failed(function(context.get(), handle, &filled));
    return filled;
}

} // namespace detail

/// isopeel_write_options, starting at the defaults.
struct WriteOptions : isopeel_write_options {
    WriteOptions(const char *chosen_format = nullptr) noexcept {
        isopeel_write_options_init(this, sizeof(isopeel_write_options));
        format = chosen_format;
    }
};

/// isopeel_finish_options, starting with every step off.
struct FinishOptions : isopeel_finish_options {
    FinishOptions() noexcept { isopeel_finish_options_init(this, sizeof(isopeel_finish_options)); }
};

/// A valid triangle mesh.
class Mesh : public detail::Owner<isopeel_mesh, isopeel_mesh_free> {
    template <class Number, size_t N> using Of = Array<isopeel_mesh, Number, N>;

public:
    using Owner::Owner;

    Report report() const { return detail::report(isopeel_mesh_report, get()); }
    Of<double, 3> vertices() const { return {isopeel_mesh_vertices, share()}; }
    Of<uint32_t, 3> faces() const { return {isopeel_mesh_faces, share()}; }
    /// The input index of each vertex.
    Of<uint32_t, 1> sources() const { return {isopeel_mesh_sources, share()}; }
    /// For each vertex, the mean color of the input points that it stands for. A Color is 3 or 4 bytes.
    template <class Color> std::vector<Color> colors(Context &context, const std::vector<Color> &of_points) const {
        std::vector<Color> means(static_cast<size_t>(report().vertices));
        context.throw_if_failed(isopeel_mesh_colors(context.get(), get(), static_cast<uint32_t>(sizeof(Color)),
                                                    reinterpret_cast<const uint8_t *>(of_points.data()), of_points.size(),
                                                    reinterpret_cast<uint8_t *>(means.data()), means.size()));
        return means;
    }
    Of<double, 3> normals(Context &context) const { return {isopeel_mesh_normals, share(), &context}; }
    /// The isopeel_fate of each input point.
    Of<uint8_t, 1> fates() const { return {isopeel_mesh_fates, share()}; }
    /// The connected part that each face is in, numbered by falling number of faces.
    Of<uint32_t, 1> face_parts(Context &context) const { return {isopeel_mesh_face_parts, share(), &context}; }

    /// The edges that sharpening has marked.
    Of<uint32_t, 2> creases() const { return {isopeel_mesh_creases, share()}; }
    /// The square texture, row by row from the top. Empty without one.
    Of<uint8_t, 3> pixels() const { return {isopeel_mesh_pixels, share()}; }

    /// Wedges are what a renderer takes: the vertices, split at creases and at the seams of the texture.
    Of<uint32_t, 1> wedge_vertices(Context &context) const { return {isopeel_mesh_wedge_vertices, share(), &context}; }
    Of<uint32_t, 3> wedge_faces(Context &context) const { return {isopeel_mesh_wedge_faces, share(), &context}; }
    Of<double, 3> wedge_normals(Context &context) const { return {isopeel_mesh_wedge_normals, share(), &context}; }
    Of<double, 2> wedge_coordinates(Context &context) const { return {isopeel_mesh_wedge_coordinates, share(), &context}; }

    /// The caller's own triangles, three indices each. Throws an Error that names any defect.
    static Mesh from_arrays(Context &context, const Points &vertices, const uint32_t *faces, size_t face_count) {
        return detail::make<Mesh>(context, isopeel_mesh_new, &vertices, faces, face_count);
    }

    /// A new mesh with creases rebuilt, caps smoothed, or fewer faces.
    [[nodiscard]] Mesh finish(Context &context, const FinishOptions &options) const {
        return detail::make<Mesh>(context, isopeel_mesh_finish, get(), &options);
    }

    /// What finish() gives, and then a mesh for each of the falling `budgets` of faces.
    std::vector<Mesh> levels_of_detail(Context &context, const FinishOptions &options, const std::vector<uint32_t> &budgets) const {
        std::vector<isopeel_mesh *> made(budgets.size() + 1);
        std::vector<Mesh> levels;
        levels.reserve(made.size());
        const auto count = static_cast<uint32_t>(budgets.size());
        context.throw_if_failed(isopeel_mesh_levels(context.get(), get(), &options, budgets.data(), count, made.data()));
        for (isopeel_mesh *level : made) levels.emplace_back(level);
        return levels;
    }

    /// A new mesh with a texture of `size` texels a side. `colors` has red, green and blue for each point.
    [[nodiscard]] Mesh textured(Context &context, uint32_t size, const Points &points, const uint8_t *colors) const {
        return detail::make<Mesh>(context, isopeel_mesh_texture, get(), size, &points, colors);
    }

    /// Tests exactly that the mesh is valid, and throws an Error that names the defect if it is not.
    void validate(Context &context) const { context.throw_if_failed(isopeel_mesh_check(context.get(), get())); }
    /// The same, where `check` is no macro.
    void (check)(Context &context) const { validate(context); }

    /// Each rim or hole, as its vertices in order.
    std::vector<std::vector<uint32_t>> boundary_loops() const {
        const std::vector<uint32_t> all = Of<uint32_t, 1>(isopeel_mesh_loop_vertices, get()).to_vector();
        std::vector<std::vector<uint32_t>> loops;
        const uint32_t *next = all.data();
        for (uint32_t size : Of<uint32_t, 1>(isopeel_mesh_loop_sizes, get()).to_vector()) {
            loops.emplace_back(next, next + size);
            next += size;
        }
        return loops;
    }

    /// Writes a file, which appears whole or not at all. `path` is UTF-8.
    void write_file(Context &context, const std::string &path, const WriteOptions &options = {}) const {
        context.throw_if_failed(isopeel_write_file(context.get(), get(), path.c_str(), &options));
    }

    /// The bytes of a file in the format that `options` names.
    std::vector<uint8_t> write_memory(Context &context, const WriteOptions &options) const {
        return detail::fetch<uint8_t>(context, isopeel_write_memory, get(), &options);
    }
};

/// The candidate triangles and tetrahedra of one method, by the indices of the input's points.
class Complex : public detail::Owner<isopeel_complex, isopeel_complex_free> {
    template <class Number, size_t N> using Of = Array<isopeel_complex, Number, N>;

public:
    using Owner::Owner;

    /// Stage 3.
    void peel(Context &context) { context.throw_if_failed(isopeel_peel(context.get(), get())); }
    /// Stage 4.
    Mesh extract(Context &context, const Options &options = {}) const {
        return detail::make<Mesh>(context, isopeel_extract, get(), &options);
    }

    isopeel_method method() const {
        Context context;
        uint32_t chosen;
        context.throw_if_failed(isopeel_complex_method(context.get(), get(), &chosen));
        return static_cast<isopeel_method>(chosen);
    }

    Of<uint32_t, 3> triangles(Context &context) const { return {isopeel_complex_triangles, share(), &context}; }
    Of<uint32_t, 4> tetrahedra(Context &context) const { return {isopeel_complex_tetrahedra, share(), &context}; }
    /// Each ball is its center and then its radius.
    Of<double, 4> inner_balls() const { return {isopeel_complex_inner_balls, share()}; }
    Of<double, 4> outer_balls() const { return {isopeel_complex_outer_balls, share()}; }
};

/// What the Voronoi diagram tells of each input point.
class Analysis : public detail::Owner<isopeel_analysis, isopeel_analysis_free> {
    template <class Number, size_t N> using Of = Array<isopeel_analysis, Number, N>;

public:
    using Owner::Owner;

    Of<double, 3> normals() const { return {isopeel_analysis_normals, share()}; }
    Of<double, 3> positive_poles() const { return {isopeel_analysis_positive_poles, share()}; }
    Of<double, 3> negative_poles() const { return {isopeel_analysis_negative_poles, share()}; }
    Of<double, 1> feature_sizes() const { return {isopeel_analysis_feature_sizes, share()}; }
    Of<uint8_t, 1> boundary() const { return {isopeel_analysis_boundary, share()}; }
    /// Each ball is its center and then its radius.
    Of<double, 4> medial_axis() const { return {isopeel_analysis_medial_axis, share()}; }
};

/// Cleaned and sorted points, which serve any number of filters.
class Geometry : public detail::Owner<isopeel_geometry, isopeel_geometry_free> {
public:
    using Owner::Owner;

    /// Stage 2.
    Complex filter(Context &context, const Options &options = {}) const {
        return detail::make<Complex>(context, isopeel_filter, get(), &options);
    }
    Analysis analyze(Context &context, const Options &options = {}) const {
        return detail::make<Analysis>(context, isopeel_analyze, get(), &options);
    }
    void triangulate(Context &context) const { context.throw_if_failed(isopeel_geometry_triangulate(context.get(), get())); }
    Report report() const { return detail::report(isopeel_geometry_report, get()); }
};

/// Stage 1.
inline Geometry build(Context &context, const Points &points, const Options &options = {}) {
    return detail::make<Geometry>(context, isopeel_build, &points, &options);
}

/// All four stages.
inline Mesh reconstruct(Context &context, const Points &points, const Options &options = {}) {
    return detail::make<Mesh>(context, isopeel_reconstruct, &points, &options);
}

/// isopeel_curve_options, starting at the defaults.
struct CurveOptions : isopeel_curve_options {
    CurveOptions() noexcept { isopeel_curve_options_init(this, sizeof(isopeel_curve_options)); }
};

/// Open and closed lines in one plane.
class Curves : public detail::Owner<isopeel_curves, isopeel_curves_free> {
    template <class Number, size_t N> using Of = Array<isopeel_curves, Number, N>;

public:
    using Owner::Owner;

    /// Those of the first line in order, then those of the next.
    Of<double, 3> vertices() const { return {isopeel_curves_vertices, share()}; }
    Of<uint32_t, 1> sources() const { return {isopeel_curves_sources, share()}; }
    /// For each line, its number of vertices, and 1 if it is closed.
    Of<uint32_t, 2> lines() const { return {isopeel_curves_lines, share()}; }
    /// The drawing's right and up, and the plane's normal.
    Of<double, 3> axes() const { return {isopeel_curves_axes, share()}; }

    /// Writes "obj", "svg" or "dxf", by the extension if no format is given. `path` is UTF-8.
    void write_file(Context &context, const std::string &path, const char *format = nullptr) const {
        context.throw_if_failed(isopeel_curves_write_file(context.get(), get(), path.c_str(), format));
    }

    /// The bytes of that file.
    std::vector<uint8_t> write_memory(Context &context, const char *format) const {
        return detail::fetch<uint8_t>(context, isopeel_curves_write_memory, get(), format);
    }
};

/// The outlines of points in a plane, or of a slice through a cloud.
inline Curves trace_curves(Context &context, const Points &points, const CurveOptions &options = {}) {
    return detail::make<Curves>(context, isopeel_trace_curves, &points, &options);
}

/// isopeel_read_options, starting at the defaults.
struct ReadOptions : isopeel_read_options {
    ReadOptions() noexcept { isopeel_read_options_init(this, sizeof(isopeel_read_options)); }
};

/// The points of one or more files.
class Cloud : public detail::Owner<isopeel_cloud, isopeel_cloud_free> {
    template <class Number, size_t N> using Of = Array<isopeel_cloud, Number, N>;

public:
    using Owner::Owner;

    /// A view of the positions and any sensors, and of any normals if asked, which keeps the cloud alive.
    Points points(bool with_normals = false) const {
        Context context;
        Points view(static_cast<const double *>(nullptr), 0);
        context.throw_if_failed(isopeel_cloud_points(context.get(), get(), with_normals, &view));
        view.kept_ = share();
        return view;
    }

    Of<double, 3> positions() const { return {isopeel_cloud_positions, share()}; }
    /// Empty if the files have none.
    Of<float, 3> normals() const { return {isopeel_cloud_normals, share()}; }
    /// Empty if the files have none.
    Of<uint8_t, 3> colors() const { return {isopeel_cloud_colors, share()}; }
    /// Where each point was measured from. Empty if the files do not say.
    Of<double, 3> sensors() const { return {isopeel_cloud_sensors, share()}; }

    /// The files' coordinate system, such as "EPSG:32633". Empty if they name none, or differ.
    std::string crs() const {
        const auto bytes = Of<uint8_t, 1>{isopeel_cloud_crs, get()}.to_vector();
        return {bytes.begin(), bytes.end()};
    }
};

/// Reads files as one cloud. `paths` are UTF-8.
inline Cloud read_files(Context &context, const std::vector<std::string> &paths, const ReadOptions &options = {}) {
    std::vector<const char *> names;
    for (const std::string &path : paths) names.push_back(path.c_str());
    return detail::make<Cloud>(context, isopeel_read_files, names.data(), names.size(), &options);
}

/// Reads a whole file that is in memory.
inline Cloud read_memory(Context &context, const void *bytes, size_t size, const ReadOptions &options = {}) {
    return detail::make<Cloud>(context, isopeel_read_memory, bytes, size, &options);
}

} // namespace isopeel

#endif // ISOPEEL_HPP
