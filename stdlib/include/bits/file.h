// <cstdio>: files.
#pragma once
#include <cstdio>
#include <cstring>

#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2
#define BUFSIZ 8192
#define FILENAME_MAX 4096

int __native_file_open(const char *path, const char *mode); // a handle, or 0
void __native_file_close(int handle);
bool __native_file_move(const char *path, const char *to);
bool __native_file_write(int handle, const void *bytes, size_t size);
int __native_file_print(int handle, const char *format, va_list values);
int __native_file_scan(int handle, const char *format, va_list targets, bool sized);
size_t __native_file_read(int handle, void *bytes, size_t size);
bool __native_file_line(int handle, char *buffer, int size);
int __native_file_get(int handle);
int __native_file_unget(int handle, int character);
int __native_file_seek(int handle, long offset, int origin);
long __native_file_tell(int handle);
int __native_file_flush(int handle);
int __native_file_ended(int handle);
int __native_file_failed(int handle);
void __native_file_clear(int handle);

struct FILE {
    int __handle; // 0 for the log
};

FILE __log_file;
#define stdout (&__log_file)
#define stderr (&__log_file)

inline FILE *fopen(const char *path, const char *mode) {
    int handle = __native_file_open(path, mode);
    return handle ? new FILE{handle} : nullptr;
}

inline int fclose(FILE *stream) {
    if (stream->__handle) {
        __native_file_close(stream->__handle);
        delete stream;
    }
    return 0;
}

inline int vfprintf(FILE *stream, const char *format, va_list values) {
    return stream->__handle ? __native_file_print(stream->__handle, format, values) : __native_print(format, values);
}

inline size_t fwrite(const void *items, size_t size, size_t count, FILE *stream) {
    if (stream->__handle)
        return __native_file_write(stream->__handle, items, size * count) ? count : 0;
    printf("%.*s", (int)(size * count), items);
    return count;
}

inline size_t fread(void *items, size_t size, size_t count, FILE *stream) {
    return size ? __native_file_read(stream->__handle, items, size * count) / size : 0;
}

inline char *fgets(char *buffer, int size, FILE *stream) {
    return __native_file_line(stream->__handle, buffer, size) ? buffer : nullptr;
}

inline int fscanf(FILE *stream, const char *format, ...) {
    return __native_file_scan(stream->__handle, format, __varargs(), false);
}

inline int fprintf(FILE *stream, const char *format, ...) { return vfprintf(stream, format, __varargs()); }
inline int fputs(const char *text, FILE *stream) { return fprintf(stream, "%s", text) < 0 ? EOF : 1; }
inline int fputc(int byte, FILE *stream) { return fprintf(stream, "%c", byte) < 0 ? EOF : (unsigned char)byte; }
inline int putc(int byte, FILE *stream) { return fputc(byte, stream); }
inline int fgetc(FILE *stream) { return __native_file_get(stream->__handle); }
inline int getc(FILE *stream) { return __native_file_get(stream->__handle); }
inline int ungetc(int byte, FILE *stream) { return __native_file_unget(stream->__handle, byte); }
inline int fseek(FILE *stream, long offset, int origin) { return __native_file_seek(stream->__handle, offset, origin); }
inline long ftell(FILE *stream) { return __native_file_tell(stream->__handle); }
inline int fflush(FILE *stream) { return stream && stream->__handle ? __native_file_flush(stream->__handle) : 0; }
inline int feof(FILE *stream) { return __native_file_ended(stream->__handle); }
inline int ferror(FILE *stream) { return stream->__handle && __native_file_failed(stream->__handle); }
inline void clearerr(FILE *stream) { __native_file_clear(stream->__handle); }
inline void rewind(FILE *stream) { fseek(stream, 0, SEEK_SET), clearerr(stream); }
inline int remove(const char *path) { return __native_file_move(path, nullptr) ? 0 : -1; }
inline int rename(const char *path, const char *to) { return to && __native_file_move(path, to) ? 0 : -1; }

// Microsoft's forms.
typedef int errno_t;
inline int fopen_s(FILE **stream, const char *path, const char *mode) { return (*stream = fopen(path, mode)) ? 0 : 2; }
inline int fprintf_s(FILE *stream, const char *format, ...) { return vfprintf(stream, format, __varargs()); }
inline int fscanf_s(FILE *stream, const char *format, ...) {
    return __native_file_scan(stream->__handle, format, __varargs(), true);
}
