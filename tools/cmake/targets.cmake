# lcdscope_library(NAME [EXCLUDE regex]): every .cpp below the current folder becomes lcdscope::NAME,
# except tests (*_test.cpp, testing/), fuzz targets (*_fuzz.cpp) and what EXCLUDE matches.
function(lcdscope_library name)
    cmake_parse_arguments(arg "" "EXCLUDE" "" ${ARGN})
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
    list(FILTER sources EXCLUDE REGEX "_test\\.cpp$|_fuzz\\.cpp$|testing/")
    if(arg_EXCLUDE)
        list(FILTER sources EXCLUDE REGEX "${arg_EXCLUDE}")
    endif()
    add_library(lcdscope_${name} STATIC ${sources})
    add_library(lcdscope::${name} ALIAS lcdscope_${name})
    set_target_properties(lcdscope_${name} PROPERTIES EXPORT_NAME ${name})
    target_compile_features(lcdscope_${name} PUBLIC cxx_std_20)
    target_include_directories(lcdscope_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
endfunction()

# lcdscope_tests(NAME LIBRARY...): every *_test.cpp and testing/*.cpp below the current folder, as one program.
function(lcdscope_tests name)
    if(NOT LCDSCOPE_TESTS)
        return()
    endif()
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
    list(FILTER sources INCLUDE REGEX "_test\\.cpp$|testing/")
    if(NOT sources)
        return()
    endif()
    add_executable(${name}_test ${sources})
    target_link_libraries(${name}_test PRIVATE ${ARGN} GTest::gmock GTest::gtest_main rapidcheck)
    # Optimising test bodies costs more build time than it saves at run time.
    target_compile_options(${name}_test PRIVATE -O0)
    include(GoogleTest)
    gtest_discover_tests(${name}_test DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES LABELS cpp)
    add_dependencies(cpp_tests ${name}_test)
endfunction()

# lcdscope_embed(TARGET FUNCTION FILE...): defines `std::span<const EmbeddedFile> lcdscope::FUNCTION()`.
function(lcdscope_embed target function)
    set(output ${CMAKE_CURRENT_BINARY_DIR}/embedded_${function}.cpp)
    set(script ${PROJECT_SOURCE_DIR}/tools/cmake/embed.cmake)
    list(JOIN ARGN "|" files)
    add_custom_command(OUTPUT ${output}
        COMMAND ${CMAKE_COMMAND} -DFUNCTION=${function} -DFILES=${files} -DOUTPUT=${output} -P ${script}
        WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
        DEPENDS ${ARGN} ${script} VERBATIM)
    target_sources(${target} PRIVATE ${output})
endfunction()

# lcdscope_fuzzers(LIBRARY...): each NAME_fuzz.cpp below the current folder. With LCDSCOPE_FUZZ it is a
# libFuzzer program; otherwise a test that replays fuzz_inputs/NAME_fuzz/ from beside it.
function(lcdscope_fuzzers)
    if(NOT LCDSCOPE_TESTS AND NOT LCDSCOPE_FUZZ)
        return()
    endif()
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_fuzz.cpp)
    foreach(source IN LISTS sources)
        cmake_path(GET source STEM name)
        cmake_path(GET source PARENT_PATH folder)
        add_executable(${name} ${source})
        target_link_libraries(${name} PRIVATE ${ARGN})
        set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/fuzzers)
        if(LCDSCOPE_FUZZ)
            target_link_options(${name} PRIVATE -fsanitize=fuzzer)
        else()
            target_sources(${name} PRIVATE ${PROJECT_SOURCE_DIR}/tools/cmake/replay_main.cpp)
            target_compile_options(${name} PRIVATE -O0)
            add_test(NAME ${name} COMMAND ${name} ${folder}/fuzz_inputs/${name})
            set_tests_properties(${name} PROPERTIES LABELS cpp)
            add_dependencies(cpp_tests ${name})
        endif()
    endforeach()
endfunction()

# lcdscope_pytest(NAME PATH [NAME=VALUE...]): a pytest file or folder as one test. It finds the program in
# $LCDSCOPE and the build folder in $LCDSCOPE_BUILD.
function(lcdscope_pytest name path)
    if(NOT LCDSCOPE_TESTS)
        return()
    endif()
    add_test(NAME ${name} COMMAND /usr/bin/python3 -B -m pytest -q -rs -p no:cacheprovider
             --confcutdir ${PROJECT_SOURCE_DIR} ${path} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
    set(environment LCDSCOPE=${PROJECT_BINARY_DIR}/lcdscope LCDSCOPE_BUILD=${PROJECT_BINARY_DIR} ${ARGN})
    set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" LABELS python
                         SKIP_REGULAR_EXPRESSION "\n[0-9]+ skipped in ")
endfunction()

# Makes `product` build all that FOLDER and those below it build by default, except the tests.
function(lcdscope_add_to_product folder)
    get_directory_property(targets DIRECTORY ${folder} BUILDSYSTEM_TARGETS)
    list(FILTER targets EXCLUDE REGEX "_test$|_fuzz$")
    foreach(target IN LISTS targets)
        get_target_property(excluded ${target} EXCLUDE_FROM_ALL)
        if(NOT excluded)
            add_dependencies(product ${target})
        endif()
    endforeach()
    get_directory_property(below DIRECTORY ${folder} SUBDIRECTORIES)
    foreach(subfolder IN LISTS below)
        lcdscope_add_to_product(${subfolder})
    endforeach()
endfunction()

# lcdscope_copy(TARGET FOLDER FILE...): building TARGET also keeps copies of the files in FOLDER.
function(lcdscope_copy target folder)
    foreach(source IN LISTS ARGN)
        cmake_path(GET source FILENAME name)
        add_custom_command(OUTPUT ${folder}/${name} COMMAND ${CMAKE_COMMAND} -E copy ${source} ${folder}/${name}
                           DEPENDS ${source} VERBATIM)
        target_sources(${target} PRIVATE ${folder}/${name})
    endforeach()
endfunction()
