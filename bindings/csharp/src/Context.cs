using System;
using System.Threading;
using System.Threading.Tasks;

namespace Isopeel
{
    /// <summary>A call's failure. A cancelled call throws OperationCanceledException instead.</summary>
    public sealed class IsopeelException : Exception
    {
        internal IsopeelException(Status status, string message)
            : base(message != "" ? message : Native.Text(Native.isopeel_status_name(status)))
        {
            Status = status;
        }

        /// <summary>The cause, for a program to act on.</summary>
        public Status Status { get; }
    }

    /// <summary>
    /// The thread count and memory limit of calls, their progress, and the means to cancel them. Any thread
    /// may poll or cancel at any time. Calls that share a context take turns.
    /// </summary>
    public sealed class Context : Handle
    {
        private const int PollMilliseconds = 30;

        private readonly object turn = new object();

        /// <summary>Makes a context. It owns no threads.</summary>
        /// <param name="threads">The most threads to use, or 0 for one on each core.</param>
        /// <param name="memoryLimit">The most bytes in the calls' large arrays and live results, or 0.</param>
        public Context(int threads = 0, long memoryLimit = 0) : base(New(), Native.isopeel_context_free)
        {
            if (threads < 0) throw new ArgumentOutOfRangeException(nameof(threads));
            if (memoryLimit < 0) throw new ArgumentOutOfRangeException(nameof(memoryLimit));
            Native.isopeel_context_set_threads(this, (uint)threads);
            Native.isopeel_context_set_memory_limit(this, (ulong)memoryLimit);
        }

        /// <summary>The version of the library that is loaded.</summary>
        public static Version LibraryVersion
        {
            get
            {
                int number = (int)Native.isopeel_version();
                return new Version(number / 1000000, number / 1000 % 1000, number % 1000);
            }
        }

        /// <summary>The last call's warnings, one on each line, or why it failed.</summary>
        public string Message { get; private set; } = "";

        /// <summary>The kind of warning on a line of Message, counted from 0, or None past the last.</summary>
        public Warning WarningOn(int line) => Native.isopeel_context_warning(this, (uint)line);

        /// <summary>The stage that is running.</summary>
        public Stage Stage
        {
            get
            {
                Native.isopeel_context_progress(this, out Stage stage, out float fraction);
                return stage;
            }
        }

        /// <summary>An estimate from 0 to 1 of how far the running call has come.</summary>
        public float Fraction
        {
            get
            {
                Native.isopeel_context_progress(this, out Stage stage, out float fraction);
                return fraction;
            }
        }

        /// <summary>Stops the running call, and fails later ones until Resume.</summary>
        public void Cancel() => Native.isopeel_context_cancel(this);

        /// <summary>Undoes Cancel.</summary>
        public void Resume() => Native.isopeel_context_resume(this);

        /// <summary>Meshes points: build, filter, peel and extract in one call.</summary>
        public TriangleMesh Reconstruct(Points points, Options options = null) =>
            new TriangleMesh(Make(points, options, Native.isopeel_reconstruct));

        /// <summary>Stage 1: skips the points that are not finite, merges those that repeat, and sorts the rest.</summary>
        public Geometry Build(Points points, Options options = null) =>
            new Geometry(Make(points, options, Native.isopeel_build));

        /// <summary>Traces the outlines of points in a plane, or of a slice through a cloud.</summary>
        public Curves TraceCurves(Points points, CurveOptions options = null)
        {
            Native.CurveOptions packed = (options ?? new CurveOptions()).Pack();
            return new Curves(Make(points, null, (Context context, ref Native.Points view, ref Native.Options unread, out IntPtr made) =>
                Native.isopeel_trace_curves(context, ref view, ref packed, out made)));
        }

        /// <summary>
        /// Runs `work`, which makes calls with this context, on a thread of its own. Progress is reported in
        /// the caller's synchronization context. The token calls Cancel, and so does unloading the app domain,
        /// which would otherwise wait for the native call.
        /// </summary>
        public async Task<T> RunAsync<T>(
            Func<T> work, IProgress<float> progress = null, CancellationToken cancellation = default(CancellationToken))
        {
            EventHandler onUnload = (sender, arguments) => Cancel();
            AppDomain.CurrentDomain.DomainUnload += onUnload;
            try
            {
                using (cancellation.Register(Cancel))
                {
                    var task = Task.Factory.StartNew(
                        work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
                    while (await Task.WhenAny(task, Task.Delay(PollMilliseconds)) != task) progress?.Report(Fraction);
                    return await task;
                }
            }
            finally
            {
                AppDomain.CurrentDomain.DomainUnload -= onUnload;
            }
        }

        /// <summary>Runs an export with this context, and throws its failure.</summary>
        internal void Call(Func<Status> call)
        {
            using (var pins = new Pins())
            {
                // The message is read after the export has let go of the handle.
                pins.Keep(this);
                lock (turn)
                {
                    Status status = call();
                    Message = Native.Text(Native.isopeel_context_message(this));
                    if (status == Status.Cancelled) throw new OperationCanceledException(Message);
                    if (status != Status.Ok) throw new IsopeelException(status, Message);
                }
            }
        }

        /// <summary>Runs an export that needs no progress, with a context of its own.</summary>
        internal static void Quick(Func<Context, Status> call)
        {
            using (var context = new Context()) context.Call(() => call(context));
        }

        internal IntPtr Make(Native.Maker maker)
        {
            IntPtr made = IntPtr.Zero;
            Call(() => maker(out made));
            return made;
        }

        internal delegate Status FromPoints(Context context, ref Native.Points points, ref Native.Options options, out IntPtr made);

        internal IntPtr Make(Points points, Options options, FromPoints export)
        {
            if (points == null) throw new ArgumentNullException(nameof(points));
            using (var pins = new Pins())
            {
                Native.Points view = points.Describe(pins);
                Native.Options packed = Options.Pack(options);
                return Make((out IntPtr made) => export(this, ref view, ref packed, out made));
            }
        }

        private static IntPtr New()
        {
            Status status = Native.isopeel_context_new(out IntPtr made);
            if (status != Status.Ok) throw new IsopeelException(status, "");
            return made;
        }
    }
}
