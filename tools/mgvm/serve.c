// mgvm serve: the editing loop in a browser.
#include "tools/mgvm/console.h"
#include "tools/web/site.h"

enum { LAST_PORT = 65535, PATIENCE_SECONDS = 20 }; // a request that waits is answered now and then, to see who has left

static void keep_serving(Live *live, Http *http) {
    int64_t told = live->version;
    double last_wake = clock_seconds(CLOCK_MONOTONIC);
    while (!live_wait_unattended(live, http_descriptor(http)).signal) {
        http_work(http);
        double now = clock_seconds(CLOCK_MONOTONIC);
        if (live->version != told || now > last_wake + PATIENCE_SECONDS) {
            told = live->version;
            last_wake = now;
            http_wake(http);
            http_work(http);
        }
    }
}

bool command_serve(Call *call) {
    int port = (int)call_number(call, OPTION_PORT, 0);
    if (port > LAST_PORT)
        return call_misuse(call, "--port takes a number from 1 to %d", LAST_PORT);
    Live live;
    if (!live_start(&live, call, true))
        return false;
    Site site = {.live = &live};
    Http *http = http_open(port, site_handle, &site, &call->diags);
    if (http) {
        Buf address = {.arena = &call->arena};
        buf_printf(&address, "%s\n", http_address(http));
        console_say(call, "Open this address in a browser. Each save runs the model again; Ctrl-C ends.");
        call->stopped = console_print(call, &address);
        if (call->stopped)
            keep_serving(&live, http);
        http_close(http);
    }
    site_free(&site);
    live_stop(&live);
    return call->diags.errors == 0;
}
