// Just enough of Unity's API, with its documented signatures, to compile and run the package without the engine.

using System;
using System.Collections.Concurrent;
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

    public class Object
    {
        public Object() => Runner.Expect(SynchronizationContext.Current is MainThread, "off the main thread");

        public static void Destroy(Object target) { }
    }

    public sealed class Mesh : Object
    {
        public Rendering.IndexFormat indexFormat;
        public Vector3[] vertices, normals;
        public Color32[] colors32;
        public Vector2[] uv;
        public int[] triangles;

        public int vertexCount => vertices.Length;
        public void SetVertices(Vector3[] inVertices) => vertices = inVertices;
        public void SetNormals(Vector3[] inNormals) => normals = inNormals;
        public void SetColors(Color32[] inColors) => colors32 = inColors;
        public void SetUVs(int channel, Vector2[] uvs) => uv = uvs;
        public void SetTriangles(int[] triangles, int submesh) => this.triangles = triangles;
    }

    public enum TextureFormat { RGB24 }

    public enum TextureWrapMode { Repeat, Clamp }

    public sealed class Texture2D : Object
    {
        public readonly int width;
        public TextureWrapMode wrapMode;
        internal Array staged, applied;

        public Texture2D(int width, int height, TextureFormat textureFormat, bool mipChain) => this.width = width;
        public void SetPixelData<T>(T[] data, int mipLevel) => staged = data;
        public void Apply() => applied = staged;
    }

    public sealed class MeshFilter { public Mesh sharedMesh; }

    public sealed class MeshRenderer { }

    public class MonoBehaviour : Object
    {
        private readonly object filter = new MeshFilter();

        public T GetComponent<T>() => (T)filter;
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
