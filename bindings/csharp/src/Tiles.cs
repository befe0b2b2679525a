// Runs in tiles. The comment on isopeel_join in isopeel.h describes the rounds of a run. Layouts, jobs,
// summaries and saved tiles are bytes that any process with the same version can read.

using System;
using System.Collections.Generic;

namespace Isopeel
{
    /// <summary>The method of Tile that carries out a job.</summary>
    public enum Step
    {
        /// <summary>Tile.Mesh, with the points that Tile.Wants.</summary>
        Mesh = 1,
        /// <summary>Revise, on the tile's latest state.</summary>
        Revise,
        /// <summary>Finish, on the tile's latest state.</summary>
        Finish,
    }

    /// <summary>The coordinator of a run in tiles.</summary>
    public sealed class Join : Handle
    {
        /// <summary>Cuts space into `tiles` that share `sample` evenly: a few hundred random points for each.</summary>
        public Join(Context context, Points sample, int tiles, Options options = null)
            : base(New(context, sample, checked((uint)tiles), options), Native.isopeel_join_free) { }

        /// <summary>The report on the whole mesh, once the last round has begun.</summary>
        public Report Report => Report.Of(this, Native.isopeel_join_report);

        /// <summary>How space is cut, for Tile.Locate.</summary>
        public byte[] Layout() => new Items<byte>(Native.isopeel_join_layout, this, 1).ToArray();

        /// <summary>Each tile that has a job to do in this round, with its step.</summary>
        public SortedDictionary<int, Step> Pending()
        {
            int[] pairs = new Items<int>(Native.isopeel_join_pending, this, 2).ToArray();
            var pending = new SortedDictionary<int, Step>();
            for (int i = 0; i < pairs.Length; i += 2) pending[pairs[i]] = (Step)pairs[i + 1];
            return pending;
        }

        /// <summary>A pending tile's job.</summary>
        public byte[] Job(int tile) => new Items<byte>(
            (Context with, Handle join, Native.Buffer[] buffer, out long count) =>
                Native.isopeel_join_job(with, join, (uint)tile, buffer, out count), this, 1).ToArray();

        /// <summary>The other tiles whose points may be in the halo of `tile`.</summary>
        public int[] Neighbors(int tile) => new Items<int>(
            (Context with, Handle join, Native.Buffer[] buffer, out long count) =>
                Native.isopeel_join_neighbors(with, join, (uint)tile, buffer, out count), this, 1).ToArray();

        /// <summary>Takes a pending tile's summary. The last one of a round starts the next round.</summary>
        public void Accept(Context context, byte[] summary) =>
            context.Call(() => Native.isopeel_join_accept(context, this, summary, summary.LongLength));

        private static IntPtr New(Context context, Points sample, uint tiles, Options options) => context.Make(sample, options,
            (Context with, ref Native.Points view, ref Native.Options packed, out IntPtr made) =>
                Native.isopeel_join_new(with, ref view, tiles, ref packed, out made));
    }

    /// <summary>The result of a tile's latest job. It never changes.</summary>
    public sealed class Tile : Handle
    {
        private delegate Status Sorter(
            Context context, byte[] bytes, long size, ref Native.Points points, Native.Buffer[] buffer, out long count);

        private Tile(IntPtr pointer) : base(pointer, Native.isopeel_tile_free) { }

        /// <summary>The tile that owns each point.</summary>
        public static int[] Locate(Context context, byte[] layout, Points points) =>
            ForEachPoint<int>(context, layout, points, Native.isopeel_layout_locate);

        /// <summary>For each point, 1 if it is the tile's own or in the job's halo, else 0.</summary>
        public static byte[] Wants(Context context, byte[] job, Points points) =>
            ForEachPoint<byte>(context, job, points, Native.isopeel_job_wants);

        /// <summary>Carries out a job of Step.Mesh. `ids` has a number for each point that is alike in all tiles.</summary>
        public static Tile Mesh(Context context, byte[] job, Points points, long[] ids)
        {
            if (ids.LongLength != points.Count) throw new ArgumentException($"there are {ids.LongLength} ids for {points.Count} points");
            return new Tile(context.Make(points, null, (Context with, ref Native.Points view, ref Native.Options unused, out IntPtr made) =>
                Native.isopeel_tile_mesh(with, job, job.LongLength, ref view, ids, out made)));
        }

        /// <summary>Undoes Save.</summary>
        public static Tile Load(Context context, byte[] saved) =>
            new Tile(context.Make((out IntPtr made) => Native.isopeel_tile_load(context, saved, saved.LongLength, out made)));

        /// <summary>Carries out a job of Step.Revise, and gives the tile's next state.</summary>
        public Tile Revise(Context context, byte[] job) =>
            new Tile(context.Make((out IntPtr made) => Native.isopeel_tile_revise(context, this, job, job.LongLength, out made)));

        /// <summary>Carries out a job of Step.Finish.</summary>
        public Piece Finish(Context context, byte[] job) =>
            new Piece(context.Make((out IntPtr made) => Native.isopeel_tile_finish(context, this, job, job.LongLength, out made)));

        /// <summary>What Join.Accept takes.</summary>
        public byte[] Summary() => new Items<byte>(Native.isopeel_tile_summary, this, 1).ToArray();

        /// <summary>The tile as bytes, for a disk or another process.</summary>
        public byte[] Save(Context context) => new Items<byte>(Native.isopeel_tile_save, this, 1, context).ToArray();

        private static T[] ForEachPoint<T>(Context context, byte[] bytes, Points points, Sorter export) where T : struct
        {
            using (var pins = new Pins())
            {
                Native.Points view = points.Describe(pins);
                Native.ArrayCall call = (Context with, Handle none, Native.Buffer[] buffer, out long count) =>
                    export(with, bytes, bytes.LongLength, ref view, buffer, out count);
                return new Items<T>(call, null, 1, context).ToArray();
            }
        }
    }

    /// <summary>The faces that one tile owns, and the vertices that it owns or that they use.</summary>
    public sealed class Piece : Handle
    {
        internal Piece(IntPtr pointer) : base(pointer, Native.isopeel_piece_free) { }

        /// <summary>How many of the vertices, from the first on, the piece owns.</summary>
        public long OwnedVertices
        {
            get
            {
                long count = 0;
                Context.Quick(context => Native.isopeel_piece_owned_vertices(context, this, out count));
                return count;
            }
        }

        /// <summary>The positions.</summary>
        public Items<double> Vertices => new Items<double>(Native.isopeel_piece_vertices, this, 3);

        /// <summary>An outward unit normal for each vertex.</summary>
        public Items<double> Normals => new Items<double>(Native.isopeel_piece_normals, this, 3);

        /// <summary>Three indices of the piece's vertices for each face.</summary>
        public Items<int> Faces => new Items<int>(Native.isopeel_piece_faces, this, 3);

        /// <summary>The id of the point that each vertex came from.</summary>
        public Items<long> Ids => new Items<long>(Native.isopeel_piece_ids, this, 1);

        /// <summary>Two ids for each fused point: that of the point that stands for it, and its own.</summary>
        public Items<long> Fused => new Items<long>(Native.isopeel_piece_fused, this, 2);

        /// <summary>The index of each vertex in the whole mesh.</summary>
        public Items<long> Numbers => new Items<long>(Native.isopeel_piece_numbers, this, 1);
    }
}
