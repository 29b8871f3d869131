lcdscope_library(decoder)
target_link_libraries(lcdscope_decoder PUBLIC lcdscope::captures)

lcdscope_tests(decoder lcdscope::decoder)
lcdscope_fuzzers(lcdscope::decoder)
