// The C ABI of isopeel.h, which documents every call and field.

using System;
using System.Runtime.InteropServices;
using System.Text;

namespace Isopeel
{
    internal static partial class Native
    {
        [DllImport(Name)] public static extern uint isopeel_version();
        [DllImport(Name)] public static extern IntPtr isopeel_status_name(Status status);

        [DllImport(Name)] public static extern Status isopeel_context_new(out IntPtr context);
        [DllImport(Name)] public static extern void isopeel_context_free(IntPtr context);
        [DllImport(Name)] public static extern IntPtr isopeel_context_message(Context context);
        [DllImport(Name)] public static extern Warning isopeel_context_warning(Context context, uint line);
        [DllImport(Name)] public static extern Status isopeel_context_set_threads(Context context, uint threads);
        [DllImport(Name)] public static extern Status isopeel_context_set_memory_limit(Context context, ulong bytes);
        [DllImport(Name)] public static extern Status isopeel_context_cancel(Context context);
        [DllImport(Name)] public static extern Status isopeel_context_resume(Context context);
        [DllImport(Name)] public static extern Status isopeel_context_progress(Context context, out Stage stage, out float fraction);

        [DllImport(Name)] public static extern Status isopeel_options_init(out Options options, uint size);
        [DllImport(Name)] public static extern Status isopeel_points_init(out Points points, uint size, NumberType type, IntPtr positions, ulong count);
        [DllImport(Name)] public static extern Status isopeel_buffer_init(out Buffer buffer, uint size, NumberType type, IntPtr data, ulong capacity);
        [DllImport(Name)] public static extern Status isopeel_report_init(out Report report, uint size);
        [DllImport(Name)] public static extern Status isopeel_read_options_init(out ReadOptions options, uint size);
        [DllImport(Name)] public static extern Status isopeel_write_options_init(out WriteOptions options, uint size);

        [DllImport(Name)] public static extern Status isopeel_reconstruct(Context context, ref Points points, ref Options options, out IntPtr mesh);
        [DllImport(Name)] public static extern Status isopeel_build(Context context, ref Points points, ref Options options, out IntPtr geometry);
        [DllImport(Name)] public static extern Status isopeel_filter(Context context, Geometry geometry, ref Options options, out IntPtr candidates);
        [DllImport(Name)] public static extern Status isopeel_peel(Context context, Complex candidates);
        [DllImport(Name)] public static extern Status isopeel_extract(Context context, Complex candidates, ref Options options, out IntPtr mesh);

        [DllImport(Name)] public static extern void isopeel_mesh_free(IntPtr mesh);
        [DllImport(Name)] public static extern Status isopeel_mesh_report(Context context, Handle mesh, ref Report report);
        [DllImport(Name)] public static extern Status isopeel_mesh_colors(Context context, Handle mesh, uint channels, IntPtr colors, long count, IntPtr vertexColors, long capacity);
        [DllImport(Name)] public static extern Status isopeel_mesh_check(Context context, Handle mesh);
        [DllImport(Name)] public static extern Status isopeel_mesh_vertices(Context context, Handle mesh, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_mesh_faces(Context context, Handle mesh, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_mesh_sources(Context context, Handle mesh, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_mesh_normals(Context context, Handle mesh, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_mesh_fates(Context context, Handle mesh, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_mesh_face_parts(Context context, Handle mesh, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_mesh_loop_sizes(Context context, Handle mesh, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_mesh_loop_vertices(Context context, Handle mesh, Buffer[] buffer, out long count);

        [DllImport(Name)] public static extern Status isopeel_finish_options_init(out FinishOptions options, uint size);
        [DllImport(Name)] public static extern Status isopeel_mesh_new(Context context, ref Points vertices, int[] faces, long faceCount, out IntPtr mesh);
        [DllImport(Name)] public static extern Status isopeel_mesh_finish(Context context, TriangleMesh mesh, ref FinishOptions options, out IntPtr finished);
        [DllImport(Name)] public static extern Status isopeel_mesh_levels(Context context, TriangleMesh mesh, ref FinishOptions options, int[] budgets, int budgetCount, [Out] IntPtr[] levels);
        [DllImport(Name)] public static extern Status isopeel_mesh_texture(Context context, TriangleMesh mesh, uint size, ref Points points, byte[] colors, out IntPtr textured);
        [DllImport(Name)] public static extern Status isopeel_mesh_creases(Context context, Handle mesh, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_mesh_pixels(Context context, Handle mesh, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_mesh_wedge_vertices(Context context, Handle mesh, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_mesh_wedge_faces(Context context, Handle mesh, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_mesh_wedge_normals(Context context, Handle mesh, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_mesh_wedge_coordinates(Context context, Handle mesh, Buffer[] buffer, out long count);

        [DllImport(Name)] public static extern void isopeel_geometry_free(IntPtr geometry);
        [DllImport(Name)] public static extern Status isopeel_geometry_report(Context context, Handle geometry, ref Report report);
        [DllImport(Name)] public static extern Status isopeel_geometry_triangulate(Context context, Geometry geometry);

        [DllImport(Name)] public static extern void isopeel_complex_free(IntPtr candidates);
        [DllImport(Name)] public static extern Status isopeel_complex_method(Context context, Complex candidates, out Method method);
        [DllImport(Name)] public static extern Status isopeel_complex_triangles(Context context, Handle candidates, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_complex_tetrahedra(Context context, Handle candidates, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_complex_inner_balls(Context context, Handle candidates, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_complex_outer_balls(Context context, Handle candidates, Buffer[] buffer, out long count);

        [DllImport(Name)] public static extern Status isopeel_analyze(Context context, Geometry geometry, ref Options options, out IntPtr analysis);
        [DllImport(Name)] public static extern void isopeel_analysis_free(IntPtr analysis);
        [DllImport(Name)] public static extern Status isopeel_analysis_normals(Context context, Handle analysis, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_analysis_positive_poles(Context context, Handle analysis, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_analysis_negative_poles(Context context, Handle analysis, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_analysis_feature_sizes(Context context, Handle analysis, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_analysis_boundary(Context context, Handle analysis, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_analysis_medial_axis(Context context, Handle analysis, Buffer[] buffer, out long count);

        [DllImport(Name)] public static extern Status isopeel_curve_options_init(out CurveOptions options, uint size);
        [DllImport(Name)] public static extern Status isopeel_trace_curves(Context context, ref Points points, ref CurveOptions options, out IntPtr curves);
        [DllImport(Name)] public static extern void isopeel_curves_free(IntPtr curves);
        [DllImport(Name)] public static extern Status isopeel_curves_vertices(Context context, Handle curves, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_curves_sources(Context context, Handle curves, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_curves_lines(Context context, Handle curves, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_curves_axes(Context context, Handle curves, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_curves_write_file(Context context, Handle curves, IntPtr path, IntPtr format);
        [DllImport(Name)] public static extern Status isopeel_curves_write_memory(Context context, Handle curves, IntPtr format, Buffer[] buffer, out long count);

        [DllImport(Name)] public static extern Status isopeel_read_files(Context context, IntPtr[] paths, long count, ref ReadOptions options, out IntPtr cloud);
        [DllImport(Name)] public static extern Status isopeel_read_memory(Context context, byte[] bytes, long size, ref ReadOptions options, out IntPtr cloud);
        [DllImport(Name)] public static extern void isopeel_cloud_free(IntPtr cloud);
        [DllImport(Name)] public static extern Status isopeel_cloud_points(Context context, Cloud cloud, uint withNormals, ref Points points);
        [DllImport(Name)] public static extern Status isopeel_cloud_positions(Context context, Handle cloud, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_cloud_normals(Context context, Handle cloud, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_cloud_sensors(Context context, Handle cloud, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_cloud_crs(Context context, Handle cloud, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_cloud_colors(Context context, Handle cloud, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_write_file(Context context, TriangleMesh mesh, IntPtr path, ref WriteOptions options);
        [DllImport(Name)] public static extern Status isopeel_write_memory(Context context, Handle mesh, ref WriteOptions options, Buffer[] buffer, out long count);

        [DllImport(Name)] public static extern Status isopeel_join_new(Context context, ref Points sample, uint tiles, ref Options options, out IntPtr join);
        [DllImport(Name)] public static extern void isopeel_join_free(IntPtr join);
        [DllImport(Name)] public static extern Status isopeel_join_layout(Context context, Handle join, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_join_pending(Context context, Handle join, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_join_job(Context context, Handle join, uint tile, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_join_neighbors(Context context, Handle join, uint tile, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_join_accept(Context context, Join join, byte[] summary, long size);
        [DllImport(Name)] public static extern Status isopeel_join_report(Context context, Handle join, ref Report report);
        [DllImport(Name)] public static extern Status isopeel_layout_locate(Context context, byte[] layout, long size, ref Points points, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_job_wants(Context context, byte[] job, long size, ref Points points, Buffer[] buffer, out long count);

        [DllImport(Name)] public static extern Status isopeel_tile_mesh(Context context, byte[] job, long size, ref Points points, long[] ids, out IntPtr tile);
        [DllImport(Name)] public static extern Status isopeel_tile_revise(Context context, Tile tile, byte[] job, long size, out IntPtr revised);
        [DllImport(Name)] public static extern Status isopeel_tile_finish(Context context, Tile tile, byte[] job, long size, out IntPtr piece);
        [DllImport(Name)] public static extern void isopeel_tile_free(IntPtr tile);
        [DllImport(Name)] public static extern Status isopeel_tile_summary(Context context, Handle tile, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_tile_save(Context context, Handle tile, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_tile_load(Context context, byte[] bytes, long size, out IntPtr tile);

        [DllImport(Name)] public static extern void isopeel_piece_free(IntPtr piece);
        [DllImport(Name)] public static extern Status isopeel_piece_owned_vertices(Context context, Piece piece, out long count);
        [DllImport(Name)] public static extern Status isopeel_piece_vertices(Context context, Handle piece, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_piece_faces(Context context, Handle piece, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_piece_ids(Context context, Handle piece, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_piece_fused(Context context, Handle piece, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_piece_numbers(Context context, Handle piece, Buffer[] buffer, out long count);
        [DllImport(Name)] public static extern Status isopeel_piece_normals(Context context, Handle piece, Buffer[] buffer, out long count);

        /// <summary>An export that gives an array. `buffer` is null or has one item.</summary>
        public delegate Status ArrayCall(Context context, Handle owner, Buffer[] buffer, out long count);

        /// <summary>A call whose last argument receives a handle.</summary>
        public delegate Status Maker(out IntPtr handle);

        public static uint SizeOf<T>() => (uint)Marshal.SizeOf<T>();

        public static uint Flag(bool value) => value ? 1u : 0u;

        /// <summary>A copy of the library's UTF-8 text.</summary>
        public static string Text(IntPtr text)
        {
            int length = 0;
            while (Marshal.ReadByte(text, length) != 0) length++;
            var bytes = new byte[length];
            Marshal.Copy(text, bytes, 0, length);
            return Encoding.UTF8.GetString(bytes);
        }

        public struct Options
        {
            public uint StructSize;
            public Method Method;
            public uint Watertight, ReverseWinding, KeepPoints, HasViewpoint;
            public Double3 Viewpoint;
            public double Thin, MaxEdge, MaxHole;
            public long MinPart;
            public double Alpha, Theta, Rho;
            public uint TrimAll;
            public int BigBallNeighbor;
            public double BigBallRatio, DeepAngle;
            public uint AsPublished;
            public Side Side;
            public double Shrink, MaxMove;
        }

        public struct CurveOptions
        {
            public uint StructSize, AsPublished;
            public double Thickness;
            public Double3 Through, Normal;
            public double Thin, MaxEdge;
            public ulong MinPart;
        }

        public struct FinishOptions
        {
            public uint StructSize, Sharpen, SmoothCaps, MaxFaces;
            public double Tolerance;
        }

        public struct Points
        {
            public uint StructSize;
            public NumberType PositionType;
            public IntPtr Positions;
            public long Count, PositionStride;
            public IntPtr Normals;
            public long NormalStride;
            public NumberType NormalType;
            public uint Reserved;
            public IntPtr Sensors;
            public long SensorStride;
            public NumberType SensorType;
            public uint Reserved2;
            public IntPtr PositionsY, PositionsZ, NormalsY, NormalsZ, SensorsY, SensorsZ;
        }

        public struct Buffer
        {
            public uint StructSize;
            public NumberType NumberType;
            public IntPtr Data;
            public long Capacity, Stride;
            public Double3 Origin;
        }

        public struct ReadOptions
        {
            public uint StructSize, DecimalMark;
            public IntPtr Format, Columns;
            public ulong SkipLines;
            public uint SkipColors, SkipNormals;
            public IntPtr Classes;
            public uint SkipSensors, Reserved;
            public IntPtr Name;
        }

        public struct WriteOptions
        {
            public uint StructSize, WithNormals;
            public IntPtr Format, Colors;
            public long ColorCount;
            public IntPtr Crs;
            public uint PositionType, Up;
        }
    }
}
