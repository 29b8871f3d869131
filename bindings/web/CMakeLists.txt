# The command line as WebAssembly, linked twice: for Node with the real file system, and for the page's worker.

find_package(CLI11 REQUIRED)
find_program(LCDSCOPE_SCRIPT_PYTHON python3 HINTS /usr/bin REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tools/cli/*.cpp ${PROJECT_SOURCE_DIR}/tools/cli/web/*.cpp)
list(FILTER sources EXCLUDE REGEX "/(live|run)[^/]*$")
add_library(web_cli OBJECT ${sources} without_host.cpp)
target_link_libraries(web_cli PUBLIC lcdscope::conformance CLI11::CLI11)
target_compile_definitions(web_cli PRIVATE LCDSCOPE_VERSION="${PROJECT_VERSION}")
target_compile_options(web_cli PRIVATE -O1)
set_target_properties(web_cli PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
lcdscope_embed(web_cli demo_files ${PROJECT_SOURCE_DIR}/captures/examples/missing-wait.sr)
include(${PROJECT_SOURCE_DIR}/bindings/shims/kit.cmake)
lcdscope_embed_kit(web_cli)

# -O1 leaves out Binaryen's optimiser, which takes minutes and gains little after LLVM's.
add_link_options(-O1 -sASSERTIONS=0 -sALLOW_MEMORY_GROWTH -sSTACK_SIZE=4MB -sEXIT_RUNTIME -Wl,--strip-all)

add_executable(web_node)
target_link_libraries(web_node PRIVATE web_cli)
target_link_options(web_node PRIVATE -sENVIRONMENT=node -sNODERAWFS -sWASM_ASYNC_COMPILATION=0
                    -sEXPORTED_RUNTIME_METHODS=ENV "SHELL:--pre-js \"${CMAKE_CURRENT_SOURCE_DIR}/node.js\"")
set_target_properties(web_node PROPERTIES LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/node.js)

add_executable(web_engine)
target_link_libraries(web_engine PRIVATE web_cli)
target_link_options(web_engine PRIVATE -sENVIRONMENT=worker -sMODULARIZE -sEXPORT_NAME=createEngine -sINVOKE_RUN=0
                    -sEXPORTED_RUNTIME_METHODS=FS,WORKERFS,callMain -lworkerfs.js)

file(GLOB inputs CONFIGURE_DEPENDS page/* npm/* ${PROJECT_SOURCE_DIR}/captures/examples/*)
set(shared ${PROJECT_SOURCE_DIR}/conformance/report/html/assets)
add_custom_command(OUTPUT ${PROJECT_BINARY_DIR}/lcdscope.html ${PROJECT_BINARY_DIR}/lcdscope.js VERBATIM
    COMMAND ${LCDSCOPE_SCRIPT_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/assemble.py --version ${PROJECT_VERSION}
            --node ${CMAKE_CROSSCOMPILING_EMULATOR} --cli $<TARGET_FILE:web_node> --engine $<TARGET_FILE:web_engine>
            --sources ${LCDSCOPE_WEB_SOURCES} --emscripten ${EMSCRIPTEN_ROOT_PATH} ${PROJECT_BINARY_DIR}
    DEPENDS web_node web_engine assemble.py ${inputs} ${shared}/page.css ${shared}/dom.js)
add_custom_target(web ALL DEPENDS ${PROJECT_BINARY_DIR}/lcdscope.html)
