# The whole engine as one shared library, so that a user needs none of the -dev packages that it is built with.
set(parts lcdscope_captures lcdscope_decoder lcdscope_conformance lcdscope_virtual_display)
list(TRANSFORM parts REPLACE ".+" "$<TARGET_OBJECTS:\\0>" OUTPUT_VARIABLE objects)
add_library(lcdscope_shared SHARED ${objects})
add_library(lcdscope::lcdscope ALIAS lcdscope_shared)
target_link_libraries(lcdscope_shared PRIVATE ${parts})
target_compile_features(lcdscope_shared PUBLIC cxx_std_20)
target_link_options(lcdscope_shared PRIVATE -Wl,--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
set_target_properties(lcdscope_shared PROPERTIES OUTPUT_NAME lcdscope EXPORT_NAME lcdscope LINKER_LANGUAGE CXX
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
add_custom_command(TARGET lcdscope_shared POST_BUILD VERBATIM
    COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DOUTPUT=${CMAKE_CURRENT_BINARY_DIR}/include
            -P ${CMAKE_CURRENT_SOURCE_DIR}/copy_headers.cmake)
set_property(TARGET lcdscope_shared PROPERTY LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/lcdscope.hpp
             ${CMAKE_CURRENT_SOURCE_DIR}/headers.cmake)

include(CMakePackageConfigHelpers)
# Source written for an earlier release still compiles. It must be compiled again, hence the SOVERSION.
write_basic_package_version_file(lcdscopeConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
set(package ${CMAKE_INSTALL_LIBDIR}/cmake/lcdscope)
install(TARGETS lcdscope_shared EXPORT lcdscope INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/include/lcdscope TYPE INCLUDE)
install(EXPORT lcdscope NAMESPACE lcdscope:: FILE lcdscopeConfig.cmake DESTINATION ${package})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/lcdscopeConfigVersion.cmake DESTINATION ${package})
