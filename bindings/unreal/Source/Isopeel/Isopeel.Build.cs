using UnrealBuildTool;

public class Isopeel : ModuleRules
{
    public Isopeel(ReadOnlyTargetRules Target) : base(Target)
    {
        PCHUsage = PCHUsageMode.UseExplicitOrSharedPCHs;
        PublicDependencyModuleNames.AddRange(new[] { "Core", "CoreUObject", "Engine", "ProceduralMeshComponent", "IsopeelLibrary" });
    }
}
