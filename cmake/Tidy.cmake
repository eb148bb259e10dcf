# SPDX-License-Identifier: GPL-3.0-or-later
# The `tidy` target runs clang-tidy on each source that changed since it last passed.

find_program(CLANG_TIDY clang-tidy REQUIRED)

function(add_tidy_stamps result directory)
    set(found)
    get_directory_property(targets DIRECTORY "${directory}" BUILDSYSTEM_TARGETS)
    foreach(target IN LISTS targets)
        get_target_property(sources ${target} SOURCES)
        foreach(source IN LISTS sources)
            cmake_path(ABSOLUTE_PATH source BASE_DIRECTORY "${directory}")
            cmake_path(RELATIVE_PATH source BASE_DIRECTORY "${directory}" OUTPUT_VARIABLE name)
            cmake_path(RELATIVE_PATH directory BASE_DIRECTORY "${PROJECT_SOURCE_DIR}"
                       OUTPUT_VARIABLE folder)
            # The object file changes whenever the source or one of its headers does.
            set(object "${PROJECT_BINARY_DIR}/${folder}/CMakeFiles/${target}.dir/${name}.o")
            add_custom_command(
                OUTPUT "${object}.tidy"
                COMMAND "${CLANG_TIDY}" --quiet -p "${PROJECT_BINARY_DIR}" "${source}"
                COMMAND "${CMAKE_COMMAND}" -E touch "${object}.tidy"
                DEPENDS "${object}" "${PROJECT_SOURCE_DIR}/.clang-tidy"
                COMMENT "clang-tidy ${folder}/${name}" VERBATIM)
            list(APPEND found "${object}.tidy")
        endforeach()
    endforeach()
    set(${result} ${${result}} ${found} PARENT_SCOPE)
endfunction()

get_directory_property(directories SUBDIRECTORIES)
foreach(directory IN LISTS directories)
    add_tidy_stamps(stamps "${directory}")
endforeach()
add_custom_target(tidy DEPENDS ${stamps})
