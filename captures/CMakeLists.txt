pkg_check_modules(inflaters REQUIRED IMPORTED_TARGET GLOBAL libzip libdeflate libisal libhwy)

lcdscope_library(captures EXCLUDE "^examples/")
target_link_libraries(lcdscope_captures PUBLIC fmt::fmt Threads::Threads PRIVATE PkgConfig::inflaters)
set_source_files_properties(scan.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

lcdscope_tests(captures lcdscope::captures)
