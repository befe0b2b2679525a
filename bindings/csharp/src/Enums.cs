namespace Isopeel
{
    /// <summary>The outcome of a call. Later versions may add causes.</summary>
    public enum Status
    {
        /// <summary>The call succeeded.</summary>
        Ok,
        /// <summary>An argument or option is out of range.</summary>
        InvalidArgument,
        /// <summary>There are fewer than three distinct, finite points.</summary>
        TooFewPoints,
        /// <summary>All points lie on one line.</summary>
        Collinear,
        /// <summary>The points fill a volume, or lie along curves.</summary>
        NoSurface,
        /// <summary>A closed mesh was asked of points that enclose nothing.</summary>
        NoVolume,
        /// <summary>The input is past a stated limit, such as the size of its triangulation.</summary>
        LimitExceeded,
        /// <summary>The context's memory limit was reached, or the system refused memory.</summary>
        OutOfMemory,
        /// <summary>The context is cancelled.</summary>
        Cancelled,
        /// <summary>A file could not be read or written.</summary>
        IO,
        /// <summary>A file is damaged, ambiguous or of an unknown format.</summary>
        Format,
        /// <summary>A fault in isopeel itself. Please report it with the message.</summary>
        Internal,
        /// <summary>There are more items than there is room for.</summary>
        BufferTooSmall,
        /// <summary>The library is older than an option that was set, or was built without file formats or finishing.</summary>
        Unsupported,
        /// <summary>TriangleMesh.FromArrays or TriangleMesh.Check found a defect.</summary>
        InvalidMesh,
        /// <summary>The steps of a method as published left no manifold.</summary>
        NotManifold,
    }

    /// <summary>A way to reconstruct.</summary>
    public enum Method
    {
        /// <summary>Works from neighborhoods. The fastest, and the one for real scans.</summary>
        Auto,
        /// <summary>The alpha-complex, peeled top-down. For even samples.</summary>
        Peel,
        /// <summary>Peel with a ball of its own at each point.</summary>
        AdaptivePeel,
        /// <summary>Cocone, with boundary detection.</summary>
        Cocone,
        /// <summary>The crust.</summary>
        Crust,
        /// <summary>Tight Cocone. Always closed.</summary>
        TightCocone,
        /// <summary>Robust Cocone. For one noisy closed surface, or a filled solid.</summary>
        RobustCocone,
        /// <summary>One height for each place. For surveys, contours and soundings.</summary>
        Terrain,
        /// <summary>The Delaunay triangles restricted to a union of big balls. Always closed.</summary>
        RestrictedDelaunay,
        /// <summary>The boundary of that union, or its smooth skin. Always closed, and its vertices are new.</summary>
        Skin,
    }

    /// <summary>One side of a closed surface.</summary>
    public enum Side
    {
        /// <summary>The solid's.</summary>
        Inner,
        /// <summary>That of the space around it.</summary>
        Outer,
    }

    /// <summary>The cause of a warning. Later versions may add causes.</summary>
    public enum Warning
    {
        /// <summary>There is no such warning.</summary>
        None,
        /// <summary>Something to know of a file that was read or written.</summary>
        File,
        /// <summary>An option was set that the method does not read.</summary>
        IgnoredOption,
        /// <summary>Over a quarter of the distinct points are in no face.</summary>
        PointsLeftOut,
        /// <summary>x and y seem to be in degrees, and z in metres or feet.</summary>
        Degrees,
        /// <summary>The points are floats, so far from the origin that rounding has moved them.</summary>
        CoarseFloats,
        /// <summary>The points of a terrain lie above one another.</summary>
        NotGround,
        /// <summary>A caller in C passed too short a struct of options.</summary>
        ShortStruct,
        /// <summary>Some cap faces were not smoothed, since they would have crossed others.</summary>
        FlatCaps,
        /// <summary>The tolerance has left more faces than the budget.</summary>
        OverBudget,
        /// <summary>Parts of a watertight mesh were united without the walls between them.</summary>
        InnerWalls,
        /// <summary>Closing the mesh gave it handles, or lost some of it.</summary>
        Torn,
        /// <summary>Most of a solid spans places that have no points.</summary>
        Sparse,
        /// <summary>The normals point both in and out.</summary>
        NormalSigns,
        /// <summary>The points fill a solid, and the mesh runs through its inside.</summary>
        Filled,
    }

    /// <summary>What became of an input point. Later versions may add fates.</summary>
    public enum Fate : byte
    {
        /// <summary>It is a vertex, which may have been moved to remove noise.</summary>
        Used,
        /// <summary>It is not finite, or is far beyond all others.</summary>
        Skipped,
        /// <summary>It repeats another point, exactly or up to rounding.</summary>
        Merged,
        /// <summary>Options.Thin dropped it.</summary>
        Thinned,
        /// <summary>Another point of a raw scan, nearby, stands for it.</summary>
        Fused,
        /// <summary>It lies on no surface.</summary>
        Outlier,
        /// <summary>It has none of the other fates, and no face uses it.</summary>
        Unused,
    }

    /// <summary>What a context is working on. Later versions may add stages.</summary>
    public enum Stage
    {
        /// <summary>No call is running.</summary>
        Idle,
        /// <summary>Reading a file.</summary>
        Read,
        /// <summary>Cleaning and sorting the points.</summary>
        Build,
        /// <summary>Choosing candidates.</summary>
        Filter,
        /// <summary>Removing slivers and flaps.</summary>
        Peel,
        /// <summary>Making the manifold, oriented mesh.</summary>
        Extract,
        /// <summary>Writing a file.</summary>
        Write,
        /// <summary>Sharpening, smoothing, simplifying or texturing a mesh.</summary>
        Finish,
    }

    /// <summary>How a number is stored.</summary>
    public enum NumberType
    {
        /// <summary>float.</summary>
        F32 = 1,
        /// <summary>double.</summary>
        F64,
        /// <summary>byte.</summary>
        U8,
        /// <summary>uint.</summary>
        U32,
        /// <summary>ulong.</summary>
        U64,
        /// <summary>int.</summary>
        I32,
    }
}
