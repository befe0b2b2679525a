namespace Isopeel
{
    internal static partial class Native
    {
#if !UNITY_EDITOR && ENABLE_IL2CPP && (UNITY_IOS || UNITY_ANDROID)
        // The static library is linked into the player.
        private const string Name = "__Internal";
#else
        // Unity may crash if a plugin has the file name of an assembly, and this one is Isopeel.dll.
        private const string Name = "isopeel_native";
#endif
    }
}
