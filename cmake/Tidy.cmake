# SPDX-License-Identifier: GPL-3.0-or-later
# The `tidy` target runs clang-tidy on what has changed since it last passed.

find_program(CLANG_TIDY clang-tidy REQUIRED)

# Most of clang-tidy's time goes on GNU Radio's headers, so a target's sources are checked as one
# file. Highway's include themselves again, and must stay apart.
set(checked_apart coopnet-kernels coopnet-virtual-air)

function(add_tidy_stamp name source objects)
    set(stamp "${PROJECT_BINARY_DIR}/tidy/${name}.passed")
    # An object file changes whenever its source or one of its headers does.
    add_custom_command(
        OUTPUT "${stamp}"
        COMMAND "${CLANG_TIDY}" --quiet -p "${PROJECT_BINARY_DIR}"
                "--config-file=${PROJECT_SOURCE_DIR}/.clang-tidy"
                # The analyser would follow the unrolled kernels' paths for minutes.
                --extra-arg=-Xclang --extra-arg=-analyzer-config
                --extra-arg=-Xclang --extra-arg=max-nodes=30000
                --extra-arg=-DHWY_COMPILE_ONLY_STATIC "${source}" # one instruction set is enough
        COMMAND "${CMAKE_COMMAND}" -E touch "${stamp}"
        DEPENDS ${objects} "${PROJECT_SOURCE_DIR}/.clang-tidy"
        COMMENT "clang-tidy ${name}" VERBATIM)
    set_property(GLOBAL APPEND PROPERTY tidy_stamps "${stamp}")
endfunction()

function(tidy_target target)
    get_target_property(sources ${target} SOURCES)
    get_target_property(folder ${target} SOURCE_DIR)
    set(includes)
    foreach(source IN LISTS sources)
        cmake_path(ABSOLUTE_PATH source BASE_DIRECTORY "${folder}")
        cmake_path(GET source STEM stem)
        string(APPEND includes "#include \"${source}\"\n")
        if(target IN_LIST checked_apart)
            add_tidy_stamp(${target}-${stem} "${source}"
                           "$<FILTER:$<TARGET_OBJECTS:${target}>,INCLUDE,/${stem}[.]cc>")
        endif()
    endforeach()
    if(target IN_LIST checked_apart)
        return()
    endif()

    # The static analyser follows includes only from a file with this name.
    set(unified "${PROJECT_BINARY_DIR}/tidy/UnifiedSource-${target}.cc")
    file(GENERATE OUTPUT "${unified}" CONTENT "${includes}")
    # Never built: it only puts the target's flags for that file in compile_commands.json.
    add_library(${target}-unified OBJECT EXCLUDE_FROM_ALL "${unified}")
    target_include_directories(${target}-unified
                               PRIVATE $<TARGET_PROPERTY:${target},INCLUDE_DIRECTORIES>)
    target_compile_definitions(${target}-unified
                               PRIVATE $<TARGET_PROPERTY:${target},COMPILE_DEFINITIONS>)
    add_tidy_stamp(${target} "${unified}" "$<TARGET_OBJECTS:${target}>")
endfunction()

get_directory_property(directories SUBDIRECTORIES)
foreach(directory IN LISTS directories)
    get_directory_property(targets DIRECTORY "${directory}" BUILDSYSTEM_TARGETS)
    foreach(target IN LISTS targets)
        tidy_target(${target})
    endforeach()
endforeach()
get_property(stamps GLOBAL PROPERTY tidy_stamps)
add_custom_target(tidy DEPENDS ${stamps})
