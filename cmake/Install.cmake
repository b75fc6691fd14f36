# `cmake --install` and the .deb: the binary, its systemd unit, and the codec library.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(TARGETS tessera)
install(FILES deploy/tessera.service DESTINATION lib/systemd/system)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/tessera)
set_target_properties(tessera_codec PROPERTIES EXPORT_NAME codec)
install(TARGETS tessera_codec EXPORT tessera-targets
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR} ${CMAKE_INSTALL_INCLUDEDIR}/tessera)
install(CODE "set(source [[${PROJECT_SOURCE_DIR}]])
              set(include_folder [[${CMAKE_INSTALL_INCLUDEDIR}]])")
install(SCRIPT cmake/InstallHeaders.cmake)
install(EXPORT tessera-targets NAMESPACE tessera:: DESTINATION ${package_folder})
configure_file(cmake/tessera-config.cmake.in package/tessera-config.cmake @ONLY)
write_basic_package_version_file(package/tessera-config-version.cmake
                                 COMPATIBILITY AnyNewerVersion)
install(DIRECTORY ${PROJECT_BINARY_DIR}/package/ DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "Tessera maintainers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Takes a photo over HTTP and returns a smaller JPEG, WebP or AVIF, with an account of what was lost.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# What linking the codec library needs.
string(JOIN ", " CPACK_DEBIAN_PACKAGE_SUGGESTS
       libavif-dev libexpat1-dev libgif-dev libdav1d-dev libde265-dev libhwy-dev libjpeg62-turbo-dev liblcms2-dev libmd-dev
       libseccomp-dev libspng-dev libtiff-dev libwebp-dev pkg-config zlib1g-dev)
include(CPack)
