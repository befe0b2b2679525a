using System;

namespace Isopeel
{
    /// <summary>Cleaned and sorted points. One geometry serves any number of filters, also from several threads.</summary>
    public sealed class Geometry : Handle
    {
        internal Geometry(IntPtr pointer) : base(pointer, Native.isopeel_geometry_free) { }

        /// <summary>What became of the points, and the tetrahedra if they have been built.</summary>
        public Report Report => Report.Of(this, Native.isopeel_geometry_report);

        /// <summary>Stage 2: chooses the candidate triangles and tetrahedra of a method.</summary>
        public Complex Filter(Context context, Options options = null)
        {
            Native.Options packed = Options.Pack(options);
            return new Complex(context.Make((out IntPtr made) => Native.isopeel_filter(context, this, ref packed, out made)));
        }

        /// <summary>Builds the Delaunay triangulation now. A filter that needs it builds it by itself.</summary>
        public void Triangulate(Context context) => context.Call(() => Native.isopeel_geometry_triangulate(context, this));

        /// <summary>Estimates normals, poles, feature sizes and boundaries. It reads Theta and Rho.</summary>
        public Analysis Analyze(Context context, Options options = null)
        {
            Native.Options packed = Options.Pack(options);
            return new Analysis(context.Make((out IntPtr made) => Native.isopeel_analyze(context, this, ref packed, out made)));
        }
    }

    /// <summary>The candidate triangles and tetrahedra of one method, by the indices of the input's points.</summary>
    public sealed class Complex : Handle
    {
        internal Complex(IntPtr pointer) : base(pointer, Native.isopeel_complex_free) { }

        /// <summary>The method that made this complex.</summary>
        public Method Method
        {
            get
            {
                var method = Method.Auto;
                Context.Quick(context => Native.isopeel_complex_method(context, this, out method));
                return method;
            }
        }

        /// <summary>The big balls inside the solid, as x, y, z and radius. Only the methods with big balls have any.</summary>
        public Items<double> InnerBalls => new Items<double>(Native.isopeel_complex_inner_balls, this, 4);

        /// <summary>The finite big balls outside the solid, in the same form.</summary>
        public Items<double> OuterBalls => new Items<double>(Native.isopeel_complex_outer_balls, this, 4);

        /// <summary>Stage 3: removes slivers and flaps in place.</summary>
        public void Peel(Context context) => context.Call(() => Native.isopeel_peel(context, this));

        /// <summary>Stage 4: makes a valid, oriented mesh, whether or not the complex was peeled.</summary>
        public TriangleMesh Extract(Context context, Options options = null)
        {
            Native.Options packed = Options.Pack(options);
            return new TriangleMesh(context.Make((out IntPtr made) => Native.isopeel_extract(context, this, ref packed, out made)));
        }

        /// <summary>The triangles as they stand, in no particular winding.</summary>
        public Items<int> Triangles(Context context) => new Items<int>(Native.isopeel_complex_triangles, this, 3, context);

        /// <summary>The tetrahedra as they stand.</summary>
        public Items<int> Tetrahedra(Context context) => new Items<int>(Native.isopeel_complex_tetrahedra, this, 4, context);
    }

    /// <summary>What the Voronoi diagram tells of each input point. One that was skipped, merged or thinned has NaN.</summary>
    public sealed class Analysis : Handle
    {
        internal Analysis(IntPtr pointer) : base(pointer, Native.isopeel_analysis_free) { }

        /// <summary>Unit normals, outward where the surface has an inside.</summary>
        public Items<double> Normals => new Items<double>(Native.isopeel_analysis_normals, this, 3);

        /// <summary>The farthest vertex of each Voronoi cell, or NaN where the cell is unbounded.</summary>
        public Items<double> PositivePoles => new Items<double>(Native.isopeel_analysis_positive_poles, this, 3);

        /// <summary>The farthest vertex on the other side, or NaN where there is none.</summary>
        public Items<double> NegativePoles => new Items<double>(Native.isopeel_analysis_negative_poles, this, 3);

        /// <summary>The distance to the nearest pole.</summary>
        public Items<double> FeatureSizes => new Items<double>(Native.isopeel_analysis_feature_sizes, this, 1);

        /// <summary>1 on a rim or in an undersampled spot, the places to scan again, and 0 elsewhere.</summary>
        public Items<byte> Boundary => new Items<byte>(Native.isopeel_analysis_boundary, this, 1);

        /// <summary>The balls of the inner poles, as x, y, z and radius.</summary>
        public Items<double> MedialAxis => new Items<double>(Native.isopeel_analysis_medial_axis, this, 4);
    }
}
