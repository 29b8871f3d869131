// Preloaded in place of libusb, it is one analyzer to libsigrok's real drivers. The environment sets it up:
//   STAND_IN_BOARD    fx2 (8 channels), fx2-16 or dslogic
//   STAND_IN_SAMPLES  a file of one byte a sample, which it plays and then holds
//   STAND_IN_RATE     that file's rate in hertz
//   STAND_IN_FAULT    no-firmware, no-access, busy, overflow or vanish
//   STAND_IN_AFTER    the seconds of samples before it overflows or vanishes
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <libusb.h>
#include <poll.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { most_transfers = 64, usb_bytes_per_second = 24000000 };

static struct {
    bool has_firmware;
    unsigned char* samples;
    uint64_t sample_count;
    uint64_t file_rate;

    bool running;
    uint64_t rate;
    uint64_t sent;
    uint64_t limit;
    int sample_bytes;
    /// Of a DSLogic: its enabled channels, and whether its report of the trigger is still due.
    unsigned channels;
    bool trigger_due;

    struct libusb_transfer* queue[most_transfers];
    int queued;
    int always_ready;
} board;

static bool is(const char* variable, const char* value) {
    const char* set = getenv(variable);
    return set != NULL && strcmp(set, value) == 0;
}
static bool is_dslogic(void) { return is("STAND_IN_BOARD", "dslogic"); }
static double number(const char* variable) {
    const char* set = getenv(variable);
    return set == NULL ? 0 : strtod(set, NULL);
}

// Firmware that this computer happens to have must not be found either.
FILE* fopen64(const char* path, const char* mode) {
    FILE* (*real)(const char*, const char*) = dlsym(RTLD_NEXT, "fopen64");
    if (strstr(path, ".fw") == NULL || !is("STAND_IN_FAULT", "no-firmware")) return real(path, mode);
    errno = ENOENT;
    return NULL;
}
FILE* fopen(const char* path, const char* mode) { return fopen64(path, mode); }

int libusb_init(libusb_context** context) {
    *context = (libusb_context*)&board;
    const int file = open(getenv("STAND_IN_SAMPLES"), O_RDONLY);
    board.sample_count = lseek(file, 0, SEEK_END);
    board.samples = malloc(board.sample_count);
    const bool whole = pread(file, board.samples, board.sample_count, 0) == (ssize_t)board.sample_count;
    close(file);
    board.file_rate = (uint64_t)number("STAND_IN_RATE");
    board.always_ready = open("/dev/zero", O_RDONLY);
    return whole ? 0 : LIBUSB_ERROR_IO;
}
void libusb_exit(libusb_context* context) { free(board.samples); }

ssize_t libusb_get_device_list(libusb_context* context, libusb_device*** list) {
    static libusb_device* devices[] = {(libusb_device*)&board, NULL};
    *list = devices;
    return 1;
}
void libusb_free_device_list(libusb_device** list, int unref) {}
uint8_t libusb_get_bus_number(libusb_device* device) { return 1; }
uint8_t libusb_get_device_address(libusb_device* device) { return 2; }
int libusb_get_port_numbers(libusb_device* device, uint8_t* numbers, int size) { return numbers[0] = 1; }

int libusb_get_device_descriptor(libusb_device* device, struct libusb_device_descriptor* descriptor) {
    const bool wide = is("STAND_IN_BOARD", "fx2-16");
    *descriptor = (struct libusb_device_descriptor){.idVendor = is_dslogic() ? 0x2A0E
                                                                : wide       ? 0x04B4
                                                                             : 0x0925,
                                                    .idProduct = is_dslogic() ? 0x0020
                                                                 : wide       ? 0x8613
                                                                              : 0x3881,
                                                    .iManufacturer = 1,
                                                    .iProduct = 2};
    return 0;
}

int libusb_get_string_descriptor_ascii(libusb_device_handle* handle, uint8_t index, unsigned char* data,
                                       int size) {
    const char* maker = is_dslogic() ? "DreamSourceLab" : "sigrok";
    const char* product = is_dslogic() ? "USB-based Instrument" : board.has_firmware ? "fx2lafw" : "";
    return snprintf((char*)data, size, "%s", index == 1 ? maker : product);
}

int libusb_open(libusb_device* device, libusb_device_handle** handle) {
    if (is("STAND_IN_FAULT", "no-access")) return LIBUSB_ERROR_ACCESS;
    *handle = (libusb_device_handle*)&board;
    return 0;
}
void libusb_close(libusb_device_handle* handle) {}
int libusb_kernel_driver_active(libusb_device_handle* handle, int interface) { return 0; }
int libusb_set_configuration(libusb_device_handle* handle, int configuration) { return 0; }
int libusb_release_interface(libusb_device_handle* handle, int interface) { return 0; }
int libusb_claim_interface(libusb_device_handle* handle, int interface) {
    return is("STAND_IN_FAULT", "busy") ? LIBUSB_ERROR_BUSY : 0;
}

/// fx2lafw's start command: flags for the clock and the width, and a divider.
static void start_fx2(const unsigned char* command) {
    board.rate = ((command[0] & 0x40) != 0 ? 48000000 : 30000000) / ((command[1] << 8 | command[2]) + 1);
    board.sample_bytes = (command[0] & 0x20) != 0 ? 2 : 1;
    board.limit = UINT64_MAX;
    board.running = true;
}

int libusb_control_transfer(libusb_device_handle* handle, uint8_t type, uint8_t request, uint16_t value,
                            uint16_t index, unsigned char* data, uint16_t size, unsigned timeout) {
    enum { write_memory = 0xA0, start_acquisition = 0xB1, cpu_control = 0xE600 };
    if (request == write_memory) {
        board.has_firmware |= value == cpu_control && data[0] == 0;
    } else if (!board.has_firmware && !is_dslogic()) {
        return LIBUSB_ERROR_PIPE;
    } else if ((type & LIBUSB_ENDPOINT_IN) != 0) {
        memset(data, 1, size);  // Version 1.1, revision 1.
    } else if (request == start_acquisition && !is_dslogic()) {
        start_fx2(data);
    }
    return size;
}

static uint64_t little_endian(const unsigned char* bytes, int size) {
    uint64_t value = 0;
    while (size-- > 0) value = value << 8 | bytes[size];
    return value;
}

// A DSLogic takes its settings in one block. Outside stream mode it would send nothing until its memory is
// full.
int libusb_bulk_transfer(libusb_device_handle* handle, unsigned char endpoint, unsigned char* data, int size,
                         int* transferred, unsigned timeout) {
    enum { mode_at = 6, divider_at = 10, count_at = 16, channels_at = 32, stream_mode = 1 << 12 };
    *transferred = size;
    if (size < channels_at + 2 || little_endian(data, 4) != 0xF5A5F5A5) return 0;
    board.rate = 100000000 / little_endian(data + divider_at, 4);
    board.limit =
        (little_endian(data + mode_at, 2) & stream_mode) != 0 ? little_endian(data + count_at, 4) * 16 : 0;
    board.channels = little_endian(data + channels_at, 2);
    board.running = board.trigger_due = true;
    return 0;
}

static unsigned char sample(uint64_t number) {
    const uint64_t at = number * board.file_rate / board.rate;
    return board.samples[at < board.sample_count ? at : board.sample_count - 1];
}

static int fill_fx2(unsigned char* buffer, int size) {
    memset(buffer, 0, size);
    for (int at = 0; at < size; at += board.sample_bytes) buffer[at] = sample(board.sent++);
    return size;
}

/// 64 samples of each enabled channel in turn.
static int fill_dslogic(unsigned char* buffer, int size) {
    int at = 0;
    for (; at < size && board.sent + 64 <= board.limit; board.sent += 64) {
        uint64_t words[16] = {0};
        for (int bit = 0; bit < 64; ++bit) {
            for (unsigned high = sample(board.sent + bit); high != 0; high &= high - 1)
                words[__builtin_ctz(high)] |= 1ULL << bit;
        }
        for (unsigned left = board.channels; left != 0; left &= left - 1, at += 8)
            memcpy(buffer + at, &words[__builtin_ctz(left)], 8);
    }
    return at;
}

static void complete(struct libusb_transfer* transfer) {
    const bool late = (double)board.sent >= number("STAND_IN_AFTER") * (double)board.rate;
    transfer->actual_length = 0;
    if (late && is("STAND_IN_FAULT", "vanish")) {
        transfer->status = LIBUSB_TRANSFER_NO_DEVICE;
    } else if ((late && is("STAND_IN_FAULT", "overflow")) ||
               board.rate * board.sample_bytes > usb_bytes_per_second) {
        transfer->status = LIBUSB_TRANSFER_TIMED_OUT;  // Once its FIFO has overflowed, an FX2 falls silent.
    } else if (board.trigger_due) {
        memset(transfer->buffer, 0, transfer->actual_length = transfer->length);
        board.trigger_due = false;
    } else {
        transfer->actual_length =
            (is_dslogic() ? fill_dslogic : fill_fx2)(transfer->buffer, transfer->length);
    }
}

struct libusb_transfer* libusb_alloc_transfer(int packets) {
    return calloc(1, sizeof(struct libusb_transfer));
}
void libusb_free_transfer(struct libusb_transfer* transfer) { free(transfer); }
int libusb_submit_transfer(struct libusb_transfer* transfer) {
    transfer->status = LIBUSB_TRANSFER_COMPLETED;
    board.queue[board.queued++] = transfer;
    return 0;
}
int libusb_cancel_transfer(struct libusb_transfer* transfer) {
    transfer->status = LIBUSB_TRANSFER_CANCELLED;
    return 0;
}

int libusb_handle_events_timeout(libusb_context* context, struct timeval* timeout) {
    if (board.queued == 0 || (!board.running && board.queue[0]->status != LIBUSB_TRANSFER_CANCELLED))
        return 0;
    struct libusb_transfer* transfer = board.queue[0];
    for (int i = 1; i < board.queued; ++i) board.queue[i - 1] = board.queue[i];
    --board.queued;
    if (transfer->status != LIBUSB_TRANSFER_CANCELLED) complete(transfer);
    transfer->callback(transfer);
    return 0;
}

int libusb_get_next_timeout(libusb_context* context, struct timeval* timeout) { return 0; }
const struct libusb_pollfd** libusb_get_pollfds(libusb_context* context) {
    static struct libusb_pollfd ready;
    static const struct libusb_pollfd* all[] = {&ready, NULL};
    ready = (struct libusb_pollfd){board.always_ready, POLLIN};
    return all;
}
void libusb_free_pollfds(const struct libusb_pollfd** all) {}
void libusb_set_pollfd_notifiers(libusb_context* context, libusb_pollfd_added_cb added,
                                 libusb_pollfd_removed_cb removed, void* data) {}
