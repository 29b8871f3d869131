find_package(nlohmann_json REQUIRED)
find_package(tomlplusplus REQUIRED)

lcdscope_library(conformance)
target_link_libraries(lcdscope_conformance
    PUBLIC lcdscope::decoder
    PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> tomlplusplus::tomlplusplus)

file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} modules/profiles/*.toml)
file(GLOB controllers CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} modules/profiles/controllers/*.toml)
lcdscope_embed(lcdscope_conformance profile_files ${modules} ${controllers})
lcdscope_embed(lcdscope_conformance expander_files modules/expanders.toml)
lcdscope_embed(lcdscope_conformance rom_files controllers/roms.txt)

lcdscope_tests(conformance lcdscope::conformance nlohmann_json::nlohmann_json)
