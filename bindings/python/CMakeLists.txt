# The system's Python rather than the first on PATH, which may be some project's own.
if(NOT Python_EXECUTABLE AND EXISTS /usr/bin/python3)
    set(Python_EXECUTABLE /usr/bin/python3 CACHE FILEPATH "The Python to build the module for")
endif()
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)

# build/python is ready for PYTHONPATH.
set(site ${PROJECT_BINARY_DIR}/python)
set(dist_info ${site}/lcdscope-${PROJECT_VERSION}.dist-info)
configure_file(METADATA.in ${dist_info}/METADATA @ONLY)
configure_file(entry_points.txt ${dist_info}/entry_points.txt COPYONLY)

Python_add_library(lcdscope_python MODULE WITH_SOABI native/glass.cpp native/model.cpp native/module.cpp native/samples.cpp
                   native/suite.cpp ${PROJECT_SOURCE_DIR}/conformance/suite/lcdscope_suite.c)
target_link_libraries(lcdscope_python PRIVATE lcdscope::virtual_display pybind11::headers)
target_compile_definitions(lcdscope_python PRIVATE LCDSCOPE_VERSION="${PROJECT_VERSION}")
target_link_options(lcdscope_python PRIVATE -Wl,--exclude-libs,ALL)
set_target_properties(lcdscope_python PROPERTIES OUTPUT_NAME _native LIBRARY_OUTPUT_DIRECTORY ${site}/lcdscope
                      C_VISIBILITY_PRESET hidden CXX_VISIBILITY_PRESET hidden UNITY_BUILD OFF)
# No time is spent in these, and optimising pybind11's templates would double the time to compile them.
set_source_files_properties(native/glass.cpp native/model.cpp native/module.cpp native/suite.cpp
                            PROPERTIES COMPILE_OPTIONS -O0)

file(GLOB python_files CONFIGURE_DEPENDS lcdscope/*.py lcdscope/*.pyi lcdscope/py.typed)
lcdscope_copy(lcdscope_python ${site}/lcdscope ${python_files})

# The place depends on the prefix, which may be given as late as `cmake --install`.
set(versioned python${Python_VERSION_MAJOR}.${Python_VERSION_MINOR})
install(CODE "
    set(lcdscope_site lib/${versioned}/site-packages)
    if(EXISTS /etc/debian_version AND CMAKE_INSTALL_PREFIX MATCHES \"^/usr/?$\")
        set(lcdscope_site lib/python3/dist-packages)
    elseif(EXISTS /etc/debian_version AND CMAKE_INSTALL_PREFIX MATCHES \"^/usr/local/?$\")
        set(lcdscope_site lib/${versioned}/dist-packages)
    endif()")
function(install_python folder)
    install(TARGETS lcdscope_python DESTINATION ${folder}/lcdscope ${ARGN})
    install(FILES ${python_files} DESTINATION ${folder}/lcdscope ${ARGN})
    install(DIRECTORY ${dist_info} DESTINATION ${folder} ${ARGN})
endfunction()
install_python([[${lcdscope_site}]])
install_python(. COMPONENT wheel EXCLUDE_FROM_ALL)
set(LCDSCOPE_PYTHON_MINOR ${Python_VERSION_MINOR} CACHE INTERNAL "")

# The safe path keeps the sources in this folder, which lack the compiled part, from being imported.
lcdscope_pytest(python tests PYTHONPATH=${site} PYTHONSAFEPATH=1)
