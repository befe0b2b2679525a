#pragma once

#include "CoreMinimal.h"

struct FTickerDelegate : std::function<bool(float)> {
    template <class T> static FTickerDelegate CreateUObject(T *object, bool (T::*method)(float)) {
        return {[=](float seconds) { return (object->*method)(seconds); }};
    }
};

struct FTSTicker {
    FTickerDelegate Tick;
    void AddTicker(const FTickerDelegate &delegate) { Tick = delegate; }
    static FTSTicker &GetCoreTicker() {
        static FTSTicker ticker;
        return ticker;
    }
};
