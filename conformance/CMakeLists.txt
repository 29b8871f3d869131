find_package(nlohmann_json REQUIRED)
find_package(tomlplusplus REQUIRED)
# libpng is shared because Debian's archive of it cannot go into the Python module; giflib's can.
find_package(PNG REQUIRED)
find_library(GIF_LIBRARY NAMES libgif.a gif REQUIRED)
# Archives, so that the program has no more libraries to load when it starts.
find_library(NETTLE_LIBRARY NAMES libnettle.a nettle REQUIRED)
find_library(PUGIXML_LIBRARY NAMES libpugixml.a pugixml REQUIRED)

lcdscope_library(conformance)
target_link_libraries(lcdscope_conformance PRIVATE ${NETTLE_LIBRARY} ${PUGIXML_LIBRARY})
target_link_libraries(lcdscope_conformance
    PUBLIC lcdscope::decoder
    PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> tomlplusplus::tomlplusplus PNG::PNG ${GIF_LIBRARY})
target_compile_definitions(lcdscope_conformance PRIVATE LCDSCOPE_PAGE_VERSION="${PROJECT_VERSION}")

file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} modules/profiles/*.toml)
file(GLOB controllers CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} modules/profiles/controllers/*.toml)
lcdscope_embed(lcdscope_conformance profile_files ${modules} ${controllers})
lcdscope_embed(lcdscope_conformance expander_files modules/expanders.toml)
lcdscope_embed(lcdscope_conformance rom_files controllers/roms.txt)
lcdscope_embed(lcdscope_conformance phrase_files replay/phrases.txt)
lcdscope_embed(lcdscope_conformance font_files report/picture/glyphs.txt)
file(GLOB assets CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} report/html/assets/*)
lcdscope_embed(lcdscope_conformance html_files ${assets})
lcdscope_embed(lcdscope_conformance suite_files suite/lcdscope_suite.h suite/lcdscope_suite.c suite/adapter.c
               suite/example/example_lcd.h suite/example/example_lcd.c suite/example/example_avr.c)

lcdscope_tests(conformance lcdscope::conformance nlohmann_json::nlohmann_json PNG::PNG ${GIF_LIBRARY})
lcdscope_fuzzers(lcdscope::conformance)
lcdscope_pytest(batch batch/batch_test.py)
lcdscope_pytest(certify certify/certify_test.py)
lcdscope_pytest(html_page report/html/page_test.py)
lcdscope_pytest(volts rules/volts/volts_test.py)
lcdscope_pytest(corpus engine/corpus_test.py)
