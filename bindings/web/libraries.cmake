# The project's libraries for WebAssembly, under the names that the native build finds them by. Those that are
# only headers come from the system. The others are compiled from the source packages that tools/web.sh fetched.

set(LCDSCOPE_WEB_SOURCES "" CACHE PATH "The libraries' sources")
if(NOT EXISTS ${LCDSCOPE_WEB_SOURCES}/zlib)
    message(FATAL_ERROR "Build the WebAssembly version with tools/web.sh")
endif()
set(generated ${PROJECT_BINARY_DIR}/libraries)
file(MAKE_DIRECTORY ${generated}/include)

set(CMAKE_POSITION_INDEPENDENT_CODE OFF)
set(CMAKE_OPTIMIZE_DEPENDENCIES ON)
set(CMAKE_C_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
# Most of the build time goes into parsing the same headers, so the batches are larger than the native ones.
set(CMAKE_UNITY_BUILD_BATCH_SIZE 36)
add_compile_options(-fwasm-exceptions -msimd128)
add_link_options(-fwasm-exceptions)

# Links to single headers, because /usr/include as a whole would bring in the system's C library.
foreach(headers CLI hwy isa-l nettle nlohmann toml++ zipconf.h)
    file(CREATE_LINK /usr/include/${headers} ${generated}/include/${headers} SYMBOLIC)
endforeach()
include_directories(SYSTEM ${generated}/include)

# web_package(NAME TARGET [LIBRARY...]): find_package(NAME) then succeeds, and TARGET stands for the libraries.
function(web_package name target)
    add_library(${target} INTERFACE IMPORTED GLOBAL)
    target_link_libraries(${target} INTERFACE ${ARGN})
    file(WRITE ${CMAKE_FIND_PACKAGE_REDIRECTS_DIR}/${name}Config.cmake "")
endfunction()

# web_library(NAME FOLDER SOURCES pattern... [EXCLUDE regex] [HEADERS folder...] [TOGETHER])
# Starting the compiler takes longer than most of these files, so those that allow it are compiled TOGETHER.
function(web_library name folder)
    cmake_parse_arguments(arg "TOGETHER" "EXCLUDE" "SOURCES;HEADERS" ${ARGN})
    list(TRANSFORM arg_SOURCES PREPEND ${LCDSCOPE_WEB_SOURCES}/${folder}/)
    list(TRANSFORM arg_HEADERS PREPEND ${LCDSCOPE_WEB_SOURCES}/${folder}/)
    file(GLOB sources ${arg_SOURCES})
    if(arg_EXCLUDE)
        list(FILTER sources EXCLUDE REGEX "/[^/]*(${arg_EXCLUDE})[^/]*$")
    endif()
    add_library(${name} STATIC ${sources})
    target_include_directories(${name} SYSTEM PUBLIC ${arg_HEADERS})
    target_compile_options(${name} PRIVATE -w)
    set_target_properties(${name} PROPERTIES UNITY_BUILD ${arg_TOGETHER} UNITY_BUILD_BATCH_SIZE 0)
endfunction()

web_library(web_zlib zlib SOURCES adler32.c crc32.c deflate.c inf*.c trees.c zutil.c HEADERS .)
web_library(web_deflate libdeflate SOURCES lib/crc32.c lib/deflate_*.c lib/utils.c HEADERS .)
web_library(web_gif giflib SOURCES egif_lib.c gif_err.c gif_hash.c gifalloc.c openbsd-reallocarray.c HEADERS .)
web_library(web_pugixml pugixml SOURCES src/pugixml.cpp HEADERS src)
target_compile_definitions(web_pugixml PUBLIC PUGIXML_NO_XPATH)
web_library(web_nettle nettle SOURCES sha256.c sha256-compress.c write-be32.c)

web_library(web_isal libisal HEADERS include SOURCES crc/crc_base*.c igzip/hufftables_c.c
            igzip/igzip.c igzip/igzip_base_aliases.c igzip/igzip_inflate.c)
# ISA-L declares its own with one type of length and defines it with another, which WebAssembly does not forgive.
file(CONFIGURE OUTPUT ${generated}/adler.c CONTENT "#include <stdint.h>
#include <zlib.h>
uint32_t adler32_base(uint32_t sum, const uint8_t* bytes, uint64_t size) { return adler32(sum, bytes, size); }
")
target_sources(web_isal PRIVATE ${generated}/adler.c)
target_link_libraries(web_isal PRIVATE web_zlib)

web_library(web_png libpng1.6 SOURCES png*.c EXCLUDE test HEADERS . TOGETHER)
configure_file(${LCDSCOPE_WEB_SOURCES}/libpng1.6/scripts/pnglibconf.h.prebuilt ${generated}/include/pnglibconf.h COPYONLY)
target_link_libraries(web_png PRIVATE web_zlib)

# libzip's own CMake file spends a minute on finding out what is known here.
web_library(web_zip libzip SOURCES lib/*.c EXCLUDE "crypto|win32|winzip|uwp|bzip2|xz" HEADERS lib TOGETHER)
file(GLOB clashing ${LCDSCOPE_WEB_SOURCES}/libzip/lib/zip_source_file*.c ${LCDSCOPE_WEB_SOURCES}/libzip/lib/*pkware_encode.c)
set_source_files_properties(${clashing} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_definitions(web_zip PRIVATE HAVE_FSEEKO HAVE_FTELLO HAVE_SNPRINTF HAVE_STDBOOL_H HAVE_STRCASECMP
    HAVE_STRDUP HAVE_STRINGS_H HAVE_STRTOLL HAVE_STRTOULL HAVE_UNISTD_H HAVE_FILENO SIZEOF_OFF_T=8 SIZEOF_SIZE_T=4)
file(CONFIGURE OUTPUT ${generated}/zip/config.h CONTENT "")
file(STRINGS ${LCDSCOPE_WEB_SOURCES}/libzip/lib/zip.h errors REGEX "^#define ZIP_ER_")
list(TRANSFORM errors REPLACE ".*/\\* . (.*) \\*/" "\"\\1\"," OUTPUT_VARIABLE texts)
list(TRANSFORM errors REPLACE ".*/\\* (.) .*" "\\1," OUTPUT_VARIABLE kinds)
list(LENGTH errors count)
list(JOIN texts "" texts)
list(JOIN kinds "" kinds)
file(CONFIGURE OUTPUT ${generated}/zip/errors.c CONTENT "#include <zipint.h>
enum { N = ZIP_ET_NONE, S = ZIP_ET_SYS, Z = ZIP_ET_ZLIB };
const char* const _zip_err_str[] = {${texts}};
const int _zip_err_type[] = {${kinds}};
const int _zip_nerr_str = ${count};
")
target_sources(web_zip PRIVATE ${generated}/zip/errors.c)
target_include_directories(web_zip PRIVATE ${generated}/zip)
target_link_libraries(web_zip PRIVATE web_zlib)

# These two can be headers alone, but would then be compiled again in every batch.
file(CONFIGURE OUTPUT ${generated}/toml.cpp CONTENT "#define TOML_IMPLEMENTATION\n#include <toml++/toml.h>\n")
add_library(web_toml STATIC ${generated}/toml.cpp)
target_compile_definitions(web_toml PUBLIC TOML_HEADER_ONLY=0 TOML_ENABLE_FORMATTERS=0)
web_library(web_fmt fmtlib SOURCES src/format.cc HEADERS include)

foreach(seldom_busy web_gif web_png web_pugixml web_toml web_zip web_zlib)
    target_compile_options(${seldom_busy} PRIVATE -O1)
endforeach()

web_package(CLI11 CLI11::CLI11)
web_package(fmt fmt::fmt web_fmt)
web_package(nlohmann_json nlohmann_json::nlohmann_json)
web_package(PNG PNG::PNG web_png)
web_package(Threads Threads::Threads)
web_package(tomlplusplus tomlplusplus::tomlplusplus web_toml)
web_package(PkgConfig PkgConfig::inflaters web_zip web_deflate web_isal)
set(GIF_LIBRARY web_gif)
set(NETTLE_LIBRARY web_nettle)
set(PUGIXML_LIBRARY web_pugixml)
