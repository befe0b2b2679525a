#pragma once

#include "CoreMinimal.h"
#include "IsopeelOptions.h"

THIRD_PARTY_INCLUDES_START
#include <isopeel.h>
THIRD_PARTY_INCLUDES_END

/** One reconstruction, from the engine's arrays to the engine's arrays. It touches no UObject. */
class FIsopeelJob
{
public:
    /** InColors is empty, or has one for each point. */
    FIsopeelJob(const TArray<FVector>& InPoints, const TArray<FColor>& InColors, const FIsopeelOptions& InOptions);
    FIsopeelJob(const FIsopeelJob&) = delete;
    FIsopeelJob& operator=(const FIsopeelJob&) = delete;
    ~FIsopeelJob();

    /** Fills the arrays below, or else Error. */
    void Run();

    /** Any thread may call these two at any time. */
    void Cancel();
    float Progress() const;

    int32 TextureSize() const { return Options.TextureSize; }

    TArray<FVector> Vertices;
    TArray<FVector> Normals;
    TArray<FColor> Colors;
    TArray<int32> Triangles;
    /** Both are empty without a texture, which is a square of TextureSize() texels a side. */
    TArray<FVector2D> Coordinates;
    TArray<FColor> Pixels;
    FString Warnings;
    FString Error;

private:
    bool Succeeds(isopeel_status Status);
    bool Finish(isopeel_mesh*& Mesh, const isopeel_points& View);
    void CopyOut(const isopeel_mesh* Mesh);

    const TArray<FVector> Points;
    const TArray<FColor> PointColors;
    const FIsopeelOptions Options;
    isopeel_context* Context = nullptr;
};
