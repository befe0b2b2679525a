namespace Isopeel
{
    internal static partial class Native
    {
        // It has a file to itself, which the Unity package replaces.
        private const string Name = "isopeel";
    }
}
