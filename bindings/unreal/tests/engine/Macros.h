// The macros that code in Unreal meets, and whose names it therefore cannot use.

#pragma once

#define check(condition) { if (!(condition)) { std::printf("%s:%d: %s\n", __FILE__, __LINE__, #condition); std::exit(1); } }
#define checkf(condition, ...) check(condition)
#define checkSlow(condition) check(condition)
#define checkCode(code) do { code; } while (false)
#define checkNoEntry() check(false)
#define unimplemented() check(false)
#define verify(condition) check(condition)
#define verifyf(condition, ...) check(condition)
#define ensure(condition) (!!(condition))
#define ensureAlways(condition) ensure(condition)
#define ensureMsgf(condition, ...) ensure(condition)

#define TEXT(text) u##text
// As in the engine, the argument gets no parentheses.
#define UTF8_TO_TCHAR(text) FUTF8ToTCHAR((const char *)text).Get()

#define PI (3.14159265f)
#define HALF_PI (PI / 2)
#define DELTA (1e-5f)
#define SMALL_NUMBER (1e-8f)
#define BIG_NUMBER (3.4e38f)
#define MAX_int32 INT32_MAX

#define UCLASS(...)
#define UENUM(...)
#define UFUNCTION(...)
#define UPROPERTY(...)
#define USTRUCT(...)
#define GENERATED_BODY()
#define ISOPEEL_API
#define THIRD_PARTY_INCLUDES_START
#define THIRD_PARTY_INCLUDES_END

// From windows.h.
#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) > (b) ? (a) : (b))
#define near
#define far
#define small char
#define interface struct
#define IN
#define OUT
#define OPTIONAL
#define ERROR 0

// From macOS, where the engine is Objective-C++.
#define nil nullptr
#define require(condition, label) do { if (!(condition)) goto label; } while (false)
