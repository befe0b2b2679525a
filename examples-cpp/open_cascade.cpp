// Samples an Open CASCADE solid, reconstructs it into a Poly_Triangulation, and compares the volumes.
// Floating-point traps are on throughout, as they are in most programs built on Open CASCADE.

#include <cmath>
#include <cstdio>
#include <vector>

#include <BRepAdaptor_Curve.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRepAlgoAPI_Cut.hxx>
#include <BRepGProp.hxx>
#include <BRepPrimAPI_MakeBox.hxx>
#include <BRepPrimAPI_MakeCylinder.hxx>
#include <BRepTopAdaptor_FClass2d.hxx>
#include <GCPnts_AbscissaPoint.hxx>
#include <GCPnts_UniformAbscissa.hxx>
#include <GProp_GProps.hxx>
#include <OSD.hxx>
#include <Poly_Triangulation.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include <isopeel.hpp>

namespace {

// A plate of 60 by 40 by 12 with a bore through it.
TopoDS_Shape make_part() {
    gp_Ax2 axis(gp_Pnt(22, 20, -1), gp::DZ());
    return BRepAlgoAPI_Cut(BRepPrimAPI_MakeBox(60, 40, 12).Shape(), BRepPrimAPI_MakeCylinder(axis, 9, 14).Shape());
}

// Points about `spacing` apart along every edge and over every face. Those that repeat, where faces
// share an edge, are isopeel's to merge.
std::vector<gp_Pnt> sample(const TopoDS_Shape &shape, double spacing) {
    std::vector<gp_Pnt> points;
    for (TopExp_Explorer edges(shape, TopAbs_EDGE); edges.More(); edges.Next()) {
        BRepAdaptor_Curve curve(TopoDS::Edge(edges.Current()));
        GCPnts_UniformAbscissa steps(curve, 1 + static_cast<int>(std::ceil(GCPnts_AbscissaPoint::Length(curve) / spacing)));
        for (int i = 1; i <= steps.NbPoints(); i++) points.push_back(curve.Value(steps.Parameter(i)));
    }
    for (TopExp_Explorer faces(shape, TopAbs_FACE); faces.More(); faces.Next()) {
        const TopoDS_Face &face = TopoDS::Face(faces.Current());
        BRepAdaptor_Surface surface(face);
        BRepTopAdaptor_FClass2d trim(face, 1e-7);
        double du = surface.UResolution(spacing), dv = surface.VResolution(spacing);
        for (double u = surface.FirstUParameter() + du; u < surface.LastUParameter() - du / 2; u += du) {
            for (double v = surface.FirstVParameter() + dv; v < surface.LastVParameter() - dv / 2; v += dv) {
                if (trim.Perform(gp_Pnt2d(u, v)) == TopAbs_IN) points.push_back(surface.Value(u, v));
            }
        }
    }
    return points;
}

Handle(Poly_Triangulation) triangulate(const std::vector<gp_Pnt> &points) {
    // A gp_Pnt is three doubles, so isopeel reads the vector in place.
    isopeel::Context context;
    isopeel::Mesh mesh = isopeel::reconstruct(context, {points[0].XYZ().GetData(), points.size(), sizeof(gp_Pnt)});
    auto vertices = mesh.vertices().to_vector();
    auto faces = mesh.faces().to_vector();
    isopeel::Report report = mesh.report();
    std::printf("%zu points, %zu faces, %s, genus %d\n", points.size(), faces.size(),
                report.watertight ? "watertight" : "open", static_cast<int>(1 - report.euler / 2));

    // Open CASCADE counts from 1.
    Handle(Poly_Triangulation) triangulation =
        new Poly_Triangulation(static_cast<int>(vertices.size()), static_cast<int>(faces.size()), false);
    int node = 0, triangle = 0;
    for (auto [x, y, z] : vertices) triangulation->SetNode(++node, gp_Pnt(x, y, z));
    for (auto [a, b, c] : faces) triangulation->SetTriangle(++triangle, Poly_Triangle(int(a + 1), int(b + 1), int(c + 1)));
    return triangulation;
}

double volume_of(const Poly_Triangulation &triangulation) {
    double volume = 0;
    for (int i = 1; i <= triangulation.NbTriangles(); i++) {
        auto corner = [&](int k) { return triangulation.Node(triangulation.Triangle(i).Value(k)).XYZ(); };
        volume += corner(1).DotCross(corner(2), corner(3)) / 6;
    }
    return volume;
}

} // namespace

int main() try {
    OSD::SetSignal(Standard_True);

    TopoDS_Shape part = make_part();
    GProp_GProps exact;
    BRepGProp::VolumeProperties(part, exact);

    std::vector<gp_Pnt> points = sample(part, 0.5);
    double meshed = volume_of(*triangulate(points)), error = std::abs(meshed / exact.Mass() - 1);
    std::printf("volume %.1f, and %.1f in the solid: off by %.4f%%\n", meshed, exact.Mass(), 100 * error);

    bool traps_on = OSD::ToCatchFloatingSignals();
    std::printf("floating-point traps are %s\n", traps_on ? "on" : "off");
    return error < 1e-3 && traps_on ? 0 : 1;
} catch (const isopeel::Error &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
