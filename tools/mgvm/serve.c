// mgvm serve: the editing loop in a browser.
#include "tools/mgvm/console.h"
#include "tools/web/site.h"

enum { LAST_PORT = 65535, PATIENCE_SECONDS = 20 }; // a request that waits is answered now and then, to see who has left

static void keep_serving(Loop *loop, Http *http) {
    int64_t told = loop->version;
    double last_wake = clock_seconds(CLOCK_MONOTONIC);
    while (!loop_wait_unattended(loop, http_descriptor(http)).signal) {
        http_work(http);
        double now = clock_seconds(CLOCK_MONOTONIC);
        if (loop->version != told || now > last_wake + PATIENCE_SECONDS) {
            told = loop->version;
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
    Loop loop;
    if (!loop_start(&loop, call, true))
        return false;
    Site site = {.loop = &loop};
    Http *http = http_open(port, site_handle, &site, &call->diags);
    if (http) {
        Buf address = {.arena = &call->arena};
        buf_printf(&address, "%s\n", http_address(http));
        console_say(call, "Open this address in a browser. Each save runs the model again; Ctrl-C ends.");
        call->stopped = console_print(call, &address);
        if (call->stopped)
            keep_serving(&loop, http);
        http_close(http);
    }
    site_free(&site);
    loop_stop(&loop);
    return call->diags.errors == 0;
}
