# lcdscope_embed_kit(TARGET): what `lcdscope suite --write` gives besides the suite, a function for each folder.
function(lcdscope_embed_kit target)
    set(shims ${CMAKE_CURRENT_FUNCTION_LIST_DIR})
    set(display ${shims}/../c)
    file(GLOB files CONFIGURE_DEPENDS ${shims}/lcdscope_*)
    lcdscope_embed(${target} host_kit_files ${files} ${display}/lcdscope_display.h ${display}/lcdscope_gtest.hpp
                   ${display}/example_test.cpp)
    foreach(folder arduino stm32 pico pico/pico pico/hardware)
        file(GLOB files LIST_DIRECTORIES false CONFIGURE_DEPENDS ${shims}/${folder}/*)
        string(REPLACE / _ name ${folder})
        lcdscope_embed(${target} ${name}_kit_files ${files})
    endforeach()
endfunction()
