#include "tools/web/http.h"

#include <arpa/inet.h>
#include <dlfcn.h>
#include <errno.h>
#include <microhttpd.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/random.h>
#include <unistd.h>

#define LIBRARY "libmicrohttpd.so.12"

enum { TOKEN_BYTES = 16, LARGEST_BODY = 64 << 20, IDLE_SECONDS = 120, MOST_CONNECTIONS = 256 };

// clang-format off
#define FUNCTIONS(X) \
    X(start_daemon) X(stop_daemon) X(get_daemon_info) X(run) X(get_timeout) X(lookup_connection_value) \
    X(suspend_connection) X(resume_connection) X(create_response_from_buffer) X(add_response_header) \
    X(queue_response) X(destroy_response)
// clang-format on

typedef struct Exchange {
    Request request; // first, so that one leads to the other
    Http *http;
    struct MHD_Connection *connection;
    Buf body;
    bool too_large;
    struct Exchange *next; // that waits
} Exchange;

struct Http {
#define DECLARE(name) __typeof__(MHD_##name) *name; // NOLINT(bugprone-macro-parentheses): it declares the name
    FUNCTIONS(DECLARE)
    struct MHD_Daemon *daemon;
    int port;
    char token[2 * TOKEN_BYTES + 1], address[80];
    HttpHandler *handler;
    void *context;
    Exchange *waiting;
};

// ---- Guards

static const char *header(const Exchange *exchange, const char *name) {
    return exchange->http->lookup_connection_value(exchange->connection, MHD_HEADER_KIND, name);
}

const char *request_argument(const Request *request, const char *name) {
    const Exchange *exchange = (const Exchange *)request;
    const char *value = exchange->http->lookup_connection_value(exchange->connection, MHD_GET_ARGUMENT_KIND, name);
    return value ? value : "";
}

// A site can make its own name lead to 127.0.0.1, but then that name is the Host.
static bool is_own_host(const Http *http, const char *host) {
    char port[16];
    (void)snprintf(port, sizeof port, ":%d", http->port);
    return host && (strncmp(host, "127.0.0.1", 9) == 0 || strncasecmp(host, "localhost", 9) == 0) &&
           (strcmp(host + 9, port) == 0 || (!host[9] && http->port == 80));
}

// It takes the same time wherever the first difference is.
static bool is_own_token(const Http *http, const char *token) {
    if (strlen(token) != strlen(http->token))
        return false;
    volatile unsigned differences = 0;
    for (size_t i = 0; token[i]; i++)
        differences |= (unsigned char)(token[i] ^ http->token[i]);
    return differences == 0;
}

static const char *reason_to_refuse(const Exchange *exchange) {
    const char *host = header(exchange, "Host"), *origin = header(exchange, "Origin");
    if (!is_own_host(exchange->http, host))
        return "This server answers only as 127.0.0.1 or localhost, on its own port.\n";
    if (origin && !(strncmp(origin, "http://", 7) == 0 && strcasecmp(origin + 7, host) == 0))
        return "This server answers only its own page.\n";
    if (!is_own_token(exchange->http, request_argument(&exchange->request, "token")))
        return "Use the whole address that mgvm serve printed, with its token.\n";
    return NULL;
}

// ---- Requests

static enum MHD_Result send_reply(const Exchange *exchange, int status, const char *type, const char *text) {
    static const char *const headers[][2] = {{"Cache-Control", "no-store"},
                                             {"Referrer-Policy", "no-referrer"},
                                             {"X-Content-Type-Options", "nosniff"},
                                             {"Content-Security-Policy", "frame-ancestors 'none'"},
                                             {"Cross-Origin-Resource-Policy", "same-origin"}};
    const Http *http = exchange->http;
    struct MHD_Response *response =
        http->create_response_from_buffer(strlen(text), (void *)text, MHD_RESPMEM_MUST_COPY);
    if (!response)
        return MHD_NO;
    http->add_response_header(response, "Content-Type", type);
    for (size_t i = 0; i < COUNT_OF(headers); i++)
        http->add_response_header(response, headers[i][0], headers[i][1]);
    enum MHD_Result result = http->queue_response(exchange->connection, (unsigned)status, response);
    http->destroy_response(response);
    return result;
}

static enum MHD_Result handle(Exchange *exchange) {
    Http *http = exchange->http;
    Request *request = &exchange->request;
    Arena arena = {0};
    request->body = buf_text(&exchange->body);
    request->reply = (Buf){.arena = &arena};
    request->waits = false;
    http->handler(http->context, request);
    enum MHD_Result result = MHD_YES;
    if (request->waits) {
        request->has_waited = true;
        exchange->next = http->waiting;
        http->waiting = exchange;
        http->suspend_connection(exchange->connection);
    } else {
        result = send_reply(exchange, request->status, request->type, buf_text(&request->reply));
    }
    arena_free(&arena);
    return result;
}

// It is called once with the headers, then with each part of the body, and then once more.
static enum MHD_Result on_request(void *http, struct MHD_Connection *connection, const char *path, const char *method,
                                  const char *version, const char *part, size_t *size, void **state) {
    (void)version;
    Exchange *exchange = *state;
    if (!exchange) {
        exchange = *state = mem_alloc(sizeof(Exchange));
        *exchange = (Exchange){.request = {.method = method, .path = path}, .http = http, .connection = connection};
        const char *reason = reason_to_refuse(exchange);
        return reason ? send_reply(exchange, MHD_HTTP_FORBIDDEN, "text/plain", reason) : MHD_YES;
    }
    if (*size) {
        exchange->too_large |= *size > LARGEST_BODY - exchange->body.length;
        if (!exchange->too_large)
            buf_add(&exchange->body, part, *size);
        *size = 0;
        return MHD_YES;
    }
    if (exchange->too_large)
        return send_reply(exchange, 413, "text/plain", "The request is too large.\n");
    return handle(exchange);
}

static void on_end(void *unused, struct MHD_Connection *connection, void **state,
                   enum MHD_RequestTerminationCode code) {
    (void)unused, (void)connection, (void)code;
    Exchange *exchange = *state;
    if (exchange)
        buf_free(&exchange->body);
    mem_free(exchange);
    *state = NULL;
}

// ---- The server

// The library stays loaded until the program ends.
static bool load_library(Http *http, Diags *diags) {
    void *library = dlopen(LIBRARY, RTLD_NOW | RTLD_LOCAL);
    bool complete = library != NULL;
#define LOAD(name) complete = complete && (http->name = (__typeof__(http->name))dlsym(library, "MHD_" #name));
    FUNCTIONS(LOAD)
    if (!complete)
        diag_error(diags, "'mgvm serve' needs libmicrohttpd (Debian's libmicrohttpd12): %s", dlerror());
    return complete;
}

static int listen_on_loopback(Http *http, int port) {
    struct sockaddr_in address = {
        .sin_family = AF_INET, .sin_port = htons((uint16_t)port), .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof address;
    int listener = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (listener < 0)
        return -1;
    (void)setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int));
    if (bind(listener, (struct sockaddr *)&address, size) != 0 || listen(listener, SOMAXCONN) != 0 ||
        getsockname(listener, (struct sockaddr *)&address, &size) != 0) {
        int error = errno;
        close(listener);
        errno = error;
        return -1;
    }
    http->port = ntohs(address.sin_port);
    return listener;
}

static bool start(Http *http, int port) {
    uint8_t secret[TOKEN_BYTES];
    int listener = getrandom(secret, sizeof secret, 0) == sizeof secret ? listen_on_loopback(http, port) : -1;
    if (listener < 0)
        return false;
    for (size_t i = 0; i < sizeof secret; i++)
        (void)snprintf(http->token + 2 * i, 3, "%02x", secret[i]);
    (void)snprintf(http->address, sizeof http->address, "http://127.0.0.1:%d/?token=%s", http->port, http->token);
    http->daemon = http->start_daemon(MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL, on_request, http,
                                      MHD_OPTION_LISTEN_SOCKET, listener, MHD_OPTION_NOTIFY_COMPLETED, on_end, NULL,
                                      MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)IDLE_SECONDS,
                                      MHD_OPTION_CONNECTION_LIMIT, (unsigned)MOST_CONNECTIONS, MHD_OPTION_END);
    return http->daemon != NULL;
}

Http *http_open(int port, HttpHandler *handler, void *context, Diags *diags) {
    Http *http = mem_alloc(sizeof(Http));
    http->handler = handler;
    http->context = context;
    if (load_library(http, diags)) {
        if (start(http, port))
            return http;
        diag_error(diags, "cannot listen on 127.0.0.1:%d: %s", port, strerror(errno));
    }
    mem_free(http);
    return NULL;
}

void http_close(Http *http) {
    http_wake(http);
    http->stop_daemon(http->daemon);
    mem_free(http);
}

const char *http_address(const Http *http) {
    return http->address;
}

int http_descriptor(const Http *http) {
    return http->get_daemon_info(http->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd;
}

// A timeout of 0 means that there is more to do, which the descriptor will not tell.
void http_work(Http *http) {
    enum { MOST_ROUNDS = 1000 };
    MHD_UNSIGNED_LONG_LONG timeout = 0;
    for (int round = 0; round < MOST_ROUNDS && timeout == 0; round++)
        if (http->run(http->daemon) != MHD_YES || http->get_timeout(http->daemon, &timeout) != MHD_YES)
            return;
}

void http_wake(Http *http) {
    for (; http->waiting; http->waiting = http->waiting->next)
        http->resume_connection(http->waiting->connection);
}
