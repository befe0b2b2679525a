// The Unity package and its sample, against the stand-ins in Engine.cs.

using System;
using System.Linq;
using System.Reflection;
using System.Threading;
using System.Threading.Tasks;
using Isopeel;
using Unity.Collections;
using UnityEngine;
using static Runner;

internal static class MesherTests
{
    public static void TheSampleMakesAColoredTorusWith32BitIndices()
    {
        MeshFilter filter = null;
        MainThread.Play(() =>
        {
            var sample = new TorusSample { pointCount = 70000 };
            typeof(TorusSample).GetMethod("Start", BindingFlags.NonPublic | BindingFlags.Instance).Invoke(sample, null);
            filter = sample.GetComponent<MeshFilter>();
            return () => filter.sharedMesh != null;
        });
        Mesh mesh = filter.sharedMesh;
        Expect(mesh.triangles.Length == 6 * 70000 && mesh.triangles.Max() == 69999);
        for (int i = 0; i < mesh.vertices.Length; i++)
        {
            double height = mesh.vertices[i].y / 0.35;
            Expect(Math.Abs(255 * mesh.colors[i].r - 128 - 127 * height) < 1.01 && Math.Abs(mesh.normals[i].y - height) < 0.05);
        }
    }

    public static void ALinearProjectGetsLinearColorsThatKeepTheirDarkShades()
    {
        Color32[] colors = Enumerable.Repeat(new Color32(188, 3, 255, 51), 500).ToArray();
        QualitySettings.chosen = ColorSpace.Linear;
        try
        {
            Color color = Await(() => Mesher.MeshAsync(Vectors(500), colors)).colors[7];
            // sRGB has half the light at 188, and is a line of slope 1 / 12.92 near black.
            Expect(Math.Abs(color.r - 0.5) < 0.005 && Math.Abs(color.g - 3 / 255.0 / 12.92) < 1e-6 && color.b == 1 && color.a == 0.2f);
        }
        finally
        {
            QualitySettings.chosen = ColorSpace.Gamma;
        }
    }

    public static void NativeArraysGiveFacesWhoseCrossProductPointsOutward()
    {
        Mesh mesh = Await(() => Mesher.MeshAsync(new NativeArray<Vector3> { items = Vectors(500) }));
        Expect(mesh.triangles.Length == 3 * 996 && mesh.colors == null);
        // Unity takes Cross(b - a, c - a) as the front of a face.
        Vector3 a = mesh.vertices[mesh.triangles[0]], b = mesh.vertices[mesh.triangles[1]], c = mesh.vertices[mesh.triangles[2]];
        Expect(a.x * (b.y * c.z - b.z * c.y) + a.y * (b.z * c.x - b.x * c.z) + a.z * (b.x * c.y - b.y * c.x) > 0);
    }

    public static void ATokenOrQuittingCancelsFromAProgressReport()
    {
        Vector3[] points = Vectors(300000);
        var slow = new Options { Method = Method.Crust };
        var source = new CancellationTokenSource();
        Throws<OperationCanceledException>(() =>
            Await(() => Mesher.MeshAsync(points, null, slow, new Progress<float>(_ => source.Cancel()), source.Token, 1)));
        Throws<OperationCanceledException>(() =>
            Await(() => Mesher.MeshAsync(points, null, slow, new Progress<float>(_ => Application.Quit()), threads: 1)));
    }

    public static void AModelKeepsItsBudgetAndShowsItsColorsInATexture()
    {
        Vector3[] points = Vectors(3000);
        Color32[] colors = Array.ConvertAll(points, point => new Color32(0, (byte)(128 + 127 * point.z), 0, 255));
        Points view = Points.From(points, NumberType.F32);
        Model model = Await(() => Mesher.ModelAsync(view, colors, new FinishOptions { MaxFaces = 300 }, 128));
        Mesh mesh = model.Mesh;
        Expect(mesh.triangles.Length == 900 && mesh.colors == null && model.Texture.width == 128);
        for (int i = 0; i < mesh.vertices.Length; i++)
        {
            int texel = (int)(128 * mesh.uv[i].y) * 128 + (int)(128 * mesh.uv[i].x);
            Expect(Math.Abs(((byte[])model.Texture.applied)[3 * texel + 1] - 128 - 127 * mesh.vertices[i].z) < 15);
        }
        Throws<ArgumentException>(() => Await(() => Mesher.ModelAsync(view, null, null, 128)), "needs colors");
    }

    public static void WarningsOfEachStepReachTheModelAndTheConsole()
    {
        Points view = Points.From(Vectors(500), NumberType.F32);
        Expect(Await(() => Mesher.ModelAsync(view, null, null)).Warnings == "");
        var finish = new FinishOptions { MaxFaces = 10, Tolerance = 0.01 };
        string warnings = Await(() => Mesher.ModelAsync(view, null, finish, 0, new Options { Alpha = 1 })).Warnings;
        Expect(warnings.Contains("alpha") && warnings.Contains("tolerance") && Debug.logged.Contains(warnings));
    }

    public static void BadInputFailsTheTask()
    {
        Throws<ArgumentException>(() => Await(() => Mesher.MeshAsync(Vectors(9), new Color32[2])), "2 colors for 9");
        Throws<IsopeelException>(() => Await(() => Mesher.MeshAsync(Vectors(2))), "three distinct");
    }

    private static Vector3[] Vectors(int count)
    {
        float[] xyz = Array.ConvertAll(Sphere(count), real => (float)real);
        return Enumerable.Range(0, count).Select(i => new Vector3(xyz[3 * i], xyz[3 * i + 1], xyz[3 * i + 2])).ToArray();
    }

    private static T Await<T>(Func<Task<T>> start)
    {
        Task<T> task = null;
        MainThread.Play(() =>
        {
            task = start();
            return () => task.IsCompleted;
        });
        return task.GetAwaiter().GetResult();
    }
}
