# The command's own files and the .deb. Each binding has its install rules beside it.

find_program(LCDSCOPE_SCRIPT_PYTHON python3 HINTS /usr/bin REQUIRED)
set(manual ${CMAKE_CURRENT_BINARY_DIR}/lcdscope.1.gz)
add_custom_command(OUTPUT ${manual} DEPENDS lcdscope manual.py VERBATIM
    COMMAND ${LCDSCOPE_SCRIPT_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/manual.py $<TARGET_FILE:lcdscope> ${manual})
add_custom_target(manual ALL DEPENDS ${manual})

install(TARGETS lcdscope)
install(TARGETS lcdscope DESTINATION lcdscope-${PROJECT_VERSION}.data/scripts COMPONENT wheel EXCLUDE_FROM_ALL)
install(FILES ${manual} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES completion.sh RENAME lcdscope DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE RENAME copyright TYPE DOC)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/ TYPE DOC PATTERN *.py EXCLUDE PATTERN __pycache__ EXCLUDE)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The lcdscope project")
set(CPACK_PACKAGE_DESCRIPTION "Checks a logic-analyzer capture of an HD44780-like display: what is on the screen,
is it what was meant, and did the firmware keep to the datasheet? It holds the
command, the Python module, the sigrok decoders, and the C and C++ libraries.")
set(CPACK_STRIP_FILES ON)
# The install rules then see /usr as the prefix, and put the Python module where Debian's Python looks.
set(CPACK_SET_DESTDIR ON)
set(CPACK_INSTALL_PREFIX /usr)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE
    WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
if(LCDSCOPE_PYTHON)
    math(EXPR next "${LCDSCOPE_PYTHON_MINOR} + 1")
    set(CPACK_DEBIAN_PACKAGE_DEPENDS "python3 (>= 3.${LCDSCOPE_PYTHON_MINOR}~), python3 (<< 3.${next})")
endif()
# These are loaded on first use, by `live`, `run` and a few formats, so dpkg-shlibdeps cannot see them.
# The cheap analyzers need their firmware loaded each time they are plugged in.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libdw1, libsigrok4, libsimavr2, sigrok-firmware-fx2lafw")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, gtkwave, pulseview, sigrok-cli")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_SOURCE_DIR}/prerm)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_VERBATIM_VARIABLES ON)
include(CPack)

if(LCDSCOPE_PYTHON)
    lcdscope_pytest(install install_test.py)
endif()
