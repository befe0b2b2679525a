// As much of Unity as the package needs, with the engine's signatures and refusals. What is internal is for the tests.

using System;
using System.Collections.Concurrent;
using System.Linq;
using System.Threading;

namespace UnityEngine
{
    public struct Vector3
    {
        public float x, y, z;

        public Vector3(float x, float y, float z) { this.x = x; this.y = y; this.z = z; }
    }

    public struct Vector2 { public float x, y; }

    public struct Color32
    {
        public byte r, g, b, a;

        public Color32(byte r, byte g, byte b, byte a) { this.r = r; this.g = g; this.b = b; this.a = a; }
    }

    public struct Color
    {
        public float r, g, b, a;

        public Color linear => new Color { r = Linear(r), g = Linear(g), b = Linear(b), a = a };

        public static implicit operator Color(Color32 c) => new Color { r = c.r / 255f, g = c.g / 255f, b = c.b / 255f, a = c.a / 255f };

        private static float Linear(float value) => value <= 0.04045 ? value / 12.92f : (float)Math.Pow((value + 0.055) / 1.055, 2.4);
    }

    public enum ColorSpace { Gamma, Linear }

    public static class QualitySettings
    {
        internal static ColorSpace chosen;

        public static ColorSpace activeColorSpace => MainThread.Only(chosen);
    }

    public class Object
    {
        public Object() => MainThread.Only(this);

        public static void Destroy(Object target) => MainThread.Only(target);
    }

    public sealed class Mesh : Object
    {
        internal Vector3[] vertices = { }, normals;
        internal Color[] colors;
        internal Vector2[] uv;
        internal int[] triangles;

        public Rendering.IndexFormat indexFormat { get; set; }
        public int vertexCount => MainThread.Only(vertices.Length);

        public void SetVertices(Vector3[] inVertices) => vertices = MainThread.Only(inVertices);
        public void SetNormals(Vector3[] inNormals) => normals = ForEachVertex(inNormals);
        public void SetColors(Color[] inColors) => colors = ForEachVertex(inColors);
        public void SetColors(Color32[] inColors) => SetColors(Array.ConvertAll(inColors, color => (Color)color));
        public void SetUVs(int channel, Vector2[] uvs) => uv = ForEachVertex(uvs);

        public void SetTriangles(int[] triangles, int submesh)
        {
            Runner.Expect(triangles.Length % 3 == 0 && triangles.Max() < vertexCount, "the triangles do not fit the vertices");
            // The engine cuts them short without a word.
            this.triangles = indexFormat == Rendering.IndexFormat.UInt16 ? Array.ConvertAll(triangles, index => index & 0xffff) : triangles;
        }

        private T[] ForEachVertex<T>(T[] items)
        {
            Runner.Expect(items.Length == vertexCount, "the array does not fit the vertices");
            return items;
        }
    }

    public enum TextureFormat { RGB24 }

    public enum TextureWrapMode { Repeat, Clamp }

    public sealed class Texture2D : Object
    {
        internal Array staged, applied;

        public Texture2D(int width, int height, TextureFormat textureFormat, bool mipChain) => this.width = width;

        public int width { get; }
        public TextureWrapMode wrapMode { get; set; }

        public void SetPixelData<T>(T[] data, int mipLevel)
        {
            Runner.Expect(Buffer.ByteLength(data) >= 3 * width * width, "the data does not fill the texture");
            staged = MainThread.Only(data);
        }

        public void Apply() => applied = MainThread.Only(staged);
    }

    public sealed class MeshFilter { public Mesh sharedMesh; }

    public sealed class MeshRenderer { }

    public class MonoBehaviour : Object
    {
        private readonly object filter = new MeshFilter();

        public T GetComponent<T>() => MainThread.Only((T)filter);
    }

    public sealed class RequireComponent : Attribute
    {
        public RequireComponent(Type requiredComponent, Type requiredComponent2) { }
    }

    public static class GUILayout
    {
        public static void Label(string text) { }
        public static bool Button(string text) => false;
    }

    public static class Debug
    {
        internal static string logged;

        public static void LogWarning(object message) => logged = message.ToString();
    }

    public static class Application
    {
        public static event Action quitting;

        internal static void Quit() => quitting?.Invoke();
    }

    /// <summary>Runs continuations on one thread, as Unity's player loop does.</summary>
    internal sealed class MainThread : SynchronizationContext
    {
        private readonly BlockingCollection<Action> queue = new BlockingCollection<Action>();

        public override void Post(SendOrPostCallback callback, object state) => queue.Add(() => callback(state));

        public static T Only<T>(T value) => Current is MainThread ? value : throw new Exception("this can only be called from the main thread");

        /// <summary>Calls `start`, and then runs frames until the condition that it gave holds.</summary>
        public static void Play(Func<Func<bool>> start)
        {
            var thread = new MainThread();
            SetSynchronizationContext(thread);
            try
            {
                for (Func<bool> done = start(); !done();)
                {
                    Runner.Expect(thread.queue.TryTake(out Action next, 60000), "nothing more happens");
                    next();
                }
            }
            finally
            {
                SetSynchronizationContext(null);
            }
        }
    }
}

namespace UnityEngine.Rendering
{
    public enum IndexFormat { UInt16, UInt32 }
}

namespace Unity.Collections
{
    public struct NativeArray<T> where T : struct
    {
        internal T[] items;

        public bool IsCreated => items != null;
        public T[] ToArray() => (T[])items.Clone();
    }
}
