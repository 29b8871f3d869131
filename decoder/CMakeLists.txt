lcdscope_library(decoder)
target_link_libraries(lcdscope_decoder PUBLIC lcdscope::captures)
lcdscope_embed(lcdscope_decoder decoder_files detect/phrases.txt)

lcdscope_tests(decoder lcdscope::decoder)
