add_library(lcdscope_virtual_display STATIC virtual_display.cpp)
add_library(lcdscope::virtual_display ALIAS lcdscope_virtual_display)
set_target_properties(lcdscope_virtual_display PROPERTIES EXPORT_NAME virtual_display)
target_link_libraries(lcdscope_virtual_display PUBLIC lcdscope::conformance)

# One shared library with only the C functions, so that a driver's test links it and nothing else.
add_library(lcdscope_display SHARED lcdscope_display.cpp)
add_library(lcdscope::display ALIAS lcdscope_display)
set_target_properties(lcdscope_display PROPERTIES EXPORT_NAME display SOVERSION 0
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(lcdscope_display PRIVATE lcdscope::virtual_display)
target_link_options(lcdscope_display PRIVATE -Wl,--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
target_include_directories(lcdscope_display PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>)
install(TARGETS lcdscope_display EXPORT lcdscope INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES lcdscope_display.h lcdscope_gtest.hpp TYPE INCLUDE)

lcdscope_tests(display lcdscope::display lcdscope::virtual_display)
lcdscope_pytest(shims ../shims/shims_test.py)
if(LCDSCOPE_TESTS)
    include(mutants.cmake)
endif()
