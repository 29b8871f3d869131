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
    gtest_discover_tests(${name}_test DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)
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
