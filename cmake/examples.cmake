# The examples and the test of the C++ headers, each run by ctest.

find_package(Threads REQUIRED)

function(isopeel_program name)
    add_executable(${name} ${ARGN})
    set_target_properties(${name} PROPERTIES C_STANDARD 11 CXX_STANDARD 17)
    target_link_libraries(${name} PRIVATE isopeel::isopeel Threads::Threads $<$<NOT:$<BOOL:${MSVC}>>:m>)
    target_compile_options(${name} PRIVATE $<$<NOT:$<BOOL:${MSVC}>>:-Wall -Wextra>)
    add_test(NAME ${name} COMMAND ${name})
endfunction()

isopeel_program(reconstruct examples-c/reconstruct.c)
isopeel_program(stages examples-c/stages.c)
isopeel_program(tiles examples-c/tiles.c)
if(CMAKE_USE_PTHREADS_INIT)
    isopeel_program(progress examples-c/progress.c)
endif()

isopeel_program(reconstruct_cpp examples-cpp/reconstruct.cpp)
isopeel_program(wrapper_test tests/cpp/wrapper.cpp)
target_compile_definitions(wrapper_test PRIVATE WITH_FILES=$<BOOL:${ISOPEEL_IO}> WITH_FINISH=$<BOOL:${ISOPEEL_FINISH}>)

find_path(OCCT_INCLUDE_DIR Poly_Triangulation.hxx PATH_SUFFIXES opencascade)
if(OCCT_INCLUDE_DIR)
    isopeel_program(open_cascade examples-cpp/open_cascade.cpp)
    target_include_directories(open_cascade SYSTEM PRIVATE "${OCCT_INCLUDE_DIR}")
    foreach(toolkit TKernel TKMath TKG2d TKG3d TKGeomBase TKBRep TKTopAlgo TKPrim TKBO)
        find_library(OCCT_${toolkit} ${toolkit} REQUIRED)
        target_link_libraries(open_cascade PRIVATE "${OCCT_${toolkit}}")
    endforeach()
else()
    message(STATUS "Open CASCADE was not found, so its example is left out")
endif()
