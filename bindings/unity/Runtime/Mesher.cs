using System;
using System.Threading;
using System.Threading.Tasks;
using Unity.Collections;
using UnityEngine;
using UnityEngine.Rendering;

namespace Isopeel
{
    /// <summary>Turns points into a Unity mesh in the background. Call it on the main thread.</summary>
    public static class Mesher
    {
        /// <summary>Meshes `points`. The arrays are read in place, so leave them alone until the task ends.</summary>
        /// <param name="colors">Null, or one for each point.</param>
        /// <param name="progress">Gets a figure from 0 to 1, on the main thread.</param>
        /// <param name="cancellation">Ends the task with OperationCanceledException. So does quitting.</param>
        /// <param name="threads">The most threads to use, or 0 for one on each core.</param>
        public static async Task<Mesh> MeshAsync(
            Vector3[] points,
            Color32[] colors = null,
            Options options = null,
            IProgress<float> progress = null,
            CancellationToken cancellation = default(CancellationToken),
            int threads = 0) =>
            await MeshPointsAsync(Points.From(points, NumberType.F32), colors, options, progress, cancellation, threads);

        /// <summary>The same for a view of points, which may have sensors and normals, or be a file's.</summary>
        public static async Task<Mesh> MeshPointsAsync(
            Points points,
            Color32[] colors = null,
            Options options = null,
            IProgress<float> progress = null,
            CancellationToken cancellation = default(CancellationToken),
            int threads = 0)
        {
            if (points == null) throw new ArgumentNullException(nameof(points));
            if (colors != null && colors.Length != points.Count)
            {
                throw new ArgumentException($"there are {colors.Length} colours for {points.Count} points");
            }
            using (var context = new Context(threads))
            {
                Application.quitting += context.Cancel;
                try
                {
                    Arrays arrays = await context.RunAsync(() => new Arrays(context, points, colors, options), progress, cancellation);
                    // A mesh that nobody waits for would never be destroyed.
                    cancellation.ThrowIfCancellationRequested();
                    return arrays.ToMesh();
                }
                finally
                {
                    Application.quitting -= context.Cancel;
                }
            }
        }

        /// <summary>The same for native arrays. They are copied first, so they may be disposed as soon as this returns.</summary>
        public static Task<Mesh> MeshAsync(
            NativeArray<Vector3> points,
            NativeArray<Color32> colors = default(NativeArray<Color32>),
            Options options = null,
            IProgress<float> progress = null,
            CancellationToken cancellation = default(CancellationToken),
            int threads = 0) =>
            MeshAsync(points.ToArray(), colors.IsCreated ? colors.ToArray() : null, options, progress, cancellation, threads);

        /// <summary>A mesh's content, which unlike a Mesh can be made on any thread.</summary>
        private sealed class Arrays
        {
            private readonly Vector3[] vertices, normals;
            private readonly Color32[] colors;
            private readonly int[] triangles;

            public Arrays(Context context, Points points, Color32[] pointColors, Options options)
            {
                using (TriangleMesh mesh = context.Reconstruct(points, options))
                {
                    vertices = mesh.Vertices.ToArray<Vector3>(NumberType.F32);
                    normals = mesh.Normals(context).ToArray<Vector3>(NumberType.F32);
                    triangles = mesh.Faces.ToArray();
                    if (pointColors != null) colors = Array.ConvertAll(mesh.Sources.ToArray(), source => pointColors[source]);
                }
            }

            public Mesh ToMesh()
            {
                var mesh = new Mesh { indexFormat = IndexFormat.UInt32 };
                mesh.SetVertices(vertices);
                mesh.SetNormals(normals);
                if (colors != null) mesh.SetColors(colors);
                mesh.SetTriangles(triangles, 0);
                return mesh;
            }
        }
    }
}
