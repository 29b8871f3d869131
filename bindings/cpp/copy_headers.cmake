# Lays the headers of headers.cmake out in OUTPUT/lcdscope. Their includes get that prefix too, so that "decoder/"
# and "captures/" do not enter a user's search path.
cmake_minimum_required(VERSION 3.25)
include(${CMAKE_CURRENT_LIST_DIR}/headers.cmake)
file(REMOVE_RECURSE ${OUTPUT}/lcdscope)

function(copy_header header name)
    file(READ ${SOURCE}/${header} text)
    string(REGEX MATCHALL "#include \"[^\"]+" included "${text}")
    list(TRANSFORM included REPLACE "#include \"" "")
    list(REMOVE_ITEM included ${public_headers})
    if(included)
        message(FATAL_ERROR "${header} is public, and must not include the internal ${included}")
    endif()
    string(REPLACE "#include \"" "#include \"lcdscope/" text "${text}")
    file(WRITE ${OUTPUT}/lcdscope/${name} "${text}")
endfunction()

copy_header(bindings/cpp/lcdscope.hpp lcdscope.hpp)
foreach(header IN LISTS public_headers)
    copy_header(${header} ${header})
endforeach()

foreach(row IN LISTS moved_headers)
    string(REGEX MATCHALL "[^=,]+" paths ${row})
    list(POP_FRONT paths old)
    list(TRANSFORM paths REPLACE ".+" "#include \"lcdscope/\\0\"\n")
    file(WRITE ${OUTPUT}/lcdscope/${old} "#pragma once\n\n" ${paths})
endforeach()
