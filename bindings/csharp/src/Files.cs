using System;
using System.Text;

namespace Isopeel
{
    /// <summary>How to read a point file. None of it is needed for a file that is not ambiguous.</summary>
    public sealed class ReadOptions
    {
        /// <summary>"ply", "text", "pcd", "las", "laz", "e57", "ptx", "grid", "kitti", "npy", "colmap", "obj", "off" or "stl". Null goes by the content.</summary>
        public string Format { get; set; }
        /// <summary>Text tables: what the columns hold, such as "_,x,y,z,r,g,b" with _ for one to ignore.</summary>
        public string Columns { get; set; }
        /// <summary>Text tables: '.' or ','.</summary>
        public char? DecimalMark { get; set; }
        /// <summary>Text tables: lines to ignore at the top.</summary>
        public int SkipLines { get; set; }
        /// <summary>Do not read colors.</summary>
        public bool SkipColors { get; set; }
        /// <summary>Do not read normals.</summary>
        public bool SkipNormals { get; set; }
        /// <summary>Do not read where the points were measured from.</summary>
        public bool SkipSensors { get; set; }
        /// <summary>LAS: the classes to read, such as "2,6" or "all". Null reads all but the noise, 7 and 18.</summary>
        public string Classes { get; set; }
        /// <summary>For a file in memory: its name, for messages and for a format that its content leaves open.</summary>
        public string Name { get; set; }

        internal Native.ReadOptions Pack(Pins pins)
        {
            if (SkipLines < 0) throw new ArgumentOutOfRangeException(nameof(SkipLines));
            Native.isopeel_read_options_init(out Native.ReadOptions options, Native.SizeOf<Native.ReadOptions>());
            options.Format = pins.Text(Format);
            options.Columns = pins.Text(Columns);
            options.DecimalMark = DecimalMark.GetValueOrDefault();
            options.SkipLines = (ulong)SkipLines;
            options.SkipColors = Native.Flag(SkipColors);
            options.SkipNormals = Native.Flag(SkipNormals);
            options.SkipSensors = Native.Flag(SkipSensors);
            options.Classes = pins.Text(Classes);
            options.Name = pins.Text(Name);
            return options;
        }
    }

    /// <summary>How to write a mesh.</summary>
    public sealed class WriteOptions
    {
        /// <summary>"ply", "obj", "stl", "off" or "glb". Null goes by the path's extension.</summary>
        public string Format { get; set; }
        /// <summary>The red, green and blue of each input point in turn, or null.</summary>
        public byte[] Colors { get; set; }
        /// <summary>Write vertex normals, if the format has them.</summary>
        public bool WithNormals { get; set; }
        /// <summary>The coordinate system to name in the file, as Cloud.Crs gives it, or null.</summary>
        public string Crs { get; set; }
        /// <summary>The coordinates of PLY, OBJ and OFF: F32 or F64. Null keeps the input's precision.</summary>
        public NumberType? PositionType { get; set; }
        /// <summary>The axis of the points that is up, 'y' or 'z'. GLB is turned to make it y.</summary>
        public char? Up { get; set; }

        internal Native.WriteOptions Pack(Pins pins)
        {
            Native.isopeel_write_options_init(out Native.WriteOptions options, Native.SizeOf<Native.WriteOptions>());
            options.Format = pins.Text(Format);
            options.Colors = pins.Address(Colors);
            options.ColorCount = Colors == null ? 0 : Colors.LongLength / 3;
            options.WithNormals = Native.Flag(WithNormals);
            options.Crs = pins.Text(Crs);
            options.PositionType = (uint)PositionType.GetValueOrDefault();
            options.Up = Up.GetValueOrDefault();
            return options;
        }
    }

    /// <summary>The points of one or more files, in the files' order.</summary>
    public sealed class Cloud : Handle
    {
        private Cloud(IntPtr pointer) : base(pointer, Native.isopeel_cloud_free) { }

        /// <summary>The points, including those that are not finite.</summary>
        public Items<double> Positions => new Items<double>(Native.isopeel_cloud_positions, this, 3);

        /// <summary>The normals, or no items if the files have none.</summary>
        public Items<double> Normals => new Items<double>(Native.isopeel_cloud_normals, this, 3);

        /// <summary>Red, green and blue, or no items if the files have none.</summary>
        public Items<byte> Colors => new Items<byte>(Native.isopeel_cloud_colors, this, 3);

        /// <summary>Where each point was measured from, or no items if the files do not say.</summary>
        public Items<double> Sensors => new Items<double>(Native.isopeel_cloud_sensors, this, 3);

        /// <summary>The files' coordinate system, such as "EPSG:32633", or null if they name none or differ.</summary>
        public string Crs
        {
            get
            {
                byte[] name = new Items<byte>(Native.isopeel_cloud_crs, this, 1).ToArray();
                return name.Length == 0 ? null : Encoding.UTF8.GetString(name);
            }
        }

        /// <summary>Reads files as one cloud.</summary>
        public static Cloud Read(Context context, string[] paths, ReadOptions options = null)
        {
            using (var pins = new Pins())
            {
                IntPtr[] names = Array.ConvertAll(paths, pins.Text);
                Native.ReadOptions packed = (options ?? new ReadOptions()).Pack(pins);
                return new Cloud(context.Make((out IntPtr made) =>
                    Native.isopeel_read_files(context, names, names.Length, ref packed, out made)));
            }
        }

        /// <summary>Reads a whole file that is in memory.</summary>
        public static Cloud Read(Context context, byte[] file, ReadOptions options = null)
        {
            if (file == null) throw new ArgumentNullException(nameof(file));
            using (var pins = new Pins())
            {
                Native.ReadOptions packed = (options ?? new ReadOptions()).Pack(pins);
                return new Cloud(context.Make((out IntPtr made) =>
                    Native.isopeel_read_memory(context, file, file.LongLength, ref packed, out made)));
            }
        }

        /// <summary>A view of the positions and any sensors. Add the files' normals only if they are known to point outward.</summary>
        public Points AsPoints(bool withNormals = false)
        {
            Native.isopeel_points_init(out Native.Points view, Native.SizeOf<Native.Points>(), 0, IntPtr.Zero, 0);
            Context.Quick(context => Native.isopeel_cloud_points(context, this, Native.Flag(withNormals), ref view));
            Points points = Points.Inside(this, view.Positions, view.Count, view.PositionType, view.PositionStride);
            if (view.Sensors != IntPtr.Zero)
            {
                points = points.WithSensors(Points.Inside(this, view.Sensors, view.Count, view.SensorType, view.SensorStride));
            }
            if (view.Normals == IntPtr.Zero) return points;
            return points.WithNormals(Points.Inside(this, view.Normals, view.Count, view.NormalType, view.NormalStride));
        }
    }
}
