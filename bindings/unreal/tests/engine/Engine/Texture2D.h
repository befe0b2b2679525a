#pragma once

#include "UObject/Object.h"

enum { PF_B8G8R8A8, LOCK_READ_WRITE };

struct FByteBulkData {
    std::vector<FColor> Pixels;
    bool bLocked = false;
    void *Lock(int) { return bLocked = true, Pixels.data(); }
    void Unlock() { bLocked = false; }
};

struct FTexture2DMipMap;
struct FTexturePlatformData {
    FTexture2DMipMap *Mips;
};

class UTexture2D : public UObject {
public:
    std::vector<FColor> Shown;

    static UTexture2D *CreateTransient(int32 width, int32 height, int format);
    FTexturePlatformData *GetPlatformData();
    void UpdateResource();
};
