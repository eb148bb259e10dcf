# SPDX-License-Identifier: GPL-3.0-or-later
# What other builds, `uninstall` and `package` need.

install(DIRECTORY include/ TYPE INCLUDE)
set(config_folder "${CMAKE_INSTALL_LIBDIR}/cmake/coopnet")
install(EXPORT coopnet NAMESPACE coopnet:: FILE coopnet-config.cmake DESTINATION "${config_folder}")
include(CMakePackageConfigHelpers)
write_basic_package_version_file(coopnet-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/coopnet-config-version.cmake" DESTINATION "${config_folder}")

add_custom_target(uninstall COMMAND "${CMAKE_COMMAND}" -P "${CMAKE_CURRENT_LIST_DIR}/Uninstall.cmake"
                  WORKING_DIRECTORY "${PROJECT_BINARY_DIR}" VERBATIM)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGING_INSTALL_PREFIX "${CMAKE_INSTALL_PREFIX}")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Cooperative relaying and network coding for GNU Radio")
set(CPACK_PACKAGE_DESCRIPTION "Five relaying schemes as blocks, for simulations and USRPs.")
set(CPACK_PACKAGE_CONTACT "The gr-coopnet developers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION hamradio)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gnuradio, python3-click, python3-matplotlib, python3-numpy, \
python3-rich, python3-scipy, python3-yaml")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gir1.2-gtk-3.0, uhd-soapysdr")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA "${CMAKE_CURRENT_LIST_DIR}/postinst"
                                       "${CMAKE_CURRENT_LIST_DIR}/prerm")
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
