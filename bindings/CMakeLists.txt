add_subdirectory(c)
if(LCDSCOPE_PYTHON)
    add_subdirectory(python)
endif()
