# What cargo is told for the toolchains that hosts use. Run it with `cmake -P`.

cmake_minimum_required(VERSION 3.18)
include("${CMAKE_CURRENT_LIST_DIR}/../../cmake/toolchain.cmake")

# Cargo is told `expected` when CMake has the further arguments as NAME=VALUE, with | in a list.
function(tells expected)
    foreach(setting ${ARGN})
        string(REGEX MATCH "^([^=]+)=(.*)" _ "${setting}")
        string(REPLACE "|" ";" ${CMAKE_MATCH_1} "${CMAKE_MATCH_2}")
    endforeach()
    isopeel_rust_targets(targets)
    isopeel_linker_flags(flags)
    isopeel_cargo_environment(variables)
    string(JOIN " " told ${targets} ${flags} ${variables})
    if(NOT "${told}" STREQUAL "${expected}")
        message(SEND_ERROR "${ARGN}\ngives '${told}'\nand not '${expected}'")
    endif()
endfunction()

set(clang CMAKE_C_COMPILER=clang CMAKE_C_COMPILE_OPTIONS_TARGET=--target=)
set(cross CMAKE_CROSSCOMPILING=1 ${clang})
set(mac APPLE=1 CMAKE_SYSTEM_NAME=Darwin)
set(ios APPLE=1 CMAKE_SYSTEM_NAME=iOS ${cross})

tells("" ${clang} CMAKE_SHARED_LINKER_FLAGS=-fsanitize=address)
tells("" ${mac})
tells("-Clinker=clang -Clink-arg=--sysroot=/old" ${clang} CMAKE_SYSROOT=/old)
tells("aarch64-unknown-linux-gnu -Clinker=clang -Clink-arg=--target=aarch64-linux-gnu -Clink-arg=--sysroot=/a b"
    ${cross} CMAKE_C_COMPILER_TARGET=aarch64-linux-gnu "CMAKE_SYSROOT=/a b")
tells("x86_64-unknown-linux-musl -Clinker=clang -Clink-arg=--target=x86_64-alpine-linux-musl"
    ${clang} CMAKE_C_COMPILER_TARGET=x86_64-alpine-linux-musl)
tells("aarch64-linux-android -Clinker=clang -Clink-arg=-Wl,--build-id -Clink-arg=--target=aarch64-none-linux-android24"
    ${cross} ANDROID=1 CMAKE_SYSTEM_PROCESSOR=aarch64 CMAKE_C_COMPILER_TARGET=aarch64-none-linux-android24
    "CMAKE_SHARED_LINKER_FLAGS=-Wl,--build-id")
tells("armv7-linux-androideabi -Clinker=clang" ${cross} ANDROID=1 CMAKE_SYSTEM_PROCESSOR=armv7-a)
tells("aarch64-apple-darwin x86_64-apple-darwin SDKROOT=/ MACOSX_DEPLOYMENT_TARGET=11.0"
    ${mac} "CMAKE_OSX_ARCHITECTURES=arm64|x86_64" CMAKE_OSX_SYSROOT=/ CMAKE_OSX_DEPLOYMENT_TARGET=11.0)
tells("aarch64-apple-ios -Clinker=clang IPHONEOS_DEPLOYMENT_TARGET=13.0" ${ios} CMAKE_OSX_DEPLOYMENT_TARGET=13.0)
tells("aarch64-apple-ios-sim x86_64-apple-ios -Clinker=clang"
    ${ios} "CMAKE_OSX_ARCHITECTURES=arm64|x86_64" CMAKE_OSX_SYSROOT=iphonesimulator)
tells("aarch64-pc-windows-msvc" MSVC=1 CMAKE_C_COMPILER_ARCHITECTURE_ID=ARM64)
tells("riscv64gc-unknown-linux-gnu -Clinker=clang" ${cross} ISOPEEL_RUST_TARGET=riscv64gc-unknown-linux-gnu)
