namespace Isopeel
{
    /// <summary>The outcome of a call. Later versions may add causes.</summary>
    public enum Status
    {
        Ok,
        InvalidArgument,
        TooFewPoints,
        Collinear,
        NoSurface,
        NoVolume,
        LimitExceeded,
        OutOfMemory,
        Cancelled,
        IO,
        Format,
        Internal,
        BufferTooSmall,
        Unsupported,
        InvalidMesh,
        NotManifold,
    }

    /// <summary>A way to reconstruct. Auto is the fastest, and the one for real scans.</summary>
    public enum Method { Auto, Peel, AdaptivePeel, Cocone, Crust, TightCocone, RobustCocone, Terrain, RestrictedDelaunay, Skin }

    /// <summary>One side of a closed surface.</summary>
    public enum Side { Inner, Outer }

    /// <summary>The cause of a warning. isopeel.h explains each, and later versions may add some.</summary>
    public enum Warning
    {
        None, File, IgnoredOption, PointsLeftOut, Degrees, CoarseFloats, NotGround, ShortStruct,
        FlatCaps, OverBudget, InnerWalls, Torn, Sparse, NormalSigns, Filled,
    }

    /// <summary>What became of an input point. isopeel.h explains each, and later versions may add some.</summary>
    public enum Fate : byte { Used, Skipped, Merged, Thinned, Fused, Outlier, Unused }

    /// <summary>What a context is working on. Later versions may add stages.</summary>
    public enum Stage { Idle, Read, Build, Filter, Peel, Extract, Write, Finish }

    /// <summary>How a number is stored.</summary>
    public enum NumberType { F32 = 1, F64, U8, U32, U64, I32 }
}
