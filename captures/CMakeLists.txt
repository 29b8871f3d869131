lcdscope_library(captures)
target_link_libraries(lcdscope_captures PUBLIC fmt::fmt)

lcdscope_tests(captures lcdscope::captures)
