using System.Runtime.InteropServices;

namespace Isopeel
{
    /// <summary>What became of the points, and the topology of the mesh. Lengths are in the unit of the points.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public struct Report
    {
        internal delegate Status Export(Context context, Handle owner, ref Report report);

        // The library writes these.
#pragma warning disable 169, 649
        private readonly uint structSize;
        /// <summary>The type of the input's positions, in which the mesh's vertices are exact.</summary>
        public readonly NumberType PositionType;
        /// <summary>Points in the input, before any was dropped.</summary>
        public readonly long PointsRead;
        /// <summary>Points that are not finite, or are far beyond all others.</summary>
        public readonly long PointsSkipped;
        /// <summary>Points that repeat another, exactly or up to rounding.</summary>
        public readonly long PointsMerged;
        /// <summary>Points dropped by Options.Thin.</summary>
        public readonly long PointsThinned;
        /// <summary>Points dropped as lying on no surface.</summary>
        public readonly long Outliers;
        /// <summary>Points moved onto a local fit to remove noise.</summary>
        public readonly long PointsMoved;
        /// <summary>The typical standard deviation of the noise that was removed.</summary>
        public readonly double Noise;
        /// <summary>The remaining points that no face uses.</summary>
        public readonly long PointsUnused;
        private readonly long tetrahedra;
        /// <summary>Tetrahedra that peeling could not remove.</summary>
        public readonly long TetrahedraStuck;
        /// <summary>Triangles of the peeled complex that were left out to keep the mesh valid.</summary>
        public readonly long FacesDropped;
        /// <summary>Faces that were put in beyond the peeled complex.</summary>
        public readonly long FacesAdded;
        /// <summary>Vertices of the mesh.</summary>
        public readonly long Vertices;
        /// <summary>Faces of the mesh.</summary>
        public readonly long Faces;
        /// <summary>How many of them, at the end, are caps that Options.Watertight added.</summary>
        public readonly long CapFaces;
        /// <summary>Connected parts.</summary>
        public readonly long Components;
        /// <summary>Rims and holes.</summary>
        public readonly long BoundaryLoops;
        /// <summary>Vertices less edges plus faces.</summary>
        public readonly long Euler;
        private readonly uint orientable, watertight;
        /// <summary>The genus, summed over the parts.</summary>
        public readonly long Handles;
        /// <summary>The area of all faces.</summary>
        public readonly double Area;
        private readonly double volume;
        /// <summary>The greatest distance that was found between a simplified mesh and what it was made from.</summary>
        public readonly double Deviation;
        /// <summary>Points of a raw scan that another, nearby, stands for.</summary>
        public readonly long PointsFused;
        /// <summary>The farthest that a point was moved.</summary>
        public readonly double LargestMove;
#pragma warning restore 169, 649

        /// <summary>Finite tetrahedra in the Delaunay triangulation, or null if it was not built.</summary>
        public long? Tetrahedra => tetrahedra < 0 ? (long?)null : tetrahedra;

        /// <summary>Whether every part has two sides.</summary>
        public bool Orientable => orientable != 0;

        /// <summary>Whether there is no boundary.</summary>
        public bool Watertight => watertight != 0;

        /// <summary>The volume inside, less any cavities, or null if the mesh is not watertight.</summary>
        public double? Volume => Watertight ? volume : (double?)null;

        internal static Report Of(Handle owner, Export export)
        {
            Native.isopeel_report_init(out Report report, Native.SizeOf<Report>());
            Context.Quick(context => export(context, owner, ref report));
            return report;
        }
    }
}
