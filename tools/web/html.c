#include "tools/web/html.h"

#include <inttypes.h>
#include <string.h>

#include "tools/mgvm/asset.h"
#include "vm/base/map.h"

void html_add_bytes(Buf *out, const char *text, size_t size) {
    static const char *const entities[] = {
        ['<'] = "&lt;", ['>'] = "&gt;", ['&'] = "&amp;", ['"'] = "&quot;", ['\''] = "&#39;"};
    for (const unsigned char *at = (const unsigned char *)text; size--; at++) {
        if (*at < COUNT_OF(entities) && entities[*at])
            buf_puts(out, entities[*at]);
        else
            buf_putc(out, (char)*at);
    }
}

static void html_add(Buf *out, const char *text) {
    html_add_bytes(out, text, strlen(text));
}

void html_printf(Buf *out, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    for (; *format; format++) {
        if (*format != '%')
            buf_putc(out, *format);
        else if (*++format == 'd')
            buf_printf(out, "%d", va_arg(arguments, int));
        else
            html_add(out, va_arg(arguments, const char *));
    }
    va_end(arguments);
}

// In JSON a '<' can stand only inside a string, where it has another spelling.
void html_add_json(Buf *out, const char *id, const char *json) {
    html_printf(out, "<script type=\"application/json\" id=\"%s\">", id);
    for (size_t plain; *json; json += plain + (json[plain] == '<')) {
        plain = strcspn(json, "<");
        buf_add(out, json, plain);
        buf_puts(out, json[plain] ? "\\u003c" : "");
    }
    buf_puts(out, "</script>\n");
}

// The nonce is a digest of the body, so the body cannot hold it, and the same results give the same page.
void html_add_page(Buf *out, const Page *page) {
    uint64_t nonce = hash_bytes(page->body, strlen(page->body));
    html_printf(out, "<!doctype html>\n<html lang=\"%s\">\n<meta charset=\"utf-8\">\n" HTML_GENERATOR "\n",
                page->language);
    buf_printf(out,
               "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; base-uri 'none'; "
               "form-action 'none'; img-src 'self' file: data:; style-src 'unsafe-inline'; "
               "script-src 'nonce-%016" PRIx64 "'%s\">\n",
               nonce, page->served ? "; connect-src 'self'" : "");
    html_printf(out,
                "<meta name=\"referrer\" content=\"no-referrer\">\n"
                "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                "<link rel=\"icon\" href=\"data:,\">\n<title>%s</title>\n<style>\n",
                page->title);
    for (const char *const *style = page->styles; *style; style++)
        buf_puts(out, asset_text(*style));
    buf_puts(out, "</style>\n<body>\n");
    buf_puts(out, page->body);
    buf_printf(out, "<script nonce=\"%016" PRIx64 "\">\n'use strict';\n", nonce);
    for (const char *const *script = page->scripts; *script; script++)
        buf_puts(out, asset_text(*script));
    buf_puts(out, "</script>\n</html>\n");
}
