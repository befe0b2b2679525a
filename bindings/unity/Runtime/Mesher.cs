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
        /// <param name="colors">Null, or one for each point, in sRGB as scanners give them.</param>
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
            int threads = 0) =>
            (await ModelAsync(points, colors, null, 0, options, progress, cancellation, threads)).Mesh;

        /// <summary>Meshes `points` as MeshPointsAsync does, and finishes the mesh: to a budget of faces, say, and with a texture.</summary>
        /// <param name="finish">Null, or the steps to take. The progress starts again for them, and for the texture.</param>
        /// <param name="textureSize">The texels along a side of a texture that shows `colors`, or 0 for colors on the vertices.</param>
        public static async Task<Model> ModelAsync(
            Points points,
            Color32[] colors,
            FinishOptions finish,
            int textureSize = 0,
            Options options = null,
            IProgress<float> progress = null,
            CancellationToken cancellation = default(CancellationToken),
            int threads = 0)
        {
            if (points == null) throw new ArgumentNullException(nameof(points));
            if (colors != null && colors.Length != points.Count)
            {
                throw new ArgumentException($"there are {colors.Length} colors for {points.Count} points");
            }
            if (colors == null && textureSize != 0) throw new ArgumentException("a texture needs colors");
            bool linear = QualitySettings.activeColorSpace == ColorSpace.Linear;
            using (var context = new Context(threads))
            {
                string warnings = "";
                Func<TriangleMesh, TriangleMesh> noted = mesh =>
                {
                    warnings = (warnings + "\n" + context.Message).Trim();
                    return mesh;
                };
                Func<Arrays> work = () =>
                {
                    using (TriangleMesh raw = noted(context.Reconstruct(points, options)))
                    using (TriangleMesh light = finish == null ? null : noted(raw.Finish(context, finish)))
                    using (TriangleMesh textured = textureSize == 0 ? null : (light ?? raw).Textured(context, textureSize, points, Bytes(colors)))
                    {
                        return new Arrays(context, textured ?? light ?? raw, colors, textureSize, linear);
                    }
                };
                Application.quitting += context.Cancel;
                try
                {
                    Arrays arrays = await context.RunAsync(work, progress, cancellation);
                    // A mesh that nobody waits for would never be destroyed.
                    cancellation.ThrowIfCancellationRequested();
                    if (warnings != "") Debug.LogWarning("isopeel: " + warnings);
                    return new Model(arrays.ToMesh(), arrays.ToTexture(), warnings);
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

        private static byte[] Bytes(Color32[] colors)
        {
            var bytes = new byte[3L * colors.Length];
            for (long i = 0; i < colors.Length; i++)
            {
                bytes[3 * i] = colors[i].r;
                bytes[3 * i + 1] = colors[i].g;
                bytes[3 * i + 2] = colors[i].b;
            }
            return bytes;
        }

        /// <summary>A mesh's content, which unlike a Mesh can be made on any thread.</summary>
        private sealed class Arrays
        {
            private readonly Vector3[] vertices, normals;
            private readonly Color32[] colors;
            private readonly Color[] linearColors;
            private readonly int[] triangles;
            private readonly Vector2[] coordinates;
            private readonly byte[] pixels;
            private readonly int textureSize;

            public Arrays(Context context, TriangleMesh mesh, Color32[] pointColors, int textureSize, bool linear)
            {
                Wedges wedges = textureSize != 0 || mesh.Creases.Count != 0 ? mesh.Wedges(context) : null;
                int[] split = wedges?.Vertices.ToArray();
                vertices = Split(mesh.Vertices.ToArray<Vector3>(NumberType.F32), split);
                normals = (wedges?.Normals ?? mesh.Normals(context)).ToArray<Vector3>(NumberType.F32);
                triangles = (wedges?.Faces ?? mesh.Faces).ToArray();
                this.textureSize = textureSize;
                if (textureSize != 0)
                {
                    // Unity counts both the rows and v upward, so neither is turned over.
                    coordinates = wedges.Coordinates.ToArray<Vector2>(NumberType.F32);
                    pixels = mesh.Pixels.ToArray();
                }
                else if (pointColors != null)
                {
                    Color32[] means = Split(mesh.Colors(context, pointColors), split);
                    // Unity converts a texture for a linear project, but not vertex colors. Linear bytes would lose the dark shades.
                    if (linear) linearColors = Array.ConvertAll(means, mean => ((Color)mean).linear);
                    else colors = means;
                }
            }

            public Mesh ToMesh()
            {
                var mesh = new Mesh { indexFormat = IndexFormat.UInt32 };
                mesh.SetVertices(vertices);
                mesh.SetNormals(normals);
                if (colors != null) mesh.SetColors(colors);
                if (linearColors != null) mesh.SetColors(linearColors);
                if (coordinates != null) mesh.SetUVs(0, coordinates);
                mesh.SetTriangles(triangles, 0);
                return mesh;
            }

            public Texture2D ToTexture()
            {
                if (pixels == null) return null;
                var texture = new Texture2D(textureSize, textureSize, TextureFormat.RGB24, true) { wrapMode = TextureWrapMode.Clamp };
                texture.SetPixelData(pixels, 0);
                texture.Apply();
                return texture;
            }

            private static T[] Split<T>(T[] items, int[] indices) => indices == null ? items : Array.ConvertAll(indices, index => items[index]);
        }
    }

    /// <summary>A mesh and its texture. The caller destroys both.</summary>
    public sealed class Model
    {
        internal Model(Mesh mesh, Texture2D texture, string warnings)
        {
            Mesh = mesh;
            Texture = texture;
            Warnings = warnings;
        }

        public Mesh Mesh { get; }

        /// <summary>For a material's main texture, or null if none was asked for.</summary>
        public Texture2D Texture { get; }

        /// <summary>Why the mesh may not be the one that was meant, a line each. They are in the console too.</summary>
        public string Warnings { get; }
    }
}
