# `lcdscope run`. Only the headers of libsimavr and libdw are needed here: the libraries are loaded on first use.
find_path(SIMAVR_INCLUDE_DIR sim_avr.h PATH_SUFFIXES simavr REQUIRED)
find_path(LIBDW_INCLUDE_DIR elfutils/libdw.h REQUIRED)

lcdscope_library(avr)
target_include_directories(lcdscope_avr SYSTEM PRIVATE ${SIMAVR_INCLUDE_DIR} ${LIBDW_INCLUDE_DIR})
target_link_libraries(lcdscope_avr PUBLIC lcdscope::conformance PRIVATE ${CMAKE_DL_LIBS})

lcdscope_fuzzers(lcdscope::avr)
lcdscope_pytest(run run_test.py)
