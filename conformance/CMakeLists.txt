find_package(nlohmann_json REQUIRED)
find_package(tomlplusplus REQUIRED)

lcdscope_library(conformance)
target_link_libraries(lcdscope_conformance
    PUBLIC lcdscope::decoder
    PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> tomlplusplus::tomlplusplus)

lcdscope_tests(conformance lcdscope::conformance nlohmann_json::nlohmann_json)
