// The build rules against the packed plugin in ./Isopeel, where each library is a text that names its platform.

using System.IO;
using System.Linq;
using System.Text.RegularExpressions;
using UnrealBuildTool;
using static Runner;

internal static class BuildRulesTests
{
    public static void WindowsFindsTheDllBesideTheBinary() =>
        Builds(UnrealTargetPlatform.Win64, "windows-x86_64", "isopeel.lib", "$(BinaryOutputDir)/isopeel.dll");

    // The tool makes -lisopeel of the name, and puts the binary's own folder in its run path.
    public static void LinuxFindsTheSonameBesideTheBinary() =>
        Builds(UnrealTargetPlatform.Linux, "linux-x86_64", "libisopeel.so", "$(BinaryOutputDir)/libisopeel.so.1");

    public static void MacFindsTheInstallNameWhereItWasLinked() =>
        Builds(UnrealTargetPlatform.Mac, "macos-universal", "libisopeel.1.dylib", "Isopeel/Source/ThirdParty/IsopeelLibrary/Mac/libisopeel.1.dylib");

    private static void Builds(UnrealTargetPlatform platform, string build, string linked, string loaded)
    {
        Expect(Regex.IsMatch(File.ReadAllText("Isopeel/Isopeel.uplugin"), $"PlatformAllowList.*\"{platform}\""));
        var target = new ReadOnlyTargetRules { Platform = platform };
        Expect(new Isopeel(target).PublicDependencyModuleNames.Contains(nameof(IsopeelLibrary)));

        var rules = new IsopeelLibrary(target);
        Expect(File.Exists(Path.Combine(rules.PublicSystemIncludePaths.Single(), "isopeel.h")));
        string library = rules.PublicAdditionalLibraries.Single();
        Expect(Path.GetFileName(library) == linked && File.ReadAllText(library).StartsWith(build), library);
        Expect(File.ReadAllText(rules.RuntimeDependencies.Sources[loaded]).StartsWith(build), loaded);
    }
}
