# Builds the suite, the example driver and its mutants into display_test. A mutant is the example's source with
# one piece of text replaced; mutants.inc lists each with the rule that must catch it.
set(suite ${PROJECT_SOURCE_DIR}/conformance/suite)
set(example ${suite}/example/example_lcd.c)
set(mutants ${CMAKE_CURRENT_BINARY_DIR}/mutants)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${example})
set(drivers ${suite}/lcdscope_suite.c ${example})
set(rows "")

# `bus` is write_only, or polling for a driver that has R/W. `key` is the certificate's row.
function(mutant name bus rule key from to)
    file(READ ${example} source)
    string(REPLACE "${from}" "${to}" mutated "${source}")
    if(mutated STREQUAL source)
        message(FATAL_ERROR "The mutant ${name} changes nothing: example_lcd.c has no '${from}'")
    endif()
    string(REPLACE "example_driver(" "mutant_${name}(" mutated "${mutated}")
    file(CONFIGURE OUTPUT ${mutants}/${name}.c CONTENT "${mutated}" @ONLY)
    set(drivers ${drivers} ${mutants}/${name}.c PARENT_SCOPE)
    set(rows "${rows}MUTANT(${name}, ${bus}, \"${rule}\", \"${key}\")\n" PARENT_SCOPE)
endfunction()

mutant(short_power_on write_only init.power-on power_on "POWER_ON_MS = 500" "POWER_ON_MS = 14")
mutant(short_first_wake_up write_only init.wait wake_up_1 "WAKE_UP_1_US = 4200" "WAKE_UP_1_US = 4000")
mutant(short_second_wake_up write_only init.wait wake_up_2 "WAKE_UP_2_US = 110" "WAKE_UP_2_US = 90")
mutant(short_clear write_only busy.write clear "CLEAR_US = 6300" "CLEAR_US = 1400")
mutant(short_home write_only busy.write home "HOME_US = 2200" "HOME_US = 65")
mutant(short_data write_only busy.write data "DATA, code, SHORT_US" "DATA, code, 20")
mutant(typical_clear write_only busy.margin clear_slowest "CLEAR_US = 6300" "CLEAR_US = 1600")
mutant(short_pulse write_only timing.pulse-width write_pulse "board_delay_us(1); /* pulse width */" "")
mutant(late_rs write_only timing.address-setup address_setup
       "board_delay_us(1); /* pulse width */" "board_set(BOARD_RS, !rs); board_set(BOARD_RS, rs); board_delay_us(1);")
mutant(late_data write_only timing.data-setup data_setup
       "/* pulse width */" "board_put_nibble(~nibble); board_put_nibble(nibble);")
mutant(extra_strobe write_only protocol.nibble-sync protocol.nibble-sync
       "command(self, 0x40 | slot << 3);" "command(self, 0x40 | slot << 3); if (slot == 7) put_nibble(DATA, 0);")
mutant(two_wake_ups write_only init.sequence init.sequence "lone_nibble(0x3, SHORT_US);" "")
mutant(no_entry_mode write_only init.sequence init.sequence "lcd_entry_mode(self, 1, 0);" "")
mutant(never_on write_only state.display-off state.display-off "on << 2 |" "(on & 0) |")
mutant(stays_in_cgram write_only state.cgram-text state.cgram-text "lcd_set_cursor(self, 0, 0); /* back to DDRAM */" "")
mutant(rows_of_16x4 write_only expect.mismatch suite.corners "row / 2 * lcd->columns" "row / 2 * 16")
mutant(reversed_shift write_only expect.mismatch suite.display-shift "0x18 | right << 2" "0x18 | !right << 2")
mutant(glyph_upside_down write_only expect.mismatch suite.glyphs "lines[line]" "lines[7 - line]")
mutant(blink_bit_lost write_only expect.mismatch suite.display-control "cursor << 1 | blink" "cursor << 1 | (blink & 0)")
mutant(cursor_bit_lost write_only expect.mismatch suite.display-control "cursor << 1 | blink" "(cursor & 0) | blink")
mutant(polls_too_soon polling busy.early-poll busy.early-poll
       "lone_nibble(0x3, WAKE_UP_2_US);" "lone_nibble(0x3, WAKE_UP_2_US); get_byte(INSTRUCTION);")
mutant(wrong_flag_bit polling busy.write clear "get_byte(INSTRUCTION) & 0x80" "get_byte(INSTRUCTION) & 0x00")
mutant(reads_too_soon polling timing.read-delay read_too_soon
       "board_delay_us(1); /* read delay */" "board_get_nibble(); board_delay_us(1);")

file(CONFIGURE OUTPUT ${mutants}/mutants.inc CONTENT "${rows}" @ONLY)
target_sources(display_test PRIVATE ${drivers})
set_source_files_properties(${drivers} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS "-std=c99;-pedantic")
target_include_directories(display_test PRIVATE ${suite} ${suite}/example ${mutants})
