// The C# layer, on shapes whose meshes are known.

using System;
using System.IO;
using System.Linq;
using System.Threading;
using System.Threading.Tasks;
using Isopeel;
using static Runner;

internal static class LibraryTests
{
    private struct Sample
    {
        public float Temperature, X, Y, Z;
    }

    public static void ASliceOfASphereIsOneClosedLine()
    {
        using (var context = new Context())
        using (Curves curves = context.TraceCurves(Points.From(Sphere(2000)), new CurveOptions { Thickness = 0.1 }))
        {
            Expect(curves.Lines.ToArray().SequenceEqual(new[] { (int)curves.Vertices.Count, 1 }));
            Expect(curves.Sources.Count == curves.Vertices.Count && curves.Axes.ToArray()[8] == 1);
            string path = Path.GetTempFileName();
            curves.Write(context, path, "svg");
            Expect(File.ReadAllText(path).Contains("<polygon"));
            Expect(File.ReadAllBytes(path).SequenceEqual(curves.ToBytes(context, "svg")));
            File.Delete(path);
        }
    }

    public static void ThreeArraysGiveFacesAndTheirParts()
    {
        double[] xyz = Sphere(500).Concat(Sphere(100).Select(value => value + 5)).ToArray();
        double[][] axes = Enumerable.Range(0, 3).Select(axis => xyz.Where((_, at) => at % 3 == axis).ToArray()).ToArray();
        using (var context = new Context())
        using (TriangleMesh mesh = context.Reconstruct(Points.From(axes[0], axes[1], axes[2])))
        {
            Expect(mesh.Fates().SequenceEqual(Enumerable.Repeat(Fate.Used, 600)));
            int[] parts = mesh.FaceParts(context).ToArray();
            Expect(parts.Count(part => part == 0) == 996 && parts.Count(part => part == 1) == 196);
        }
    }

    public static void TheStagesCloseASphere()
    {
        double[] xyz = Sphere(2000);
        using (var context = new Context(threads: 2))
        using (Geometry geometry = context.Build(Points.From(xyz)))
        {
            Expect(geometry.Report.Tetrahedra == null && geometry.Report.PointsRead == 2000);
            geometry.Triangulate(context);
            Expect(geometry.Report.Tetrahedra > 0);

            Complex candidates = geometry.Filter(context, new Options { Method = Method.Peel });
            candidates.Peel(context);
            Expect(candidates.Method == Method.Peel && candidates.Triangles(context).Count == 3996);
            Expect(candidates.Tetrahedra(context).ToArray().Length == 0 && candidates.InnerBalls.Count + candidates.OuterBalls.Count == 0);

            TriangleMesh mesh = candidates.Extract(context);
            candidates.Dispose();
            Expect(mesh.Report.Euler == 2 && mesh.Report.Watertight && mesh.Report.Orientable && mesh.BoundaryLoops().Length == 0);
            Expect(mesh.Report.Handles == 0 && Math.Abs(mesh.Report.Area - 12.55) < 0.05 && Math.Abs(mesh.Report.Volume.Value - 4.18) < 0.05);
            Expect(context.Fraction == 1 && context.Stage == Stage.Idle && mesh.Faces.ToArray().Length == 3 * 3996);
            double z = xyz[3 * mesh.Sources.ToArray()[7] + 2];
            Expect(mesh.Vertices.ToArray()[23] == z && Math.Abs(mesh.Normals(context).ToArray()[23] - z) < 0.05);
            Expect(mesh.Vertices.ToArray<float>(NumberType.F32, new Double3(0, 0, 1))[23] == (float)(z - 1));

            Analysis analysis = geometry.Analyze(context);
            Expect(Math.Abs(analysis.Normals.ToArray()[1501] - xyz[1501]) < 0.05 && analysis.Boundary.ToArray().All(flag => flag == 0));
            Expect(double.IsNaN(analysis.PositivePoles.ToArray()[1501]) && Math.Abs(analysis.NegativePoles.ToArray()[1501]) < 1e-6);
            Expect(Math.Abs(analysis.FeatureSizes.ToArray()[500] - 1) < 1e-6 && Math.Abs(analysis.MedialAxis.ToArray()[3] - 1) < 1e-6);
        }
    }

    public static void AMeshPassesItsCheckUnlessCancelled()
    {
        using (var context = new Context())
        using (TriangleMesh mesh = context.Reconstruct(Points.From(Sphere(500))))
        {
            mesh.Check(context);
            context.Cancel();
            Throws<OperationCanceledException>(() => mesh.Check(context));
        }
    }

    public static void NormalsAndAViewpointTurnAMeshOfStructs()
    {
        var samples = Enumerable.Range(0, 100).Select(i => new Sample { Temperature = i * i, X = i % 10, Y = i / 10, Z = 0 }).ToArray();
        Points points = Points.From(samples, NumberType.F32, offset: 4);
        using (var context = new Context())
        {
            foreach (float side in new[] { -1, 1 })
            {
                Points normals = Points.From(Enumerable.Range(0, 300).Select(i => i % 3 == 2 ? side : 0).ToArray());
                var seen = new Options { Viewpoint = new Double3(0, 0, 9 * side) };
                foreach (TriangleMesh mesh in new[] { context.Reconstruct(points.WithNormals(normals)), context.Reconstruct(points, seen) })
                {
                    Expect(mesh.Normals(context).ToArray<Double3>(NumberType.F64)[0].Z == side && mesh.BoundaryLoops().Single().Length == 36);
                }
            }
        }
    }

    public static void FailuresThrowTheirCause()
    {
        Points points = Points.From(Sphere(500));
        var context = new Context();
        Expect(Throws<IsopeelException>(() => context.Build(Points.From(new float[0])), "three distinct").Status == Status.TooFewPoints);
        Expect(Throws<IsopeelException>(() => new Context(memoryLimit: 1000).Build(points), "limit").Status == Status.OutOfMemory);
        Throws<ArgumentException>(() => context.Reconstruct(points, new Options { Alpha = -1 }), "Alpha");
        Throws<ArgumentException>(() => Points.From(new float[4]), "4 coordinates");
        Throws<ArgumentException>(() => Points.From(new Sample[9], NumberType.F64), "no room");
        Throws<ArgumentException>(() => points.WithNormals(Points.From(new float[3])), "1 normals for 500");

        context.Cancel();
        Throws<OperationCanceledException>(() => context.Reconstruct(points));
        context.Resume();
        TriangleMesh mesh = context.Reconstruct(points);
        Throws<IsopeelException>(() => mesh.Vertices.ToArray<Sample>(NumberType.F64), "stride of 16");
        Throws<IsopeelException>(() => mesh.Faces.ToArray<float>(NumberType.F32), "number_type");
        mesh.Dispose();
        Throws<ObjectDisposedException>(() => mesh.Faces.ToArray());
    }

    public static void FilesComeBackWithColorsAndNormals()
    {
        var context = new Context();
        TriangleMesh mesh = context.Reconstruct(Points.From(Sphere(500)));
        var options = new WriteOptions { Format = "ply", WithNormals = true, Colors = Enumerable.Range(0, 1500).Select(i => (byte)(i / 6)).ToArray() };
        string path = Path.Combine(Path.GetTempPath(), Guid.NewGuid() + "-kugel-ö.ply");
        mesh.Write(context, path, options);
        Expect(File.ReadAllBytes(path).SequenceEqual(mesh.ToBytes(context, options)));
        Cloud cloud = Cloud.Read(context, new[] { path });
        File.Delete(path);
        Expect(cloud.Positions.ToArray().SequenceEqual(mesh.Vertices.ToArray()) && cloud.Normals.Count == 500);
        Expect(cloud.Colors.ToArray()[21] == mesh.Sources.ToArray()[7] / 2);

        Points view = cloud.AsPoints(withNormals: true);
        Expect(context.Reconstruct(view).Faces.Count == 996);
        cloud.Dispose();
        Throws<ObjectDisposedException>(() => context.Reconstruct(view));
        Expect(Throws<IsopeelException>(() => Cloud.Read(context, new[] { path }), "kugel-ö").Status == Status.IO);

        byte[] table = System.Text.Encoding.UTF8.GetBytes("9;9;9;9\n7;1,5;2;3\n8;4;5;6,25\n");
        cloud = Cloud.Read(context, table, new ReadOptions { Columns = "_,x,y,z", DecimalMark = ',', SkipLines = 1 });
        Expect(cloud.Positions.ToArray().SequenceEqual(new[] { 1.5, 2, 3, 4, 5, 6.25 }));

        table = System.Text.Encoding.UTF8.GetBytes("x y z sensor_x sensor_y sensor_z\n1.5 2 3 4 5 6.1\n");
        cloud = Cloud.Read(context, table, new ReadOptions { Classes = "all" });
        Expect(cloud.Sensors.ToArray().SequenceEqual(new[] { 4, 5, 6.1 }) && cloud.Crs == null);
        Expect(Cloud.Read(context, table, new ReadOptions { SkipSensors = true }).Sensors.Count == 0);
        Throws<ArgumentException>(() => cloud.AsPoints().WithSensors(Points.From(new double[6])), "2 sensors");
        Expect(mesh.ToBytes(context, new WriteOptions { Format = "obj", Crs = "EPSG:32633" })[0] == '#');
    }

    public static void TilesCloseASphere()
    {
        double[] xyz = Sphere(5000);
        Points points = Points.From(xyz);
        long[] ids = Enumerable.Range(0, 5000).Select(id => (long)id).ToArray();
        var context = new Context();
        var join = new Join(context, points, 3);
        int[] owners = Tile.Locate(context, join.Layout(), points);
        var tiles = new Tile[3];
        while (!join.Pending().ContainsValue(Step.Finish))
        {
            foreach (var pending in join.Pending())
            {
                int tile = pending.Key;
                byte[] job = join.Job(tile);
                bool meshes = pending.Value == Step.Mesh;
                if (meshes) Expect(Tile.Wants(context, job, points)[Array.IndexOf(owners, tile)] == 1);
                tiles[tile] = meshes ? Tile.Mesh(context, job, points, ids) : tiles[tile].Revise(context, job);
                join.Accept(context, tiles[tile].Summary());
            }
        }
        Piece[] pieces = tiles.Select((tile, i) => Tile.Load(context, tile.Save(context)).Finish(context, join.Job(i))).ToArray();
        Expect(pieces.Sum(piece => piece.Faces.Count) == 9996 && pieces.Sum(piece => piece.OwnedVertices) == 5000);
        Expect(pieces[1].Numbers.ToArray()[0] == pieces[0].OwnedVertices && join.Report.Euler == 2 && join.Neighbors(0).Length > 0);
        double x = xyz[3 * pieces[1].Ids.ToArray()[0]];
        Expect(pieces[1].Vertices.ToArray()[0] == x && Math.Abs(pieces[1].Normals.ToArray()[0] - x) < 0.05);
    }

    public static void AHandleThatIsDisposedDuringACallOutlivesIt()
    {
        var context = new Context(threads: 1);
        Geometry geometry = context.Build(Points.From(Sphere(20000)));
        Task<Complex> filtering = Task.Run(() => geometry.Filter(context, new Options { Method = Method.Peel }));
        SpinWait.SpinUntil(() => context.Stage != Stage.Idle || filtering.IsCompleted);
        geometry.Dispose();
        GC.Collect();
        Expect(filtering.Result.Extract(context).Faces.Count == 39996);
    }
}
