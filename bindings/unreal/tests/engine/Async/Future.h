#pragma once

#include "CoreMinimal.h"

template <class T> struct TFuture : std::future<T> {
    bool IsValid() const { return this->valid(); }
    bool IsReady() const { return this->wait_for(std::chrono::seconds(0)) == std::future_status::ready; }
    void Wait() const { this->wait(); }
};
