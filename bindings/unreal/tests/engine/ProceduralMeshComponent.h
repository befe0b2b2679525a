#pragma once

#include "UObject/Object.h"

struct FProcMeshTangent {};

class UProceduralMeshComponent : public UObject {
public:
    int32 Section = -1;
    TArray<FVector> Vertices, Normals;
    TArray<int32> Triangles;
    TArray<FVector2D> Coordinates;
    TArray<FColor> Colors;

    void CreateMeshSection(int32 section, const TArray<FVector> &vertices, const TArray<int32> &triangles,
                           const TArray<FVector> &normals, const TArray<FVector2D> &uv, const TArray<FColor> &colors,
                           const TArray<FProcMeshTangent> &, bool) {
        check(IsInGameThread() && section >= 0);
        Section = section, Vertices = vertices, Triangles = triangles, Normals = normals, Colors = colors;
        Coordinates = uv;
    }
};
