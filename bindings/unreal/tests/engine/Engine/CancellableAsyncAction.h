#pragma once

#include "UObject/Object.h"

struct UCancellableAsyncAction : UObject {
    // The header tool declares this in the derived class.
    using Super = UCancellableAsyncAction;
    bool bRegistered = false;
    void RegisterWithGameInstance(const UObject *) { bRegistered = true; }
    virtual void Activate() {}
    virtual void Cancel() { bRegistered = false; }
    void BeginDestroy() override { Cancel(), UObject::BeginDestroy(); }
};
