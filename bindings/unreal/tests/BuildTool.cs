// As much of Unreal's build tool as the plugin's Build.cs files need, with its signatures.

using System.Collections.Generic;
using System.IO;

namespace UnrealBuildTool
{
    public enum UnrealTargetPlatform { Win64, Linux, Mac }

    public sealed class ReadOnlyTargetRules
    {
        public UnrealTargetPlatform Platform { get; internal set; }
    }

    public class ModuleRules
    {
        public ModuleRules(ReadOnlyTargetRules Target) { }

        public enum ModuleType { CPlusPlus, External }

        public enum PCHUsageMode { Default, UseExplicitOrSharedPCHs }

        public ModuleType Type { get; set; }
        public PCHUsageMode PCHUsage { get; set; }
        public string ModuleDirectory =>
            Path.GetDirectoryName(Directory.GetFiles("Isopeel/Source", GetType().Name + ".Build.cs", SearchOption.AllDirectories)[0]);
        public List<string> PublicDependencyModuleNames { get; } = new List<string>();
        public List<string> PublicSystemIncludePaths { get; } = new List<string>();
        public List<string> PublicAdditionalLibraries { get; } = new List<string>();
        public RuntimeDependencyList RuntimeDependencies { get; } = new RuntimeDependencyList();

        public sealed class RuntimeDependencyList
        {
            /// <summary>The source of each file of a packaged game.</summary>
            internal readonly Dictionary<string, string> Sources = new Dictionary<string, string>();

            public void Add(string InPath) => Add(InPath, InPath);
            public void Add(string InPath, string InSourcePath) => Sources.Add(InPath, InSourcePath);
        }
    }
}
