// The Unreal plugin's node, against the stand-ins in engine/.

#include "expect.hpp"

#include "Engine/Texture2D.h"
#include "IsopeelMeshPoints.h"
#include "ProceduralMeshComponent.h"

#include <isopeel.h>

namespace {

static_assert(uint32_t(EIsopeelMethod::Peel) == ISOPEEL_METHOD_PEEL);
static_assert(uint32_t(EIsopeelMethod::AdaptivePeel) == ISOPEEL_METHOD_ADAPTIVE_PEEL);
static_assert(uint32_t(EIsopeelMethod::Cocone) == ISOPEEL_METHOD_COCONE);
static_assert(uint32_t(EIsopeelMethod::Crust) == ISOPEEL_METHOD_CRUST);
static_assert(uint32_t(EIsopeelMethod::TightCocone) == ISOPEEL_METHOD_TIGHT_COCONE);
static_assert(uint32_t(EIsopeelMethod::RobustCocone) == ISOPEEL_METHOD_ROBUST_COCONE);
static_assert(uint32_t(EIsopeelMethod::Terrain) == ISOPEEL_METHOD_TERRAIN);
static_assert(uint32_t(EIsopeelMethod::RestrictedDelaunay) == ISOPEEL_METHOD_RESTRICTED_DELAUNAY);
static_assert(uint32_t(EIsopeelMethod::Skin) == ISOPEEL_METHOD_SKIN);
static_assert(uint32_t(EIsopeelSide::Outer) == ISOPEEL_SIDE_OUTER);

uint8 red_at(const FVector &point) { return point.Z > 0 ? 200 : 50; }

// A Blueprint with the node in it.
struct Graph {
    UProceduralMeshComponent component;
    TArray<FVector> points;
    TArray<FColor> colors;
    FIsopeelOptions options;
    const UTexture2D *texture = nullptr;
    std::function<void(UIsopeelMeshPoints &)> on_progress = [](UIsopeelMeshPoints &) {};

    explicit Graph(int count) {
        for (auto [x, y, z] : sphere(count)) {
            points.Add({x, y, z});
            colors.Add({0, 0, red_at({x, y, z}), 255});
        }
    }

    // Runs frames until the node is done, and gives what its last pins said.
    std::string play() {
        FString said;
        std::unique_ptr<UIsopeelMeshPoints> node(UIsopeelMeshPoints::MeshPoints(nullptr, &component, points, colors, options, 2));
        node->OnProgress.Listener = [&](float, const FString &) { on_progress(*node); };
        node->OnCompleted.Listener = [&](float, const FString &) { said += TEXT("completed") + node->Warnings, texture = node->Texture; };
        node->OnFailed.Listener = [&](float, const FString &error) { said += error; };
        node->Activate();
        while (FTSTicker::GetCoreTicker().Tick(0)) std::this_thread::sleep_for(std::chrono::milliseconds(1));
        EXPECT(!node->bRegistered);
        node->BeginDestroy();
        return {said.begin(), said.end()};
    }
};

void a_sphere_fills_the_section_in_unreals_winding() {
    Graph graph(2000);
    EXPECT(graph.play() == "completed");
    const UProceduralMeshComponent &mesh = graph.component;
    EXPECT(mesh.Section == 2 && mesh.Triangles.Num() == 3 * 3996 && mesh.Colors.Num() == 2000);
    for (int32 i = 0; i < 2000; i++) {
        EXPECT(mesh.Colors[i].R == red_at(mesh.Vertices[i]) && std::abs(mesh.Normals[i].Z - mesh.Vertices[i].Z) < 0.05);
    }
    auto corner = [&](int32 k) { return mesh.Vertices[mesh.Triangles[k]]; };
    const FVector a = corner(0), b = corner(1), c = corner(2);
    EXPECT(a.X * (b.Y * c.Z - b.Z * c.Y) + a.Y * (b.Z * c.X - b.X * c.Z) + a.Z * (b.X * c.Y - b.Y * c.X) < 0);
}

void a_budget_and_a_texture_reach_the_section() {
    Graph graph(2000);
    graph.options.MaxFaces = 300, graph.options.TextureSize = 128;
    EXPECT(graph.play() == "completed" && graph.texture);
    const UProceduralMeshComponent &mesh = graph.component;
    EXPECT(mesh.Triangles.Num() == 900 && mesh.Colors.Num() == 0 && mesh.Coordinates.Num() == mesh.Vertices.Num());
    for (int32 i = 0; i < mesh.Vertices.Num(); i++) {
        const size_t texel = static_cast<size_t>(128 * mesh.Coordinates[i].Y) * 128 + static_cast<size_t>(128 * mesh.Coordinates[i].X);
        EXPECT(std::abs(mesh.Vertices[i].Z) < 0.2 || graph.texture->Shown[texel].R == red_at(mesh.Vertices[i]));
    }
}

void warnings_of_each_step_reach_the_node() {
    Graph graph(500);
    graph.options.Alpha = 1;
    EXPECT(graph.play().find("ignores the option alpha") != std::string::npos);
    graph.options.MaxFaces = 10, graph.options.Tolerance = 0.01;
    const std::string said = graph.play();
    EXPECT(said.find("alpha") != std::string::npos && said.find("tolerance") != std::string::npos);
}

void fails_with(const char *words, int count, void (*spoil)(Graph &)) {
    Graph graph(count);
    spoil(graph);
    EXPECT(graph.play().find(words) != std::string::npos && graph.component.Section == -1);
}

void failures_name_their_cause_and_leave_the_section() {
    fails_with("three distinct", 0, [](Graph &) {});
    fails_with("one color for each", 99, [](Graph &graph) { graph.colors.Add({}); });
    fails_with("one place for each", 99, [](Graph &graph) { graph.options.Sensors.Add({}); });
    fails_with("max_edge", 99, [](Graph &graph) { graph.options.MaxEdge = -2; });
    fails_with("topology", 99, [](Graph &graph) { graph.options.MaxFaces = 3; });
    fails_with("memory limit", 99, [](Graph &graph) { graph.options.MemoryLimit = 100; });
    fails_with("component is gone", 99, [](Graph &graph) { graph.component.BeginDestroy(); });
}

void a_cancel_fires_no_further_pin() {
    Graph graph(300000);
    graph.options.Method = EIsopeelMethod::Crust;
    graph.on_progress = [](UIsopeelMeshPoints &node) { node.Cancel(); };
    EXPECT(graph.play().empty() && graph.component.Section == -1);
}

} // namespace

int main() {
    a_sphere_fills_the_section_in_unreals_winding();
    a_budget_and_a_texture_reach_the_section();
    warnings_of_each_step_reach_the_node();
    failures_name_their_cause_and_leave_the_section();
    a_cancel_fires_no_further_pin();
}
