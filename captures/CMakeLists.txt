pkg_check_modules(inflaters REQUIRED IMPORTED_TARGET GLOBAL libzip libdeflate libisal)
# Highway is used through its headers alone: see stream/scan.cpp.
pkg_check_modules(highway REQUIRED libhwy)
# libsigrok is loaded at run time, so only its headers are needed here.
pkg_check_modules(sigrok REQUIRED libsigrok)

lcdscope_library(captures EXCLUDE "^examples/")
target_link_libraries(lcdscope_captures PUBLIC fmt::fmt Threads::Threads PRIVATE PkgConfig::inflaters ${CMAKE_DL_LIBS})
target_include_directories(lcdscope_captures SYSTEM PRIVATE ${sigrok_INCLUDE_DIRS} ${highway_INCLUDE_DIRS})
set_source_files_properties(stream/scan.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

lcdscope_tests(captures lcdscope::captures PkgConfig::inflaters)
lcdscope_fuzzers(lcdscope::captures)
