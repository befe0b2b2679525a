// Finishing in C#, on shapes whose meshes are known.

using System;
using System.Linq;
using Isopeel;
using static Runner;

internal static class FinishingTests
{
    public static void LevelsOfASphereKeepTheirBudgetsAndTakeATexture()
    {
        Points points = Points.From(Sphere(2000));
        using (var context = new Context())
        using (TriangleMesh mesh = context.Reconstruct(points))
        {
            TriangleMesh[] levels = mesh.LevelsOfDetail(context, new FinishOptions { MaxFaces = 800 }, 200);
            Expect(levels.Select(level => level.Report.Faces).SequenceEqual(new[] { 800L, 200L }));
            Expect(0 < levels[0].Report.Deviation && levels[0].Report.Deviation < levels[1].Report.Deviation);
            TriangleMesh textured = levels[1].Textured(context, 64, points, Enumerable.Repeat((byte)77, 6000).ToArray());
            Expect(textured.Pixels.Count == 64 * 64 && textured.Pixels.ToArray().All(value => value == 77));
            Wedges wedges = textured.Wedges(context);
            Expect(wedges.Vertices.Count > 102 && wedges.Coordinates.Count == wedges.Normals.Count && wedges.Faces.Count == 200);
            Expect(mesh.Finish(context, new FinishOptions { Sharpen = true, SmoothCaps = true }).Creases.Count == 0);
            Throws<IsopeelException>(() => mesh.Finish(context, new FinishOptions { MaxFaces = 3 }), "needs");
            Throws<ArgumentException>(() => mesh.Finish(context, new FinishOptions { Tolerance = 0 }), "positive");
        }
    }

    public static void ArraysBecomeAMeshUnlessTheyHaveADefect()
    {
        Points corners = Points.From(new double[] { 0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0 });
        using (var context = new Context())
        {
            Expect(TriangleMesh.FromArrays(context, corners, new[] { 0, 1, 2, 2, 1, 3 }).Report.Area == 1);
            var error = Throws<IsopeelException>(() => TriangleMesh.FromArrays(context, corners, new[] { 0, 1, 2, 1, 2, 3 }), "wind");
            Expect(error.Status == Status.InvalidMesh);
        }
    }
}
