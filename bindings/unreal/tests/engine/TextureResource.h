#pragma once

#include "Engine/Texture2D.h"

struct FTexture2DMipMap {
    FByteBulkData BulkData;
};
