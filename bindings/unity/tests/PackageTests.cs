// What Unity asks of the packed package in ./package, where each library is a text that names its platform.

using System;
using System.Diagnostics;
using System.IO;
using System.Linq;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using static Runner;

internal static class PackageTests
{
    public static void ItHasTheLibrarysVersion() =>
        Expect(File.ReadAllText("package/package.json").Contains($"\"version\": \"{Isopeel.Context.LibraryVersion}\""));

    public static void EveryAssetHasAGuidOfItsOwn()
    {
        string[] assets = Directory.GetFileSystemEntries("package", "*", SearchOption.AllDirectories)
            .Where(path => !path.EndsWith(".meta") && !path.EndsWith("~")).ToArray();
        var guids = assets.Select(path => Regex.Match(File.ReadAllText(path + ".meta"), "guid: [0-9a-f]{32}\n"));
        Expect(guids.Where(guid => guid.Success).Select(guid => guid.Value).Distinct().Count() == assets.Length);
    }

    public static void NoPluginHasTheFileNameOfTheAssembly()
    {
        string assembly = Regex.Match(File.ReadAllText("package/Runtime/Isopeel.asmdef"), "\"name\": \"(\\w+)\"").Groups[1].Value;
        Expect(assembly == "Isopeel");
        Expect(!Plugins().Any(path => Path.GetFileName(path).Equals(assembly + ".dll", StringComparison.OrdinalIgnoreCase)));
    }

    public static void EachPlayerFindsItsLibrary()
    {
        Finds("windows-x86_64", "UNITY_STANDALONE_WIN;ENABLE_MONO", "Standalone: Win64", "CPU: x86_64");
        Finds("linux-x86_64", "UNITY_STANDALONE_LINUX;ENABLE_MONO", "Standalone: Linux64", "CPU: x86_64");
        Finds("macos-universal", "UNITY_STANDALONE_OSX;ENABLE_IL2CPP", "Standalone: OSXUniversal", "CPU: AnyCPU");
        Finds("android-arm64", "UNITY_ANDROID;ENABLE_IL2CPP", "Android: Android", "CPU: ARM64");
        Finds("ios-arm64", "UNITY_IOS;ENABLE_IL2CPP", "iPhone: iOS", "CPU: ARM64");
    }

    // The editor has the defines of the player that it builds for.
    public static void EachEditorFindsItsOwnLibrary()
    {
        Finds("windows-x86_64", "UNITY_EDITOR;UNITY_ANDROID;ENABLE_IL2CPP", "Editor: Editor", "OS: Windows");
        Finds("linux-x86_64", "UNITY_EDITOR;UNITY_STANDALONE_WIN;ENABLE_MONO", "Editor: Editor", "OS: Linux");
        Finds("macos-universal", "UNITY_EDITOR;UNITY_IOS;ENABLE_IL2CPP", "Editor: Editor", "OS: OSX");
    }

    private static void Finds(string build, string defines, string platform, string setting)
    {
        string enabled = $"{platform}\n    second:\n      enabled: 1\n      settings:\n(        .*\n)*        {setting}\n";
        string plugin = Plugins().Single(path => Regex.IsMatch(File.ReadAllText(path + ".meta"), enabled));
        Expect(File.ReadAllText(plugin).StartsWith(build), plugin);
        string name = plugin.EndsWith(".a") ? "__Internal" : Regex.Replace(Path.GetFileNameWithoutExtension(plugin), "^lib", "");
        Expect(ImportedWith(defines) == name, defines);
    }

    private static string[] Plugins() =>
        Directory.GetFiles("package/Plugins", "*", SearchOption.AllDirectories).Where(path => !path.EndsWith(".meta")).ToArray();

    /// <summary>Compiles the package's assembly against this one's stand-ins, and gives the library that it calls.</summary>
    private static string ImportedWith(string defines)
    {
        string file = defines.Replace(';', '-') + ".dll";
        // This assembly has a copy of the package's types, which is what warning 436 is about.
        using (Process compiler = Process.Start("mcs", $"-target:library -warnaserror -nowarn:436 -define:{defines} " +
            $"-r:{typeof(UnityEngine.Mesh).Assembly.Location} -recurse:package/Runtime/*.cs -out:{file}"))
        {
            compiler.WaitForExit();
            Expect(compiler.ExitCode == 0, defines);
        }
        return Assembly.LoadFrom(file).GetType("Isopeel.Native").GetMethod("isopeel_version").GetCustomAttribute<DllImportAttribute>().Value;
    }
}
