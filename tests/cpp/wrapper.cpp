// isopeel.hpp and isopeel_tiles.hpp, on shapes whose meshes are known.

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <utility>

#include <isopeel_tiles.hpp>

#include "expect.hpp"

namespace {

template <class... Owners>
constexpr bool move_only = ((std::is_nothrow_move_constructible_v<Owners> && !std::is_copy_constructible_v<Owners>) && ...);
static_assert(move_only<isopeel::Context, isopeel::Geometry, isopeel::Complex, isopeel::Mesh, isopeel::Analysis>);

template <class Call> isopeel_status status_of(Call call, const std::string &words) {
    try {
        call();
        return ISOPEEL_OK;
    } catch (const isopeel::Error &error) {
        EXPECT(std::string(error.what()).find(words) != std::string::npos);
        return error.status();
    }
}

void the_stages_close_a_sphere() {
    const auto points = sphere(2000);
    EXPECT(isopeel::Points(points).positions == points.data());

    isopeel::Context context;
    isopeel::Geometry geometry = isopeel::build(context, points);
    EXPECT(geometry.report().tetrahedra == -1);
    geometry.triangulate(context);
    EXPECT(geometry.report().tetrahedra > 0);

    isopeel::Complex candidates = geometry.filter(context, ISOPEEL_METHOD_PEEL);
    candidates.peel(context);
    EXPECT(candidates.method() == ISOPEEL_METHOD_PEEL);
    EXPECT(candidates.triangles(context).to_vector().size() == 3996 && candidates.tetrahedra(context).size() == 0);
    EXPECT(candidates.inner_balls().to_vector().empty() && candidates.outer_balls().size() == 0);

    isopeel::Mesh mesh = candidates.extract(context);
    EXPECT(context.progress().fraction == 1 && mesh.report().euler == 2 && mesh.boundary_loops().empty());
    auto source = points[mesh.sources().to_vector()[7]];
    const std::vector<std::array<uint8_t, 3>> colors(points.size(), {{1, 2, 3}});
    EXPECT(mesh.colors(context, colors)[7] == colors[0]);
    EXPECT(mesh.vertices().to_vector()[7] == source);
    EXPECT(mesh.vertices().to_vector<float>({0, 0, 1})[7][2] == static_cast<float>(source[2] - 1));
    EXPECT(std::abs(mesh.normals(context).to_vector()[7][0] - source[0]) < 0.05);

    isopeel::Analysis analysis = geometry.analyze(context);
    EXPECT(std::abs(analysis.normals().to_vector()[500][1] - points[500][1]) < 0.05);
    EXPECT(std::isnan(analysis.positive_poles().to_vector()[500][0]));
    EXPECT(std::abs(analysis.negative_poles().to_vector()[500][0]) < 1e-6);
    EXPECT(std::abs(analysis.feature_sizes().to_vector()[500] - 1) < 1e-6 && analysis.boundary().to_vector()[500] == 0);
    EXPECT(std::abs(analysis.medial_axis().to_vector().at(0)[3] - 1) < 1e-6);
}

void a_mesh_passes_its_check_unless_cancelled() {
    const auto points = sphere(500);
    isopeel::Context context;
    const isopeel::Mesh mesh = isopeel::reconstruct(context, points);
    EXPECT(status_of([&] { mesh.check(context); }, "") == ISOPEEL_OK);
    context.cancel();
    EXPECT(status_of([&] { mesh.check(context); }, "cancelled") == ISOPEEL_ERROR_CANCELLED);
    EXPECT(status_of([&] { context.check(isopeel_mesh_check(context.get(), mesh.get())); }, "cancelled") == ISOPEEL_ERROR_CANCELLED);
}

void views_of_temporaries_keep_them_alive() {
    isopeel::Context context;
    const isopeel::Points points = sphere(500);
    const auto faces = isopeel::reconstruct(context, points).faces();
    // These would take the place of anything that was freed.
    const std::vector<std::array<double, 3>> zeros(500);
    const isopeel::Mesh other = isopeel::reconstruct(context, sphere(100));
    EXPECT(faces.size() == 996 && isopeel::reconstruct(context, points).faces().size() == 996);
    if (WITH_FILES) {
        const isopeel::Points read = isopeel::read_memory(context, "0 0 0\n1 0 0\n0 1 0\n", 18).points();
        EXPECT(isopeel::reconstruct(context, read).report().area == 0.5);
    }

    isopeel::Mesh mesh = isopeel::reconstruct(context, points);
    const auto view = mesh.faces();
    isopeel_mesh *released = mesh.release();
    EXPECT(!mesh.get() && view.size() == 996);
    isopeel_mesh_free(released);
}

void three_arrays_give_signed_faces_and_their_parts() {
    std::vector<double> x, y, z;
    for (size_t count : {100, 500}) {
        for (auto point : sphere(count)) x.push_back(point[0] + count), y.push_back(point[1]), z.push_back(point[2]);
    }
    isopeel::Context context;
    const isopeel::Mesh mesh = isopeel::reconstruct(context, isopeel::Points::from_axes(x.data(), y.data(), z.data(), 600));
    const std::vector<std::array<int32_t, 3>> faces = mesh.faces().to_vector<int32_t>();
    const auto parts = mesh.face_parts(context).to_vector(), sources = mesh.sources().to_vector();
    EXPECT(mesh.fates().to_vector() == std::vector<uint8_t>(600, ISOPEEL_FATE_USED));
    EXPECT(faces.size() == 196 + 996 && parts.size() == faces.size());
    for (size_t face = 0; face < faces.size(); face++) EXPECT(parts[face] == (sources.at(faces[face][0]) < 100));
}

void normals_turn_an_open_mesh() {
    std::vector<std::array<float, 3>> grid, normals(100);
    for (int i = 0; i < 100; i++) grid.push_back({float(i % 10), float(i / 10), 0});
    isopeel::Context context;
    for (float side : {-1.0f, 1.0f}) {
        for (auto &normal : normals) normal[2] = side;
        isopeel::Mesh mesh = isopeel::reconstruct(context, isopeel::Points(grid).with_normals(normals[0].data()));
        EXPECT(mesh.normals(context).to_vector<float>()[0][2] == side && mesh.boundary_loops().at(0).size() == 36);
    }
}

void failures_throw_their_cause() {
    const auto points = sphere(2000);
    isopeel::Context context;
    auto run = [&] { isopeel::reconstruct(context, points); };
    EXPECT(status_of([&] { isopeel::build(context, sphere(0)); }, "three distinct") == ISOPEEL_ERROR_TOO_FEW_POINTS);
    context.cancel();
    EXPECT(status_of(run, "cancelled") == ISOPEEL_ERROR_CANCELLED);
    context.resume();
    context.set_memory_limit(1000);
    EXPECT(status_of(run, "memory limit") == ISOPEEL_ERROR_OUT_OF_MEMORY);
    context.set_memory_limit(0);
    context.set_threads(1);

    isopeel::Mesh first = isopeel::reconstruct(context, points), second = std::move(first);
    uint32_t face[3];
    EXPECT(status_of([&] { second.faces().copy_to(face, 1); }, "3996") == ISOPEEL_ERROR_BUFFER_TOO_SMALL);
    EXPECT(status_of([&] { first.report(); }, "null") == ISOPEEL_ERROR_INVALID_ARGUMENT);
}

void files_round_trip() {
    isopeel::Context context;
    isopeel::Mesh mesh = isopeel::reconstruct(context, sphere(500));
    if (!WITH_FILES) {
        EXPECT(status_of([&] { mesh.write_memory(context, "ply"); }, "without") == ISOPEEL_ERROR_UNSUPPORTED);
        return;
    }
    std::vector<uint8_t> bytes = mesh.write_memory(context, "ply");
    isopeel::Cloud cloud = isopeel::read_memory(context, bytes.data(), bytes.size());
    EXPECT(cloud.positions().to_vector() == mesh.vertices().to_vector() && cloud.colors().size() == 0);

    isopeel::WriteOptions options;
    options.with_normals = 1;
    mesh.write_file(context, "sphere.ply", options);
    cloud = isopeel::read_files(context, {"sphere.ply"});
    EXPECT(context.message().empty() && cloud.normals().to_vector().size() == 500);
    EXPECT(isopeel::reconstruct(context, cloud.points()).faces().size() == 996);

    const std::string table = "x y z sensor_x sensor_y sensor_z\n1.5 2 3 4 5 6.1\n";
    cloud = isopeel::read_memory(context, table.data(), table.size());
    EXPECT(cloud.sensors().to_vector()[0][2] == 6.1 && cloud.crs().empty());
    const isopeel::Points view = cloud.points();
    EXPECT(view.sensor_type == ISOPEEL_F64 && static_cast<const double *>(view.sensors)[2] == 6.1);
    const float place[3] = {};
    EXPECT(view.with_sensors(place).sensor_type == ISOPEEL_F32);
}

void tiles_give_the_faces_of_a_whole_run() {
    const auto points = sphere(5000);
    std::vector<uint64_t> ids(points.size());
    std::iota(ids.begin(), ids.end(), 0);
    isopeel::Context context;
    std::set<std::array<uint64_t, 3>> missing;
    auto by_ids = [](std::array<uint32_t, 3> face, const auto &names) {
        std::array<uint64_t, 3> named{names[face[0]], names[face[1]], names[face[2]]};
        std::rotate(named.begin(), std::min_element(named.begin(), named.end()), named.end());
        return named;
    };
    isopeel::Mesh whole = isopeel::reconstruct(context, points);
    const auto sources = whole.sources().to_vector();
    for (auto face : whole.faces().to_vector()) missing.insert(by_ids(face, sources));

    isopeel::Join join(context, points, 3);
    const auto owners = isopeel::locate(context, join.layout(context), points);
    isopeel::Bytes saved[3];
    for (size_t vertices = 0; vertices < points.size();) {
        for (auto [tile, step] : join.pending()) {
            isopeel::Bytes job = join.job(context, tile);
            if (step == ISOPEEL_STEP_FINISH) {
                isopeel::Piece piece = isopeel::Tile::load(context, saved[tile]).finish(context, job);
                const auto names = piece.ids().to_vector();
                for (auto face : piece.faces().to_vector()) EXPECT(missing.erase(by_ids(face, names)) == 1);
                EXPECT(piece.numbers().to_vector()[0] == vertices && owners[names[0]] == tile);
                EXPECT(piece.vertices().to_vector()[0] == points[names[0]]);
                EXPECT(std::abs(piece.normals().to_vector()[0][2] - points[names[0]][2]) < 0.05);
                vertices += piece.owned_vertices();
                continue;
            }
            if (step == ISOPEEL_STEP_MESH) {
                const auto wanted = isopeel::wants(context, job, points);
                for (size_t i = 0; i < points.size(); i++) EXPECT(wanted[i] || owners[i] != tile);
            }
            isopeel::Tile state = step == ISOPEEL_STEP_MESH ? isopeel::Tile::mesh(context, job, points, ids.data())
                                                            : isopeel::Tile::load(context, saved[tile]).revise(context, job);
            saved[tile] = state.save(context);
            join.accept(context, state.summary());
        }
    }
    EXPECT(missing.empty() && join.report().euler == 2 && !join.neighbors(context, 0).empty());
}

void arrays_are_simplified_and_textured() {
    const auto points = sphere(2000);
    isopeel::Context context;
    const isopeel::Mesh full = isopeel::reconstruct(context, points);
    const auto vertices = full.vertices().to_vector();
    const auto faces = full.faces().to_vector();
    const isopeel::Mesh mesh = isopeel::Mesh::from_arrays(context, vertices, faces[0].data(), faces.size());
    isopeel::FinishOptions options;
    options.max_faces = 800;
    const auto levels = mesh.levels_of_detail(context, options, {200});
    EXPECT(mesh.finish(context, options).faces().to_vector() == levels[0].faces().to_vector());
    EXPECT(levels[0].report().faces == 800 && levels[1].report().faces == 200 && levels[1].creases().size() == 0);

    const isopeel::Mesh textured = levels[1].textured(context, 64, points, std::vector<uint8_t>(6000, 77).data());
    const size_t wedges = textured.wedge_vertices(context).size();
    EXPECT(textured.pixels().to_vector()[4095][2] == 77 && textured.wedge_faces(context).size() == 200);
    EXPECT(wedges > 102 && textured.wedge_normals(context).size() == wedges && textured.wedge_coordinates(context).size() == wedges);
}

void a_slice_of_a_sphere_is_one_closed_line() {
    isopeel::Context context;
    isopeel::CurveOptions options;
    options.thickness = 0.1;
    const isopeel::Curves curves = isopeel::trace_curves(context, sphere(2000), options);
    const auto lines = curves.lines().to_vector();
    EXPECT(lines.size() == 1 && lines[0][0] == curves.vertices().size() && lines[0][1] == 1);
    EXPECT(curves.sources().size() == lines[0][0] && curves.axes().to_vector()[2][2] == 1);
    EXPECT(status_of([&] { curves.write_file(context, "section.stl"); }, "") != ISOPEEL_OK);
    if (WITH_FILES) EXPECT(curves.write_memory(context, "svg").front() == '<');
}

} // namespace

int main() {
    EXPECT(isopeel::version() == ISOPEEL_VERSION);
    the_stages_close_a_sphere();
    a_mesh_passes_its_check_unless_cancelled();
    views_of_temporaries_keep_them_alive();
    three_arrays_give_signed_faces_and_their_parts();
    normals_turn_an_open_mesh();
    failures_throw_their_cause();
    if (WITH_FINISH) arrays_are_simplified_and_textured();
    files_round_trip();
    a_slice_of_a_sphere_is_one_closed_line();
    tiles_give_the_faces_of_a_whole_run();
}
