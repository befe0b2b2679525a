#include "IsopeelMeshPoints.h"

#include "Async/Async.h"
#include "Engine/Texture2D.h"
#include "IsopeelJob.h"
#include "ProceduralMeshComponent.h"
#include "TextureResource.h"

static UTexture2D* MakeTexture(const TArray<FColor>& Pixels, int32 Size)
{
    UTexture2D* Made = Size > 0 ? UTexture2D::CreateTransient(Size, Size, PF_B8G8R8A8) : nullptr;
    if (Made)
    {
        auto& Data = Made->GetPlatformData()->Mips[0].BulkData;
        FMemory::Memcpy(Data.Lock(LOCK_READ_WRITE), Pixels.GetData(), sizeof(FColor) * static_cast<size_t>(Pixels.Num()));
        Data.Unlock();
        Made->UpdateResource();
    }
    return Made;
}

UIsopeelMeshPoints* UIsopeelMeshPoints::MeshPoints(UObject* WorldContextObject, UProceduralMeshComponent* Component,
    const TArray<FVector>& Points, const TArray<FColor>& Colors, const FIsopeelOptions& Options,
    int32 SectionIndex, bool bCreateCollision)
{
    UIsopeelMeshPoints* Node = NewObject<UIsopeelMeshPoints>();
    Node->Target = Component;
    Node->Section = SectionIndex;
    Node->bCollision = bCreateCollision;
    Node->Job = MakeShared<FIsopeelJob>(Points, Colors, Options);
    Node->RegisterWithGameInstance(WorldContextObject);
    return Node;
}

void UIsopeelMeshPoints::Activate()
{
    if (Job.IsValid() && !Worker.IsValid())
    {
        // The library starts threads of its own and waits for them, so it stays off the engine's pools.
        Worker = Async(EAsyncExecution::Thread, [Running = Job] { Running->Run(); });
        FTSTicker::GetCoreTicker().AddTicker(FTickerDelegate::CreateUObject(this, &UIsopeelMeshPoints::Poll));
    }
}

// The ticker calls this on the game thread until it returns false.
bool UIsopeelMeshPoints::Poll(float)
{
    // A graph that an event reaches may cancel the node.
    const TSharedPtr<FIsopeelJob> Current = Job;
    if (!Current.IsValid())
    {
        return false;
    }
    UProceduralMeshComponent* Component = Target.Get();
    if (!Component || Section < 0)
    {
        OnFailed.Broadcast(0.0f, Component ? TEXT("SectionIndex is negative") : TEXT("the component is gone"));
    }
    else if (!Worker.IsReady())
    {
        OnProgress.Broadcast(Current->Progress(), FString());
        return true;
    }
    else if (!Current->Error.IsEmpty())
    {
        OnFailed.Broadcast(Current->Progress(), Current->Error);
    }
    else
    {
        Component->CreateMeshSection(Section, Current->Vertices, Current->Triangles, Current->Normals,
            Current->Coordinates, Current->Colors, TArray<FProcMeshTangent>(), bCollision);
        Texture = MakeTexture(Current->Pixels, Current->TextureSize());
        Warnings = Current->Warnings;
        OnCompleted.Broadcast(1.0f, FString());
    }
    // This stops any work that is left, and lets the node be collected.
    Cancel();
    return false;
}

void UIsopeelMeshPoints::Cancel()
{
    if (Job.IsValid())
    {
        Job->Cancel();
        Job.Reset();
    }
    Super::Cancel();
}

void UIsopeelMeshPoints::BeginDestroy()
{
    // The library may be unloaded next, so no thread may stay in it.
    Cancel();
    if (Worker.IsValid())
    {
        Worker.Wait();
    }
    Super::BeginDestroy();
}
