# The library's file names and imported targets, for both the build tree and an installed package.

# The number in the soname is the ABI's, which only grows, so it does not follow the version.
set(ISOPEEL_STATIC_FILE libisopeel.a)
if(WIN32)
    set(ISOPEEL_UNVERSIONED_FILE isopeel.dll)
    set(ISOPEEL_SHARED_FILE isopeel.dll)
    set(ISOPEEL_IMPORT_FILE libisopeel.dll.a)
    if(NOT MINGW)
        set(ISOPEEL_STATIC_FILE isopeel.lib)
        set(ISOPEEL_IMPORT_FILE isopeel.dll.lib)
    endif()
    set(ISOPEEL_SYSTEM_LIBRARIES ntdll userenv ws2_32 dbghelp)
elseif(APPLE)
    set(ISOPEEL_UNVERSIONED_FILE libisopeel.dylib)
    set(ISOPEEL_SHARED_FILE libisopeel.1.dylib)
    set(ISOPEEL_SYSTEM_LIBRARIES m)
elseif(ANDROID)
    set(ISOPEEL_UNVERSIONED_FILE libisopeel.so)
    set(ISOPEEL_SHARED_FILE libisopeel.so)
    set(ISOPEEL_SYSTEM_LIBRARIES m dl)
else()
    set(ISOPEEL_UNVERSIONED_FILE libisopeel.so)
    set(ISOPEEL_SHARED_FILE libisopeel.so.1)
    set(ISOPEEL_SYSTEM_LIBRARIES pthread m ${CMAKE_DL_LIBS})
endif()

# Defines isopeel::shared and isopeel::static, and isopeel::isopeel as the one that ISOPEEL_SHARED, or
# else BUILD_SHARED_LIBS, asks for. Further arguments go to add_library.
function(isopeel_add_targets include_dir lib_dir dll_dir)
    add_library(isopeel::shared SHARED IMPORTED ${ARGN})
    if(WIN32)
        set_target_properties(isopeel::shared PROPERTIES
            IMPORTED_LOCATION "${dll_dir}/${ISOPEEL_SHARED_FILE}" IMPORTED_IMPLIB "${lib_dir}/${ISOPEEL_IMPORT_FILE}")
    else()
        set(soname "${ISOPEEL_SHARED_FILE}")
        if(APPLE)
            string(PREPEND soname "@rpath/")
        endif()
        set_target_properties(isopeel::shared PROPERTIES
            IMPORTED_LOCATION "${lib_dir}/${ISOPEEL_SHARED_FILE}" IMPORTED_SONAME "${soname}")
    endif()

    add_library(isopeel::static STATIC IMPORTED ${ARGN})
    set_target_properties(isopeel::static PROPERTIES
        IMPORTED_LOCATION "${lib_dir}/${ISOPEEL_STATIC_FILE}" INTERFACE_LINK_LIBRARIES "${ISOPEEL_SYSTEM_LIBRARIES}")
    set_target_properties(isopeel::shared isopeel::static PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${include_dir}")

    add_library(isopeel::isopeel INTERFACE IMPORTED ${ARGN})
    if(ISOPEEL_SHARED OR (NOT DEFINED ISOPEEL_SHARED AND BUILD_SHARED_LIBS))
        target_link_libraries(isopeel::isopeel INTERFACE isopeel::shared)
    else()
        target_link_libraries(isopeel::isopeel INTERFACE isopeel::static)
    endif()
endfunction()
