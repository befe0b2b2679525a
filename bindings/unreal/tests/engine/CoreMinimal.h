#pragma once

// GCC's library cannot be read after the macros min and max, as Microsoft's can.
#include <array>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <functional>
#include <future>
#include <memory>
#include <string>
#include <thread>
#include <vector>

#include "Macros.h"

using uint8 = uint8_t;
using int32 = int32_t;
using int64 = int64_t;

inline const std::thread::id GGameThreadId = std::this_thread::get_id();
inline bool IsInGameThread() { return std::this_thread::get_id() == GGameThreadId; }

struct FMemory {
    static void Memcpy(void *target, const void *source, size_t bytes) { std::memcpy(target, source, bytes); }
};

struct FVector {
    double X, Y, Z;
    static const FVector ZeroVector;
};
inline const FVector FVector::ZeroVector{};
struct FVector2D {
    double X, Y;
};
struct FColor {
    uint8 B, G, R, A;
};

struct FString : std::u16string {
    using std::u16string::basic_string;
    bool IsEmpty() const { return empty(); }
};

// The tests' messages are all ASCII.
struct FUTF8ToTCHAR {
    FString Text;
    explicit FUTF8ToTCHAR(const char *text) : Text(text, text + std::strlen(text)) {}
    const char16_t *Get() const { return Text.c_str(); }
};

template <class T> struct TArray : private std::vector<T> {
    using std::vector<T>::begin, std::vector<T>::end;
    const T &operator[](int32 index) const {
        check(0 <= index && index < Num());
        return GetData()[index];
    }
    int32 Num() const { return static_cast<int32>(this->size()); }
    T *GetData() { return this->data(); }
    const T *GetData() const { return this->data(); }
    void Add(const T &item) { this->push_back(item); }
    void SetNumUninitialized(int32 count) { this->resize(static_cast<size_t>(count)); }
};

template <class T> struct TSharedPtr : std::shared_ptr<T> {
    bool IsValid() const { return this->get(); }
    void Reset() { this->reset(); }
};
template <class T, class... Arguments> TSharedPtr<T> MakeShared(const Arguments &...arguments) {
    return {std::make_shared<T>(arguments...)};
}
