# A project of someone else's, which takes isopeel from the git repository at REPOSITORY, or else from an install.

cmake_minimum_required(VERSION 3.18...3.31)
project(host LANGUAGES C CXX)

if(REPOSITORY)
    include(FetchContent)
    FetchContent_Declare(isopeel GIT_REPOSITORY "${REPOSITORY}" GIT_TAG "${COMMIT}")
    FetchContent_MakeAvailable(isopeel)
else()
    find_package(isopeel 0.1 REQUIRED)
endif()

add_executable(from_c reconstruct.c)
target_link_libraries(from_c PRIVATE isopeel::isopeel m)

add_executable(from_cpp reconstruct.cpp)
target_link_libraries(from_cpp PRIVATE isopeel::isopeel)
