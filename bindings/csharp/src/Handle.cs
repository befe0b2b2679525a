using System;
using System.Collections.Generic;
using System.Runtime.InteropServices;
using System.Text;

namespace Isopeel
{
    /// <summary>Owns memory of the library's. Disposing it during a call frees it when that call ends.</summary>
    public abstract class Handle : SafeHandle
    {
        private readonly Action<IntPtr> free;

        internal Handle(IntPtr pointer, Action<IntPtr> free) : base(IntPtr.Zero, true)
        {
            this.free = free;
            SetHandle(pointer);
        }

        /// <inheritdoc/>
        public override bool IsInvalid => handle == IntPtr.Zero;

        /// <inheritdoc/>
        protected override bool ReleaseHandle()
        {
            free(handle);
            return true;
        }
    }

    /// <summary>Holds the memory that a struct points to in place, for the length of a call.</summary>
    internal sealed class Pins : IDisposable
    {
        private readonly List<Action> releases = new List<Action>();

        public IntPtr Address(Array items)
        {
            if (items == null) return IntPtr.Zero;
            var pin = GCHandle.Alloc(items, GCHandleType.Pinned);
            releases.Add(() => pin.Free());
            return pin.AddrOfPinnedObject();
        }

        public IntPtr Text(string text)
        {
            if (text == null) return IntPtr.Zero;
            if (text.IndexOf('\0') >= 0) throw new ArgumentException("a path or an option has a zero character");
            return Address(Encoding.UTF8.GetBytes(text + '\0'));
        }

        public void Keep(Handle owner)
        {
            bool added = false;
            owner.DangerousAddRef(ref added);
            releases.Add(owner.DangerousRelease);
        }

        public void Dispose() => releases.ForEach(release => release());
    }
}
