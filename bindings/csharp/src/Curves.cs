using System;

namespace Isopeel
{
    /// <summary>The options of Context.TraceCurves. Null leaves the choice to isopeel.</summary>
    public sealed class CurveOptions
    {
        /// <summary>The thickness of a slice to cut from the cloud. With none, all points must lie near some plane.</summary>
        public double? Thickness { get; set; }
        /// <summary>Any point of the plane in the middle of that slice.</summary>
        public Double3 Through { get; set; }
        /// <summary>That plane's normal, of any length.</summary>
        public Double3 Normal { get; set; } = new Double3(0, 0, 1);
        /// <summary>Fuse the points that are closer than this, in place of those that noise has scattered.</summary>
        public double? Thin { get; set; }
        /// <summary>The longest edge that a line may have. Shorter gaps are closed.</summary>
        public double? MaxEdge { get; set; }
        /// <summary>Drop the lines that have fewer edges than this.</summary>
        public uint MinPart { get; set; }
        /// <summary>Give the paper's crust, with nothing fused or mended.</summary>
        public bool AsPublished { get; set; }

        internal Native.CurveOptions Pack()
        {
            Native.isopeel_curve_options_init(out Native.CurveOptions options, Native.SizeOf<Native.CurveOptions>());
            options.Thickness = Options.Positive(Thickness, nameof(Thickness));
            options.Through = Through;
            options.Normal = Normal;
            options.Thin = Options.Positive(Thin, nameof(Thin));
            options.MaxEdge = Options.Positive(MaxEdge, nameof(MaxEdge));
            options.MinPart = MinPart;
            options.AsPublished = Native.Flag(AsPublished);
            return options;
        }
    }

    /// <summary>Open and closed lines in one plane. No two edges cross.</summary>
    public sealed class Curves : Handle
    {
        internal Curves(IntPtr pointer) : base(pointer, Native.isopeel_curves_free) { }

        /// <summary>The positions of the first line in order, then those of the next.</summary>
        public Items<double> Vertices => new Items<double>(Native.isopeel_curves_vertices, this, 3);

        /// <summary>The input index of each vertex.</summary>
        public Items<int> Sources => new Items<int>(Native.isopeel_curves_sources, this, 1);

        /// <summary>For each line, its number of vertices, and 1 if it is closed.</summary>
        public Items<int> Lines => new Items<int>(Native.isopeel_curves_lines, this, 2);

        /// <summary>The drawing's right and up, and the plane's normal.</summary>
        public Items<double> Axes => new Items<double>(Native.isopeel_curves_axes, this, 3);

        /// <summary>Writes "obj", "svg" or "dxf", by the extension if no format is given. It appears whole or not at all.</summary>
        public void Write(Context context, string path, string format = null)
        {
            using (var pins = new Pins())
                context.Call(() => Native.isopeel_curves_write_file(context, this, pins.Text(path), pins.Text(format)));
        }

        /// <summary>The bytes of that file.</summary>
        public byte[] ToBytes(Context context, string format)
        {
            using (var pins = new Pins())
            {
                IntPtr name = pins.Text(format);
                Native.ArrayCall write = (Context on, Handle curves, Native.Buffer[] buffer, out long count) =>
                    Native.isopeel_curves_write_memory(on, curves, name, buffer, out count);
                return new Items<byte>(write, this, 1, context).ToArray();
            }
        }
    }
}
