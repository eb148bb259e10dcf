# SPDX-License-Identifier: GPL-3.0-or-later

if(NOT COOPNET_PYTHON_DIR)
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
