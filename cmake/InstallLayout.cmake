# SPDX-License-Identifier: GPL-3.0-or-later
# Every path is relative to the prefix and every RPATH to its file, so an installation can move
# and needs no ldconfig.

set(CMAKE_INSTALL_LIBDIR lib CACHE PATH "Libraries, relative to the prefix")
include(GNUInstallDirs)

if(SKBUILD)
    set(COOPNET_PYTHON_DIR .)
    set(CMAKE_INSTALL_LIBDIR gnuradio/coopnet/lib)
    set(CMAKE_INSTALL_DATADIR "${SKBUILD_DATA_DIR}/share")
endif()

# The way from one installed folder to another.
function(installed_path result from to)
    foreach(folder from to)
        cmake_path(ABSOLUTE_PATH ${folder} BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}" NORMALIZE)
    endforeach()
    file(RELATIVE_PATH path "${from}" "${to}")
    set(${result} "${path}" PARENT_SCOPE)
endfunction()

function(install_with_rpath target destination)
    installed_path(to_libraries "${destination}" "${CMAKE_INSTALL_LIBDIR}")
    set_target_properties(${target} PROPERTIES INSTALL_RPATH "$ORIGIN/${to_libraries}"
                                               INSTALL_RPATH_USE_LINK_PATH ON)
    install(TARGETS ${target} ${ARGN} LIBRARY DESTINATION "${destination}")
endfunction()
