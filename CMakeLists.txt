# Builds the library with cargo, and gives it to CMake as isopeel::isopeel. See docs/c-and-cpp.md.

cmake_minimum_required(VERSION 3.18...3.31)

file(STRINGS Cargo.toml version_line REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(isopeel VERSION ${version} DESCRIPTION "Turns a 3D point cloud into a valid triangle mesh" LANGUAGES C)

include(GNUInstallDirs)
include(cmake/isopeel-targets.cmake)
include(cmake/toolchain.cmake)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" top_level)
option(ISOPEEL_IO "Include the readers and writers of point and mesh files" ON)
option(ISOPEEL_FINISH "Include sharpening, smooth caps, simplifying and textures" ON)
option(ISOPEEL_SMALL "Optimise for size instead of speed" OFF)
option(ISOPEEL_INSTALL "Install the headers, libraries and package files" ${top_level})
option(ISOPEEL_EXAMPLES "Build the examples and the C++ tests" OFF)
find_program(ISOPEEL_CARGO cargo HINTS ENV CARGO_HOME "$ENV{HOME}/.cargo" PATH_SUFFIXES bin NO_CMAKE_FIND_ROOT_PATH)
set(ISOPEEL_RUST_TARGET "" CACHE STRING "Rust's name for the platform, where it does not follow from the toolchain")
set(ISOPEEL_CARGO_FLAGS "" CACHE STRING "A list of further arguments for cargo")

if(NOT ISOPEEL_CARGO)
    message(FATAL_ERROR "isopeel is built with Rust's cargo, which was not found. Install it, or set ISOPEEL_CARGO.")
endif()
isopeel_rust_targets(rust_targets)
isopeel_linker_flags(rustc_flags)
isopeel_cargo_environment(cargo_environment)

set(cargo_dir "${PROJECT_BINARY_DIR}/cargo")
if(DEFINED ENV{CARGO_TARGET_DIR})
    get_filename_component(cargo_dir "$ENV{CARGO_TARGET_DIR}" ABSOLUTE)
endif()
set(profile release)
if(ISOPEEL_SMALL)
    set(profile small)
endif()
set(cargo_flags --profile ${profile} --locked --no-default-features --target-dir "${cargo_dir}" ${ISOPEEL_CARGO_FLAGS})
list(APPEND rustc_flags -Cstrip=symbols)
if(ISOPEEL_IO)
    list(APPEND cargo_flags --features io)
endif()
if(ISOPEEL_FINISH)
    list(APPEND cargo_flags --features finish)
endif()
set(built "${cargo_dir}/${profile}")
if(rust_targets)
    list(TRANSFORM rust_targets PREPEND "--target=" OUTPUT_VARIABLE target_flags)
    list(TRANSFORM rust_targets REPLACE ".+" "${cargo_dir}/\\0/${profile}" OUTPUT_VARIABLE built)
    list(APPEND cargo_flags ${target_flags})
endif()
if(APPLE)
    list(APPEND rustc_flags "-Clink-arg=-Wl,-install_name,@rpath/${ISOPEEL_SHARED_FILE}")
elseif(NOT WIN32)
    list(APPEND rustc_flags "-Clink-arg=-Wl,-soname,${ISOPEEL_SHARED_FILE}")
endif()

# Cargo knows what is out of date, so it always runs. Its files are copied only when they differ, which
# keeps the host from relinking.
set(lib "${PROJECT_BINARY_DIR}/lib")
set(copies)
set(products)
# Takes the file `name` from cargo to the library folder, joined from all architectures if there are several.
macro(isopeel_take name product)
    list(TRANSFORM built APPEND "/${name}" OUTPUT_VARIABLE files)
    if(files MATCHES ";")
        find_program(ISOPEEL_LIPO NAMES lipo llvm-lipo REQUIRED NO_CMAKE_FIND_ROOT_PATH)
        list(APPEND copies COMMAND "${ISOPEEL_LIPO}" -create ${files} -output "${PROJECT_BINARY_DIR}/${name}")
        set(files "${PROJECT_BINARY_DIR}/${name}")
    endif()
    list(APPEND copies COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${files}" "${lib}/${product}")
    list(APPEND products "${lib}/${product}")
endmacro()
isopeel_take(${ISOPEEL_STATIC_FILE} ${ISOPEEL_STATIC_FILE})
isopeel_take(${ISOPEEL_UNVERSIONED_FILE} ${ISOPEEL_SHARED_FILE})
if(WIN32)
    isopeel_take(${ISOPEEL_IMPORT_FILE} ${ISOPEEL_IMPORT_FILE})
endif()
file(MAKE_DIRECTORY "${lib}")
add_custom_target(isopeel_cargo ALL
    COMMAND "${CMAKE_COMMAND}" -E env ${cargo_environment}
        "${ISOPEEL_CARGO}" rustc --lib --crate-type cdylib,staticlib ${cargo_flags} -- ${rustc_flags}
    ${copies}
    BYPRODUCTS ${products}
    WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
    USES_TERMINAL VERBATIM)

isopeel_add_targets("${PROJECT_SOURCE_DIR}/include" "${lib}" "${lib}" GLOBAL)
add_dependencies(isopeel::shared isopeel_cargo)
add_dependencies(isopeel::static isopeel_cargo)

if(ISOPEEL_INSTALL)
    include(cmake/install.cmake)
endif()
if(ISOPEEL_EXAMPLES)
    enable_language(CXX)
    enable_testing()
    include(cmake/examples.cmake)
endif()
