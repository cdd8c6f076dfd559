// OpenM++'s files of microdata: records of numbers with commas between them, numbered from 0.
#pragma once
#include <bits/file.h>
#include <string>

bool __native_file_next_line(int handle);
char *__native_file_line_text();
int __native_file_line_fields(double *fields, int room);
void __native_file_write_record(int handle, const double *fields, int count, int precision);

class core_csv {
  public:
    core_csv() {}
    core_csv(const core_csv &) = delete;
    ~core_csv() {
        close();
        __op_FREE(__fields);
    }

    // Replaces a leading $NAME or ${NAME} with that environment variable. An unset $NAME stays as it is.
    static void expand(std::string &path) {
        if (path.size() < 2 || path[0] != '$')
            return;
        size_t braces = path[1] == '{', end = braces ? path.find('}') : path.find_first_of("/\\:");
        if (end == std::string::npos && braces)
            return;
        end = end < path.size() ? end : path.size();
        char *value = getenv(path.substr(1 + braces, end - 1 - braces).c_str());
        if (value || braces)
            path.replace(0, end + braces, value ? (const char *)value : "");
        __op_FREE(value);
    }

    std::string get_file_name() const { return __path; }
    long record_number() const { return __record; }

    void close() {
        if (__handle)
            __native_file_close(__handle);
        __record = __count = __handle = 0;
    }

  protected:
    std::string __path;
    double *__fields = nullptr;
    int __count = 0, __room = 0, __handle = 0;
    long __record = 0;

    void __open(const char *path, const char *mode, const char *purpose) {
        close();
        __path = path;
        expand(__path);
        __handle = __native_file_open(__path.c_str(), mode);
        if (!__handle)
            __native_fail(__print_new("cannot open the microdata file '%s' for %s", __path.c_str(), purpose));
    }

    void __reserve(int room) { __fields = (double *)realloc(__fields, (__room = room) * sizeof(double)); }

    void __require_start(const char *action) const {
        if (!__handle)
            __native_fail(__print_new("%s needs an open microdata file", action));
        if (__record > 0)
            __native_fail(__print_new("%s must come before the first record of '%s'", action, __path.c_str()));
    }
};

class input_csv : public core_csv {
  public:
    input_csv() {}
    input_csv(const char *path) { open(path); }
    input_csv(const std::string &path) { open(path); }

    void open(const char *path) { __open(path, "r", "reading"); }
    void open(const std::string &path) { open(path.c_str()); }
    size_t size() const { return __count; }
    double operator[](size_t field) const { return __fields[field < size() ? field : __missing(field)]; }

    std::string read_header() {
        __require_start("read_header");
        __native_file_next_line(__handle);
        return std::string::__adopt(__native_file_line_text());
    }

    // Reading only goes forward. Returns false when the record is behind, or beyond the end.
    bool read_record(long long wanted) {
        __count = 0;
        if (!__handle || wanted < __record)
            return false;
        for (; __record <= wanted; __record++)
            if (!__native_file_next_line(__handle))
                return false;
        __count = __native_file_line_fields(__fields, __room);
        if (__count > __room) {
            __reserve(__count);
            __native_file_line_fields(__fields, __room);
        }
        return true;
    }

  private:
    size_t __missing(size_t field) const {
        __native_fail(__print_new("there is no field %ld in record %ld of '%s', which has %d", field, __record - 1,
                                  __path.c_str(), __count));
        return 0;
    }
};

class output_csv : public core_csv {
  public:
    output_csv() {}
    output_csv(const char *path) { open(path); }
    output_csv(const std::string &path) { open(path); }

    void open(const char *path) { __open(path, "w", "writing"); }
    void open(const std::string &path) { open(path.c_str()); }
    void precision(int digits) { __require_start("precision"), __precision = digits + 1; }
    void write_header(const std::string &header) { __require_start("write_header"), __write(header); }

    void write_line(const std::string &line) {
        if (!__handle || __count > 0)
            __native_fail("write_line needs an open microdata file, and no record under way");
        __write(line);
        __record++;
    }

    void operator<<(double value) {
        if (__count == __room)
            __reserve(2 * __room + 16);
        __fields[__count++] = value;
    }

    bool write_record() {
        if (__handle) {
            __native_file_write_record(__handle, __fields, __count, __precision - 1);
            __record++;
        }
        __count = 0;
        return __handle != 0;
    }

  private:
    int __precision = 0; // one more than the significant digits, or 0 for the default

    void __write(const std::string &line) {
        __native_file_write(__handle, line.c_str(), line.size());
        __native_file_write(__handle, "\n", 1);
    }
};
