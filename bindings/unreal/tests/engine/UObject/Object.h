#pragma once

#include "CoreMinimal.h"

#define DECLARE_DYNAMIC_MULTICAST_DELEGATE_TwoParams(Name, A, a, B, b) \
    struct Name {                                                      \
        std::function<void(A, B)> Listener = [](A, B) {};              \
        void Broadcast(A a, B b) const {                               \
            check(IsInGameThread());                                   \
            Listener(a, b);                                            \
        }                                                              \
    }

struct UObject {
    bool bDestroyed = false;
    UObject() { check(IsInGameThread()); }
    virtual ~UObject() = default;
    virtual void BeginDestroy() { bDestroyed = true; }
};
template <class T> T *NewObject() { return new T; }

template <class T> using TObjectPtr = T *;

template <class T> struct TWeakObjectPtr {
    T *Object = nullptr;
    void operator=(T *object) { Object = object; }
    T *Get() const {
        check(IsInGameThread());
        return Object && !Object->bDestroyed ? Object : nullptr;
    }
};
