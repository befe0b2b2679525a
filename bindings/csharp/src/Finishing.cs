using System;

namespace Isopeel
{
    /// <summary>The steps of TriangleMesh.Finish, in the order in which they run. Each is off by default.</summary>
    public sealed class FinishOptions
    {
        /// <summary>Rebuild the creases and corners that no point lies on.</summary>
        public bool Sharpen { get; set; }

        /// <summary>Make the caps of a watertight mesh continue the surface around them.</summary>
        public bool SmoothCaps { get; set; }

        /// <summary>Simplify until at most this many faces are left.</summary>
        public int? MaxFaces { get; set; }

        /// <summary>
        /// Simplify, but leave no point of either mesh farther than this from the other. With MaxFaces,
        /// simplifying stops at whichever comes first.
        /// </summary>
        public double? Tolerance { get; set; }

        internal Native.FinishOptions Pack()
        {
            if (MaxFaces < 1) throw new ArgumentException($"MaxFaces is {MaxFaces}, and must be at least 1");
            if (Tolerance == 0) throw new ArgumentException("Tolerance is 0, and must be a positive length");
            Native.isopeel_finish_options_init(out Native.FinishOptions packed, Native.SizeOf<Native.FinishOptions>());
            packed.Sharpen = Native.Flag(Sharpen);
            packed.SmoothCaps = Native.Flag(SmoothCaps);
            packed.MaxFaces = (uint)(MaxFaces ?? 0);
            packed.Tolerance = Tolerance ?? 0;
            return packed;
        }
    }

    /// <summary>What a renderer takes: a mesh's vertices, split at creases and at the seams of its texture.</summary>
    public sealed class Wedges
    {
        internal Wedges(TriangleMesh mesh, Context context)
        {
            Vertices = new Items<int>(Native.isopeel_mesh_wedge_vertices, mesh, 1, context);
            Faces = new Items<int>(Native.isopeel_mesh_wedge_faces, mesh, 3, context);
            Normals = new Items<double>(Native.isopeel_mesh_wedge_normals, mesh, 3, context);
            Coordinates = new Items<double>(Native.isopeel_mesh_wedge_coordinates, mesh, 2, context);
        }

        /// <summary>The index of each wedge's vertex.</summary>
        public Items<int> Vertices { get; }

        /// <summary>Three indices of wedges for each face.</summary>
        public Items<int> Faces { get; }

        /// <summary>An outward unit normal for each wedge.</summary>
        public Items<double> Normals { get; }

        /// <summary>Each wedge's place in the texture, from 0 to 1, rightward and downward. Empty without one.</summary>
        public Items<double> Coordinates { get; }
    }

    public sealed partial class TriangleMesh
    {
        /// <summary>The caller's own triangles, three indices each. Throws an exception that names any defect.</summary>
        public static TriangleMesh FromArrays(Context context, Points vertices, int[] faces)
        {
            if (vertices == null) throw new ArgumentNullException(nameof(vertices));
            if (faces == null) throw new ArgumentNullException(nameof(faces));
            if (faces.LongLength % 3 != 0) throw new ArgumentException($"{faces.LongLength} indices are not three for each face");
            using (var pins = new Pins())
            {
                Native.Points view = vertices.Describe(pins);
                return new TriangleMesh(context.Make((out IntPtr made) =>
                    Native.isopeel_mesh_new(context, ref view, faces, faces.LongLength / 3, out made)));
            }
        }

        /// <summary>The edges that sharpening has marked, as two indices of vertices each.</summary>
        public Items<int> Creases => new Items<int>(Native.isopeel_mesh_creases, this, 2);

        /// <summary>The square texture's red, green and blue, row by row from the top. Empty without one.</summary>
        public Items<byte> Pixels => new Items<byte>(Native.isopeel_mesh_pixels, this, 3);

        /// <summary>The vertices, split at creases and at the seams of the texture.</summary>
        public Wedges Wedges(Context context) => new Wedges(this, context);

        /// <summary>A new mesh with creases rebuilt, caps smoothed, or fewer faces. See Report.Deviation.</summary>
        public TriangleMesh Finish(Context context, FinishOptions options)
        {
            Native.FinishOptions packed = (options ?? new FinishOptions()).Pack();
            return new TriangleMesh(context.Make((out IntPtr made) => Native.isopeel_mesh_finish(context, this, ref packed, out made)));
        }

        /// <summary>What Finish gives, and then a mesh for each of the falling `budgets` of faces.</summary>
        public TriangleMesh[] LevelsOfDetail(Context context, FinishOptions options, params int[] budgets)
        {
            if (budgets == null) throw new ArgumentNullException(nameof(budgets));
            Native.FinishOptions packed = (options ?? new FinishOptions()).Pack();
            int[] counts = Array.ConvertAll(budgets, budget => Math.Max(budget, 0));
            var made = new IntPtr[counts.Length + 1];
            context.Call(() => Native.isopeel_mesh_levels(context, this, ref packed, counts, counts.Length, made));
            return Array.ConvertAll(made, pointer => new TriangleMesh(pointer));
        }

        /// <summary>A new mesh with a texture of `size` texels a side. `colors` has red, green and blue for each point.</summary>
        public TriangleMesh Textured(Context context, int size, Points points, byte[] colors)
        {
            if (points == null) throw new ArgumentNullException(nameof(points));
            if (colors == null || colors.LongLength != 3 * points.Count)
            {
                throw new ArgumentException($"a texture needs three bytes of color for each of the {points.Count} points");
            }
            using (var pins = new Pins())
            {
                Native.Points view = points.Describe(pins);
                return new TriangleMesh(context.Make((out IntPtr made) =>
                    Native.isopeel_mesh_texture(context, this, (uint)Math.Max(size, 0), ref view, colors, out made)));
            }
        }
    }
}
