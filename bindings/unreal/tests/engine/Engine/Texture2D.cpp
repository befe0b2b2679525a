#include "Engine/Texture2D.h"

#include "TextureResource.h"

// There is one texture, as nothing here collects garbage.
static UTexture2D Texture;
static FTexture2DMipMap Mip;
static FTexturePlatformData PlatformData{&Mip};

UTexture2D *UTexture2D::CreateTransient(int32 width, int32 height, int) {
    check(IsInGameThread());
    Mip.BulkData.Pixels.resize(static_cast<size_t>(width * height));
    return &Texture;
}

FTexturePlatformData *UTexture2D::GetPlatformData() { return &PlatformData; }

void UTexture2D::UpdateResource() {
    check(!Mip.BulkData.bLocked);
    Shown = Mip.BulkData.Pixels;
}
