# SPDX-License-Identifier: GPL-3.0-or-later

file(GLOB_RECURSE sources CONFIGURE_DEPENDS coopnet/bindings/*.cc)
pybind11_add_module(_native NO_EXTRAS ${sources})
target_include_directories(_native PRIVATE coopnet/bindings ../lib)
target_link_libraries(_native PRIVATE gnuradio-coopnet coopnet-radio)
target_compile_definitions(_native PRIVATE COOPNET_VERSION="${PROJECT_VERSION}")
# Glue gains nothing from optimisation, which would double the time of the whole build.
target_compile_options(_native PRIVATE -O1)
install_with_rpath(_native "${COOPNET_PACKAGE_DIR}")

install(DIRECTORY coopnet/ DESTINATION "${COOPNET_PACKAGE_DIR}"
        PATTERN bindings EXCLUDE PATTERN __pycache__ EXCLUDE)
install(FILES coopnet_launcher.py DESTINATION "${COOPNET_PYTHON_DIR}")

if(NOT SKBUILD) # pip writes the command and the caches itself
    installed_path(BIN_TO_PYTHON_DIR "${CMAKE_INSTALL_BINDIR}" "${COOPNET_PYTHON_DIR}")
    configure_file(coopnet.in command/coopnet @ONLY)
    install(PROGRAMS "${CMAKE_CURRENT_BINARY_DIR}/command/coopnet" TYPE BIN)

    # Users cannot write Python's caches in a system folder, and every command would be slow to start.
    install(CODE "
        set(package \"${COOPNET_PACKAGE_DIR}\")
        cmake_path(ABSOLUTE_PATH package BASE_DIRECTORY \"\${CMAKE_INSTALL_PREFIX}\")
        if(NOT DEFINED ENV{DESTDIR} AND NOT CPACK_GENERATOR)
            execute_process(COMMAND \"${Python_EXECUTABLE}\" -m compileall -q \"\${package}\")
        endif()")
endif()
