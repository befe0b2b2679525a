# Installs the headers, both libraries, and package files that still work after the prefix is moved.

include(CMakePackageConfigHelpers)

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/isopeel")
configure_package_config_file(cmake/isopeel-config.cmake.in isopeel-config.cmake
    INSTALL_DESTINATION "${package_dir}"
    PATH_VARS CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_BINDIR)
write_basic_package_version_file(isopeel-config-version.cmake COMPATIBILITY AnyNewerVersion)

file(RELATIVE_PATH pc_to_include "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
list(JOIN ISOPEEL_SYSTEM_LIBRARIES " -l" pc_system_libraries)
configure_file(cmake/isopeel.pc.in isopeel.pc @ONLY)

install(FILES include/isopeel.h include/isopeel.hpp include/isopeel_tiles.hpp TYPE INCLUDE)
install(FILES LICENSE-APACHE LICENSE-MIT TYPE DOC)
install(FILES "${lib}/${ISOPEEL_STATIC_FILE}" TYPE LIB)
install(FILES "${PROJECT_BINARY_DIR}/isopeel.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
install(FILES cmake/isopeel-targets.cmake "${PROJECT_BINARY_DIR}/isopeel-config.cmake"
    "${PROJECT_BINARY_DIR}/isopeel-config-version.cmake" DESTINATION "${package_dir}")
if(WIN32)
    install(PROGRAMS "${lib}/${ISOPEEL_SHARED_FILE}" TYPE BIN)
    install(FILES "${lib}/${ISOPEEL_IMPORT_FILE}" TYPE LIB)
else()
    install(PROGRAMS "${lib}/${ISOPEEL_SHARED_FILE}" TYPE LIB)
endif()
if(NOT ISOPEEL_SHARED_FILE STREQUAL ISOPEEL_UNVERSIONED_FILE)
    file(CREATE_LINK "${ISOPEEL_SHARED_FILE}" "${lib}/${ISOPEEL_UNVERSIONED_FILE}" SYMBOLIC)
    install(FILES "${lib}/${ISOPEEL_UNVERSIONED_FILE}" TYPE LIB)
endif()
