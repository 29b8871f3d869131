find_package(CLI11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(lcdscope ${sources})
target_link_libraries(lcdscope PRIVATE lcdscope::avr CLI11::CLI11)
target_compile_definitions(lcdscope PRIVATE LCDSCOPE_VERSION="${PROJECT_VERSION}")
# Nearly all of its build time is CLI11's header, so that is compiled once and lightly optimised.
set_target_properties(lcdscope PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
                      UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(lcdscope PRIVATE -O1)
lcdscope_embed(lcdscope demo_files ${PROJECT_SOURCE_DIR}/captures/examples/missing-wait.sr)
include(${PROJECT_SOURCE_DIR}/bindings/shims/kit.cmake)
lcdscope_embed_kit(lcdscope)

add_executable(make_examples make_examples.cpp)
target_link_libraries(make_examples PRIVATE lcdscope::decoder)

lcdscope_pytest(rooms rooms_test.py)
lcdscope_pytest(cli cli/cli_test.py)
lcdscope_pytest(bad_input cli/bad_input_test.py)
lcdscope_pytest(failing_output cli/failing_output_test.py)
lcdscope_pytest(own_inputs cli/own_inputs_test.py)
lcdscope_pytest(docs ../docs/commands_test.py)
lcdscope_pytest(errata ../docs/errata_test.py)
add_subdirectory(benchmark)
add_subdirectory(packaging)

# The tests of all that starts threads, without the engine, so that ThreadSanitizer has little to compile.
if(LCDSCOPE_TESTS)
    add_executable(threads_test EXCLUDE_FROM_ALL ../captures/formats/sr_test.cpp ../captures/stream/read_ahead_test.cpp
                   ../captures/testing/fixtures.cpp ../conformance/batch/in_order.cpp
                   ../conformance/batch/in_order_test.cpp)
    target_link_libraries(threads_test PRIVATE lcdscope::captures PkgConfig::inflaters GTest::gmock GTest::gtest_main)
endif()
