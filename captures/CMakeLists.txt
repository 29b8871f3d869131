if(EMSCRIPTEN)
    # bindings/web has what stands in for these.
    set(native_only "|^sigrok/|^io/subprocess")
else()
    pkg_check_modules(inflaters REQUIRED IMPORTED_TARGET GLOBAL libzip libdeflate libisal)
    # Highway is used through its headers alone: see stream/scan.cpp.
    pkg_check_modules(highway REQUIRED libhwy)
    # libsigrok is loaded at run time, so only its headers are needed here.
    pkg_check_modules(sigrok REQUIRED libsigrok)
endif()

lcdscope_library(captures EXCLUDE "^examples/${native_only}")
target_link_libraries(lcdscope_captures PUBLIC fmt::fmt Threads::Threads PRIVATE PkgConfig::inflaters ${CMAKE_DL_LIBS})
target_include_directories(lcdscope_captures SYSTEM PRIVATE ${sigrok_INCLUDE_DIRS} ${highway_INCLUDE_DIRS})
set_source_files_properties(stream/scan.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

lcdscope_tests(captures lcdscope::captures PkgConfig::inflaters)
lcdscope_fuzzers(lcdscope::captures)
lcdscope_pytest(converted formats/converted_test.py)

if(LCDSCOPE_TESTS AND NOT LCDSCOPE_SANITIZE)
    add_library(usb_stand_in_test MODULE sigrok/testing/usb_stand_in.c)
    pkg_check_modules(usb REQUIRED libusb-1.0)
    target_include_directories(usb_stand_in_test SYSTEM PRIVATE ${usb_INCLUDE_DIRS})
    target_compile_options(usb_stand_in_test PRIVATE -O2 -Wno-unused-parameter)
    lcdscope_pytest(usb sigrok/usb_test.py)
endif()
