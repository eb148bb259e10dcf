# SPDX-License-Identifier: GPL-3.0-or-later
# Every path is relative to the prefix and every RPATH to its file, so an installation can move
# and needs no ldconfig.

set(CMAKE_INSTALL_LIBDIR lib CACHE PATH "Libraries, relative to the prefix")
include(GNUInstallDirs)

if(SKBUILD)
    set(COOPNET_PYTHON_DIR .)
    set(CMAKE_INSTALL_LIBDIR gnuradio/coopnet/lib)
    set(CMAKE_INSTALL_DATADIR "${SKBUILD_DATA_DIR}/share")
elseif(NOT COOPNET_PYTHON_DIR)
    # Ask the interpreter what it reads below this prefix: Debian's ignores site-packages.
    execute_process(
        COMMAND "${Python_EXECUTABLE}" -c [[
import os, site, sys
prefix = os.path.normpath(sys.argv[1])
read = [os.path.relpath(path, prefix) for path in site.getsitepackages()]
usual = "lib/python{}.{}/site-packages".format(*sys.version_info)
print(next((path for path in read if path.startswith("lib")), usual), end="")
]] "${CMAKE_INSTALL_PREFIX}"
        OUTPUT_VARIABLE COOPNET_PYTHON_DIR COMMAND_ERROR_IS_FATAL ANY)
endif()
set(COOPNET_PACKAGE_DIR "${COOPNET_PYTHON_DIR}/gnuradio/coopnet")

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
    install(TARGETS ${target} LIBRARY DESTINATION "${destination}")
endfunction()
