// Just enough of Unreal's API, with its documented signatures, to compile and run the plugin without the
// engine. cmake/examples.cmake makes each engine header include this.

#pragma once

#include <chrono>
#include <cstdint>
#include <cstring>
#include <functional>
#include <future>
#include <memory>
#include <string>
#include <vector>

#define UCLASS(...)
#define UENUM(...)
#define UFUNCTION(...)
#define UPROPERTY(...)
#define USTRUCT(...)
#define GENERATED_BODY()
#define ISOPEEL_API
#define THIRD_PARTY_INCLUDES_START
#define THIRD_PARTY_INCLUDES_END
#define TEXT(text) text
#define UTF8_TO_TCHAR(text) (text)
#define MAX_int32 INT32_MAX
#define DECLARE_DYNAMIC_MULTICAST_DELEGATE_TwoParams(Name, A, a, B, b) \
    struct Name {                                                      \
        std::function<void(A, B)> Broadcast = [](A, B) {};             \
    }

using uint8 = uint8_t;
using int32 = int32_t;
using int64 = int64_t;

struct FVector {
    double X, Y, Z;
    static const FVector ZeroVector;
};
inline const FVector FVector::ZeroVector{};
struct FVector2D {
    double X, Y;
};
struct FProcMeshTangent {};
struct FColor {
    uint8 B, G, R, A;
};

struct FString : std::string {
    using std::string::string;
    bool IsEmpty() const { return empty(); }
};

template <class T> struct TArray : private std::vector<T> {
    using std::vector<T>::begin, std::vector<T>::end;
    const T &operator[](int32 index) const { return this->at(static_cast<size_t>(index)); }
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

template <class T> struct TFuture : std::future<T> {
    bool IsValid() const { return this->valid(); }
    bool IsReady() const { return this->wait_for(std::chrono::seconds(0)) == std::future_status::ready; }
    void Wait() const { this->wait(); }
};
enum class EAsyncExecution { Thread };
template <class Work> TFuture<void> Async(EAsyncExecution, Work work) { return {std::async(std::launch::async, work)}; }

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

struct UObject {
    bool bDestroyed = false;
    virtual ~UObject() = default;
    virtual void BeginDestroy() { bDestroyed = true; }
};
template <class T> T *NewObject() { return new T; }

template <class T> struct TWeakObjectPtr {
    T *Object = nullptr;
    void operator=(T *object) { Object = object; }
    T *Get() const { return Object && !Object->bDestroyed ? Object : nullptr; }
};

struct UCancellableAsyncAction : UObject {
    // The header tool declares this in the derived class.
    using Super = UCancellableAsyncAction;
    bool bRegistered = false;
    void RegisterWithGameInstance(const UObject *) { bRegistered = true; }
    virtual void Activate() {}
    virtual void Cancel() { bRegistered = false; }
};

struct FMemory {
    static void Memcpy(void *target, const void *source, size_t bytes) { std::memcpy(target, source, bytes); }
};
enum { PF_B8G8R8A8, LOCK_READ_WRITE };

// It stands for its own platform data too. There is one, as nothing here collects garbage.
class UTexture2D : public UObject {
public:
    struct {
        struct {
            std::vector<FColor> Pixels;
            void *Lock(int) { return Pixels.data(); }
            void Unlock() {}
        } BulkData;
    } Mips[1];
    std::vector<FColor> Shown;

    static UTexture2D *CreateTransient(int32 width, int32 height, int) {
        static UTexture2D texture;
        texture.Mips[0].BulkData.Pixels.resize(static_cast<size_t>(width * height));
        return &texture;
    }
    UTexture2D *GetPlatformData() { return this; }
    void UpdateResource() { Shown = Mips[0].BulkData.Pixels; }
};

class UProceduralMeshComponent : public UObject {
public:
    int32 Section = -1;
    TArray<FVector> Vertices, Normals;
    TArray<int32> Triangles;
    TArray<FVector2D> Coordinates;
    TArray<FColor> Colors;

    void CreateMeshSection(int32 section, const TArray<FVector> &vertices, const TArray<int32> &triangles,
                           const TArray<FVector> &normals, const TArray<FVector2D> &uv, const TArray<FColor> &colors,
                           const TArray<FProcMeshTangent> &, bool) {
        Section = section, Vertices = vertices, Triangles = triangles, Normals = normals, Colors = colors;
        Coordinates = uv;
    }
};
