// CString: Microsoft's class in a Modgen model, and another name for std::string in OpenM++.
#pragma once
#include <string>

#ifdef OPENM
typedef std::string CString;
#else
#include <cstring>

class CString : public std::string {
    // Microsoft's functions bring a position within the text where C++'s refuse it.
    int __within(int at) const { return at < 0 ? 0 : at > GetLength() ? GetLength() : at; }

  public:
    CString() {}
    CString(const char *text) : std::string(text ? text : "") {}
    CString(const char *text, int size) : std::string(text, size) {}
    CString(const std::string &text) : std::string(text) {}
    explicit CString(char character, int count = 1) : std::string((size_t)count, character) {}

    operator const char *() const { return c_str(); }
    const char *GetString() const { return c_str(); }
    int GetLength() const { return (int)size(); }
    bool IsEmpty() const { return empty(); }
    void Empty() { clear(); }
    char GetAt(int index) const { return data()[__position(index)]; }
    char operator[](int index) const { return GetAt(index); }
    void SetAt(int index, char character) { at(index) = character; }

    void Format(const char *format, ...) { assign(__adopt(__native_print_new(format, __varargs()))); }
    void FormatV(const char *format, va_list values) { assign(__adopt(__native_print_new(format, values))); }
    void AppendFormat(const char *format, ...) { append(__adopt(__native_print_new(format, __varargs()))); }
    void Append(const char *text) { append(text); }
    void AppendChar(char character) { push_back(character); }

    int Compare(const char *text) const { return compare(text); }
    int CompareNoCase(const char *text) const { return strcasecmp(c_str(), text); }
    int Find(const char *text, int from = 0) const { return (int)find(text, from); }
    int Find(char character, int from = 0) const { return (int)find(character, from); }
    int FindOneOf(const char *among) const { return (int)find_first_of(among); }
    int ReverseFind(char character) const { return (int)rfind(character); }

    CString Left(int count) const { return substr(0, __within(count)); }
    CString Right(int count) const { return substr(size() - __within(count)); }
    CString Mid(int from) const { return substr(__within(from)); }
    CString Mid(int from, int count) const { return substr(__within(from), __within(count)); }
    CString SpanIncluding(const char *among) const { return substr(0, find_first_not_of(among)); }
    CString SpanExcluding(const char *among) const { return substr(0, find_first_of(among)); }

    CString &TrimLeft(const char *among = " \t\n\v\f\r") { return erase(0, find_first_not_of(among)), *this; }
    CString &TrimRight(const char *among = " \t\n\v\f\r") { return erase(find_last_not_of(among) + 1), *this; }
    CString &Trim(const char *among = " \t\n\v\f\r") { return TrimRight(among).TrimLeft(among); }
    CString &TrimLeft(char character) { return TrimLeft(CString(character).c_str()); }
    CString &TrimRight(char character) { return TrimRight(CString(character).c_str()); }
    CString &Trim(char character) { return Trim(CString(character).c_str()); }

    int Insert(int index, const char *text) { return insert(__within(index), std::string(text)), GetLength(); }
    int Insert(int index, char character) { return Insert(index, CString(character).c_str()); }
    int Delete(int index, int count = 1) { return erase(__within(index), __within(count)), GetLength(); }
    int Remove(char character) { return Replace(CString(character).c_str(), ""); }
    int Replace(char old, char character) { return Replace(CString(old).c_str(), CString(character).c_str()); }

    int Replace(const char *old, const char *text) {
        int count = 0;
        for (size_t at = 0; *old && (at = find(old, at)) != npos; at += strlen(text), count++)
            replace(at, strlen(old), text, strlen(text));
        return count;
    }

    CString &MakeUpper() {
        for (char &character : *this)
            character = (char)toupper(character);
        return *this;
    }

    CString &MakeLower() {
        for (char &character : *this)
            character = (char)tolower(character);
        return *this;
    }

    // Empty tokens are skipped. `position` moves past the token and its separator, or to -1 when there is none.
    CString Tokenize(const char *separators, int &position) const {
        size_t start = find_first_not_of(separators, position);
        CString token = start == npos ? CString() : Mid((int)start).SpanExcluding(separators);
        position = start == npos ? -1 : (int)start + token.GetLength() + 1;
        return token;
    }
};

inline CString operator+(const CString &a, const CString &b) { return CString(a).append(b.c_str()); }
inline CString operator+(const CString &a, const char *b) { return CString(a).append(b); }
inline CString operator+(const CString &a, char b) { return CString(a).append(1, b); }
inline CString operator+(const char *a, const CString &b) { return CString(a).append(b.c_str()); }

typedef CString CStringA, CStringW;
#endif
