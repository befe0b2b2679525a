#pragma once

#include "Async/Future.h"
#include "Containers/Ticker.h"
#include "CoreMinimal.h"
#include "Engine/CancellableAsyncAction.h"
#include "IsopeelOptions.h"

#include "IsopeelMeshPoints.generated.h"

class FIsopeelJob;
class UProceduralMeshComponent;
class UTexture2D;

DECLARE_DYNAMIC_MULTICAST_DELEGATE_TwoParams(FIsopeelEvent, float, Progress, const FString&, Error);

/** The Blueprint node Mesh Points. Cancel on its Async Action pin stops it, and no further pin fires. */
UCLASS()
class ISOPEEL_API UIsopeelMeshPoints : public UCancellableAsyncAction
{
    GENERATED_BODY()

public:
    /**
     * Meshes points on another thread, and puts the result in a section of a procedural mesh.
     *
     * @param Points In the component's space.
     * @param Colors Empty, or one for each point.
     */
    UFUNCTION(BlueprintCallable, Category = "isopeel",
        meta = (BlueprintInternalUseOnly = "true", WorldContext = "WorldContextObject", AutoCreateRefTerm = "Colors,Options"))
    static UIsopeelMeshPoints* MeshPoints(UObject* WorldContextObject, UProceduralMeshComponent* Component,
        const TArray<FVector>& Points, const TArray<FColor>& Colors, const FIsopeelOptions& Options,
        int32 SectionIndex = 0, bool bCreateCollision = false);

    /** Fires each frame while the work runs, with a figure from 0 to 1. */
    UPROPERTY(BlueprintAssignable)
    FIsopeelEvent OnProgress;

    /** The section is filled. */
    UPROPERTY(BlueprintAssignable)
    FIsopeelEvent OnCompleted;

    /** The section is as it was, and Error says why. */
    UPROPERTY(BlueprintAssignable)
    FIsopeelEvent OnFailed;

    /** Once the node has completed with a TextureSize: the image for the section's material. */
    UPROPERTY(BlueprintReadOnly, Category = "isopeel")
    TObjectPtr<UTexture2D> Texture = nullptr;

    /** Once the node has completed: why the mesh may not be the one that was meant, a line each. */
    UPROPERTY(BlueprintReadOnly, Category = "isopeel")
    FString Warnings;

    virtual void Activate() override;
    virtual void Cancel() override;
    virtual void BeginDestroy() override;

private:
    bool Poll(float DeltaTime);

    TWeakObjectPtr<UProceduralMeshComponent> Target;
    int32 Section = 0;
    bool bCollision = false;

    /** Null once the node has finished or is cancelled. */
    TSharedPtr<FIsopeelJob> Job;
    TFuture<void> Worker;
};
