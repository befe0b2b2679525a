using System;

namespace Isopeel
{
    /// <summary>A position.</summary>
    public struct Double3
    {
        /// <summary>A coordinate.</summary>
        public double X, Y, Z;

        /// <summary>The position with these coordinates.</summary>
        public Double3(double x, double y, double z)
        {
            X = x;
            Y = y;
            Z = z;
        }
    }

    /// <summary>
    /// Everything that a caller can choose. Null leaves the choice to isopeel. Lengths are in the unit of the
    /// points, and angles in radians.
    /// </summary>
    public sealed class Options
    {
        /// <summary>Build: drop points until no two are closer than this.</summary>
        public double? Thin { get; set; }

        /// <summary>Filter: the way to reconstruct.</summary>
        public Method Method { get; set; }
        /// <summary>Filter, auto: never move a point, even where the cloud is noisy.</summary>
        public bool KeepPoints { get; set; }
        /// <summary>Filter, auto: the farthest that a point may move. 0 is the same as KeepPoints.</summary>
        public double? MaxMove { get; set; }
        /// <summary>Filter, peel: the radius of the balls.</summary>
        public double? Alpha { get; set; }
        /// <summary>Filter, methods with cocones, and crust: the angle of the cocone or of the normal filter.</summary>
        public double? Theta { get; set; }
        /// <summary>Filter, methods with cocones: how many times as high as wide an interior cell is.</summary>
        public double? Rho { get; set; }
        /// <summary>Filter, crust: trim at every sharp edge, as published.</summary>
        public bool TrimAll { get; set; }
        /// <summary>Filter, methods with big balls: a big ball's least radius, in neighbor distances.</summary>
        public double? BigBallRatio { get; set; }
        /// <summary>Filter, methods with big balls: the neighbor whose distance that is.</summary>
        public int? BigBallNeighbor { get; set; }
        /// <summary>Filter, methods with big balls: two balls intersect deeply when they meet at less than this angle.</summary>
        public double? DeepAngle { get; set; }
        /// <summary>Filter: take the paper's steps and parameters, and mend nothing. Extraction may then fail with NotManifold.</summary>
        public bool AsPublished { get; set; }
        /// <summary>Filter, restricted Delaunay and skin: whose big balls make the surface.</summary>
        public Side Side { get; set; }
        /// <summary>Filter, skin: 1 gives the boundary of the balls' union, and less a smoother surface.</summary>
        public double? Shrink { get; set; }

        /// <summary>Extract: close the mesh into a solid.</summary>
        public bool Watertight { get; set; }
        /// <summary>Extract: the longest edge that a face may have.</summary>
        public double? MaxEdge { get; set; }
        /// <summary>Extract: fill the holes that are up to this wide, and no wider ones.</summary>
        public double? MaxHole { get; set; }
        /// <summary>Extract: drop the parts that have fewer faces than this.</summary>
        public int? MinPart { get; set; }
        /// <summary>Build and extract: where the scanner stood. The mesh faces it.</summary>
        public Double3? Viewpoint { get; set; }
        /// <summary>Extract: reverse the faces' winding. Unity's coordinates do not need it.</summary>
        public bool ReverseWinding { get; set; }

        internal static Native.Options Pack(Options given)
        {
            Native.isopeel_options_init(out Native.Options options, Native.SizeOf<Native.Options>());
            if (given == null) return options;
            options.Thin = Chosen(given.Thin, nameof(Thin)) ?? options.Thin;
            options.Method = given.Method;
            options.KeepPoints = Native.Flag(given.KeepPoints);
            options.KeepPoints |= Native.Flag(given.MaxMove == 0);
            options.MaxMove = Chosen(given.MaxMove, nameof(MaxMove)) ?? options.MaxMove;
            options.Alpha = Chosen(given.Alpha, nameof(Alpha)) ?? options.Alpha;
            options.Theta = Chosen(given.Theta, nameof(Theta)) ?? options.Theta;
            options.Rho = Chosen(given.Rho, nameof(Rho)) ?? options.Rho;
            options.TrimAll = Native.Flag(given.TrimAll);
            options.BigBallRatio = Chosen(given.BigBallRatio, nameof(BigBallRatio)) ?? options.BigBallRatio;
            options.BigBallNeighbor = (int)(Chosen(given.BigBallNeighbor, nameof(BigBallNeighbor)) ?? options.BigBallNeighbor);
            options.DeepAngle = Chosen(given.DeepAngle, nameof(DeepAngle)) ?? options.DeepAngle;
            options.AsPublished = Native.Flag(given.AsPublished);
            options.Side = given.Side;
            options.Shrink = Positive(given.Shrink, nameof(Shrink));
            options.Watertight = Native.Flag(given.Watertight);
            options.MaxEdge = Chosen(given.MaxEdge, nameof(MaxEdge)) ?? options.MaxEdge;
            options.MaxHole = Chosen(given.MaxHole, nameof(MaxHole)) ?? options.MaxHole;
            options.MinPart = (long)(Chosen(given.MinPart, nameof(MinPart)) ?? options.MinPart);
            options.HasViewpoint = Native.Flag(given.Viewpoint.HasValue);
            options.Viewpoint = given.Viewpoint.GetValueOrDefault();
            options.ReverseWinding = Native.Flag(given.ReverseWinding);
            return options;
        }

        // In the fields that take this, 0 means no choice.
        internal static double Positive(double? value, string name)
        {
            if (value <= 0) throw new ArgumentOutOfRangeException(name, value, "must be positive");
            return value ?? 0;
        }

        // To the library, -1 would mean no choice.
        private static double? Chosen(double? value, string name)
        {
            if (value < 0) throw new ArgumentOutOfRangeException(name, value, "must not be negative");
            return value;
        }
    }
}
