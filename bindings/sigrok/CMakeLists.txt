# build/decoders is ready for SIGROKDECODE_DIR.
set(decoders ${PROJECT_BINARY_DIR}/decoders)
set(installed ${CMAKE_INSTALL_DATADIR}/libsigrokdecode/decoders)

add_library(lcdscope_sigrok MODULE engine/annotation.cpp engine/annotator.cpp engine/engine.cpp)
target_link_libraries(lcdscope_sigrok PRIVATE lcdscope::conformance)
target_link_options(lcdscope_sigrok PRIVATE -Wl,--exclude-libs,ALL)
# The time goes in libsigrokdecode's search for edges, not here.
target_compile_options(lcdscope_sigrok PRIVATE -O1)
set_target_properties(lcdscope_sigrok PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${decoders}/lcdscope
                      CXX_VISIBILITY_PRESET hidden)

foreach(decoder lcdscope lcdscope_i2c lcdscope_spi)
    file(GLOB files CONFIGURE_DEPENDS ${decoder}/*.py)
    lcdscope_copy(lcdscope_sigrok ${decoders}/${decoder} ${files})
    install(FILES ${files} DESTINATION ${installed}/${decoder})
endforeach()

# share/ is for files that suit any processor, so the decoder has only a link to its library.
set(library_folder ${CMAKE_INSTALL_LIBDIR}/lcdscope)
install(TARGETS lcdscope_sigrok DESTINATION ${library_folder})
file(RELATIVE_PATH way ${CMAKE_INSTALL_FULL_DATADIR}/libsigrokdecode/decoders/lcdscope ${CMAKE_INSTALL_FULL_LIBDIR}/lcdscope)
file(CREATE_LINK ${way}/liblcdscope_sigrok.so ${CMAKE_CURRENT_BINARY_DIR}/liblcdscope_sigrok.so SYMBOLIC)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/liblcdscope_sigrok.so DESTINATION ${installed}/lcdscope)

lcdscope_pytest(sigrok decoders_test.py SIGROKDECODE_DIR=${decoders})
