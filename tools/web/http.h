// An HTTP server for one user's browser, on libmicrohttpd. It has no thread of its own.
//
// It listens on loopback only, and a request reaches the handler only if it names this server as its Host, comes from
// no other Origin, and has the token. So neither another user of the machine nor a page from the web can use it.
#pragma once

#include "vm/base/diag.h"

typedef struct Http Http;

typedef struct {
    const char *method, *path, *body;
    bool has_waited; // it is being handled again, after http_wake

    // The handler sets these. With `waits`, there is no reply yet.
    int status;
    const char *type;
    Buf reply; // grows in an arena that lasts while the handler runs
    bool waits;
} Request;

typedef void HttpHandler(void *context, Request *request);

// Port 0 is any free one. Returns NULL after adding an error.
Http *http_open(int port, HttpHandler *handler, void *context, Diags *diags);
void http_close(Http *http);

const char *http_address(const Http *http); // with the token
int http_descriptor(const Http *http);      // readable when there is work

void http_work(Http *http); // never blocks
void http_wake(Http *http); // the requests that wait are handled again

const char *request_argument(const Request *request, const char *name); // from the query; "" when absent
